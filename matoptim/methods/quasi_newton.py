"""fminunc's 'quasi-newton'."""

from ..algorithms.common.progress import Point, Stop
from ..algorithms.quasi_newton.inverse_hessian import (
    LBFGS_MEMORY,
    Identity,
    InverseHessian,
    LimitedMemoryInverse,
    full_memory_inverse,
)
from ..algorithms.quasi_newton.minimize import DescentProgress, QuasiNewtonSettings, quasi_newton
from ..arrays import AnyMatrix
from ..options.resolve import InForce
from ..problem.derivatives.differences import Differences
from ..problem.derivatives.hessians import difference_hessian
from ..problem.functions.objective import SmoothObjective
from ..problem.memory import require_dense_fits
from ..problem.task import Task
from ..reporting import exits
from ..reporting.callbacks import LINE_SEARCH_FIELDS, SMOOTH_FIELDS
from ..reporting.exits import Exit
from ..reporting.outputs import SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.result import Deferred
from ..reporting.results import FminuncResult
from ..reporting.tables import Table
from ..structs import record
from .common.limits import limits

_TABLE = Table(
    "                                                        First-order \n"
    " Iteration  Func-count       f(x)        Step-size       optimality",
    " {iteration:5d} {evaluations:11d} {value:16.6g} {step_length:14.6g} {optimality:14.3g}  ",
    " {iteration:5d} {evaluations:11d} {value:16.6g} {optimality:29.3g}",
    lambda iteration: iteration % 20 == 0,
)
_EXITS = {
    **exits.TRUST_REGION,
    Stop.OPTIMAL: Exit(1, exits.FOUND, exits.SMALL_RELATIVE_GRADIENT),
    Stop.SMALL_STEP: Exit(2, exits.POSSIBLE, exits.SMALL_RELATIVE_STEP),
    Stop.NO_DECREASE: Exit(
        5,
        exits.POSSIBLE,
        "The line search found no lower point along the search direction. First-order optimality is {at.optimality:e}.",
    ),
}
_STYLE: Style[DescentProgress] = Style(_EXITS, _TABLE, {**SMOOTH_FIELDS, **LINE_SEARCH_FIELDS})


@record
class QuasiNewtonOutput(SmoothOutput):
    iterations: int
    funcCount: int
    stepsize: float | None
    lssteplength: float | None
    firstorderopt: float
    algorithm: str
    message: str


def _inverse_hessian(options: InForce) -> InverseHessian:
    update = options["HessianApproximation"]
    if update == "finite-difference":
        raise ValueError(
            "fminunc: HessianApproximation must be 'bfgs', 'dfp', 'steepdesc' or 'lbfgs'. "
            "For a finite-difference Hessian, use Algorithm='trust-region'."
        )
    if update == "steepdesc":
        return Identity()
    if update not in ("bfgs", "dfp"):
        return LimitedMemoryInverse(LBFGS_MEMORY if update == "lbfgs" else update[1])
    cure = "HessianApproximation='lbfgs', or Algorithm='trust-region' with a sparse Hessian or HessPattern"
    require_dense_fits("fminunc", "the quasi-Newton estimate", options.size, cure, copies=1)
    return full_memory_inverse(options.size, dfp=update == "dfp")


def fminunc(task: Task) -> FminuncResult:
    options = task.options
    objective = SmoothObjective(
        task.fun, task.shape, options, task.arguments, Differences.from_options(options, options.size)
    )
    inverse_hessian = _inverse_hessian(options)
    report = Report(_STYLE, options, objective.shape, task.arguments)
    first = objective.start(task.start)
    settings = QuasiNewtonSettings(
        options["OptimalityTolerance"], options["StepTolerance"], options["ObjectiveLimit"], limits(options)
    )
    stop, last = quasi_newton(objective, first, inverse_hessian, settings, report.observer)
    exitflag, message = report.finish(stop, last)
    output = QuasiNewtonOutput(
        last.iteration, objective.count, last.step_norm, last.step_length, last.optimality, "quasi-newton", message
    )
    announce = report.prints_message

    def hessian() -> AnyMatrix:
        if announce:
            print("Estimating the Hessian at x by finite differences.")
        return difference_hessian(objective, Point(last.x, last.value, last.gradient))

    x = objective.shape.restore(last.x)
    return FminuncResult(x, last.value, exitflag, output, last.gradient.copy(), Deferred(hessian))
