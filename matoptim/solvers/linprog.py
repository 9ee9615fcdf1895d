"""linprog: linear programming."""

from typing import Any

import numpy as np

from ..algorithms.programs.highs import LinearSettings
from ..algorithms.programs.linear import solve_linear
from ..algorithms.programs.problem import Answer, Problem
from ..algorithms.progress import Progress, Stop
from ..arrays import Data, Vector, is_empty
from ..notices import warn
from ..options.resolve import resolve
from ..problem.linear_constraints import read_costs, read_polyhedron
from ..reporting import exits, tables
from ..reporting.multipliers import LinearLambda
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..reporting.struct import Struct, record
from .entry import options_last, solver

_STYLE = Style(exits.LINEAR, tables.LINEAR)


@record
class LinprogOutput(Struct):
    iterations: int
    constrviolation: float | None
    message: str
    algorithm: str
    firstorderopt: float | None


@record
class LinprogResult(Result[Vector, float, int, LinprogOutput]):
    x: Vector
    fval: float
    exitflag: int
    output: LinprogOutput
    lambda_: LinearLambda | None


def answer_progress(answer: Answer, problem: Problem) -> Progress:
    if answer.x is None:
        empty: Any = np.zeros(0)
        return Progress(answer.iterations, 0, empty, empty)
    return Progress(
        answer.iterations, 0, answer.x, problem.value(answer.x), violation=problem.region.violation(answer.x)
    )


def start_and_options(name: str, x0: Any, options: Any) -> Any:
    """The options, which releases have taken both before and after a start that HiGHS cannot use."""
    x0, options = options_last(x0, options)
    if not is_empty(x0):
        warn(f"{name}: ignoring x0, because HiGHS takes no starting point here.")
    return options


@solver(LinprogResult)
def linprog(
    f: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    x0: Data = None,
    options: Any = None,
) -> LinprogResult:
    """Minimize f @ x under linear constraints, with HiGHS.

    Parameters
    ----------
    f
        The costs. To maximize, negate them.
    A, b, Aeq, beq, lb, ub
        ``A @ x <= b``, ``Aeq @ x == beq`` and ``lb <= x <= ub``; the matrices may be sparse. As in MATLAB,
        and unlike in SciPy, variables are free unless `lb` says otherwise.
    x0, options
        The options come eighth. Older scripts put a start before them, which is ignored with a warning.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The solution, as a flat vector, and its cost; empty arrays if there is none.
    exitflag
        1: optimal. 0: a limit was reached. -2: infeasible. -3: unbounded. -9: numerical failure.
    output
        iterations, constrviolation, message, algorithm and firstorderopt.
    lambda_
        The multipliers lower, upper, eqlin and ineqlin; None without a solution.

    Examples
    --------
    >>> result = linprog([-5, -4], [[6, 4], [1, 2]], [24, 6], lb=[0, 0], options={"Display": "off"})
    >>> result.x.round(6), round(result.fval, 6), result.lambda_.ineqlin.round(6)
    (array([3. , 1.5]), -21.0, array([0.75, 0.5 ]))
    """
    costs = read_costs(f, "linprog", A, Aeq, lb, ub)
    options = resolve("linprog", start_and_options("linprog", x0, options), costs.size)
    region = read_polyhedron("linprog", costs.size, A, b, Aeq, beq, lb, ub)
    report = Report(_STYLE, options)
    settings = LinearSettings(
        options.algorithm == "interior-point",
        options["MaxIterations"],
        options["MaxTime"],
        options["OptimalityTolerance"],
        options["ConstraintTolerance"],
        options["Preprocess"] == "basic",
    )
    problem = Problem(costs, region)
    answer = solve_linear(problem, settings)
    last = answer_progress(answer, problem)
    if answer.multipliers:
        last.optimality = region.optimality(last.x, costs, answer.multipliers)
    if report.observer and answer.stop is Stop.OPTIMAL:
        report.observer(last)
    exitflag, message = report.finish(answer.stop, last)
    output = LinprogOutput(last.iteration, last.violation, message, options.algorithm, last.optimality)
    return LinprogResult(
        last.x, last.value, exitflag, output, answer.multipliers and LinearLambda.of(answer.multipliers)
    )
