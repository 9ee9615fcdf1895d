"""linprog's 'dual-simplex-highs' and 'interior-point', both by HiGHS."""

from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.common.progress import Stop
from ..algorithms.programs.highs import LinearSettings
from ..algorithms.programs.linear import solve_linear
from ..algorithms.programs.problem import Problem
from ..arrays import Vector
from ..options.resolve import InForce
from ..reporting import exits
from ..reporting.multipliers import LinearLambda
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..reporting.tables import Table
from ..structs import Struct, record
from .common.programs import Ending

# HiGHS does not tell of its iterations, so this has one row.
_TABLE = Table("\n Iter            Fval  Primal Infeas", "{iteration:5d} {value:15.6e} {violation:14.6e}")
_STYLE: Style[Ending] = Style(exits.LINEAR, _TABLE)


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


def linprog(costs: Vector, region: Polyhedron, options: InForce) -> LinprogResult:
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
    last = Ending.of(answer, problem)
    if answer.multipliers:
        last.optimality = region.optimality(last.x, costs, answer.multipliers)
    if report.observer and answer.stop is Stop.OPTIMAL:
        report.observer(last)
    exitflag, message = report.finish(answer.stop, last)
    output = LinprogOutput(last.iteration, last.violation, message, options.algorithm, last.optimality)
    return LinprogResult(
        last.x, last.value, exitflag, output, LinearLambda.of(answer.multipliers) if answer.multipliers else None
    )
