"""linprog: linear programming."""

from typing import Any

from ..arrays import Data
from ..calling import solver, start_and_options
from ..methods import method_for
from ..methods.highs_linear import LinprogResult
from ..options.resolve import resolve
from ..problem.constraints.linear import read_costs, read_polyhedron
from ..released import moved_names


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
    result: LinprogResult = method_for(options, "linprog")(costs, region, options)
    return result


__getattr__ = moved_names(__name__)
