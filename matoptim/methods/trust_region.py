"""fminunc's 'trust-region', and fmincon's 'trust-region-reflective'."""

from typing import TypeAlias

from ..algorithms.common.progress import Stop
from ..algorithms.trust_region.domain import Domain
from ..algorithms.trust_region.minimize import TrustRegionProgress, trust_region
from ..arrays import Vector, is_empty
from ..options.resolve import InForce
from ..problem.derivatives.differences import Differences
from ..problem.derivatives.hessians import NewtonObjective, NewtonSample
from ..problem.functions.objective import SmoothObjective
from ..problem.task import ConstrainedTask, Task
from ..reporting import exits
from ..reporting.callbacks import SMOOTH_FIELDS, TRUST_REGION_FIELDS
from ..reporting.multipliers import Lambda
from ..reporting.outputs import SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.result import Deferred
from ..reporting.results import FminconResult, FminuncResult
from ..structs import record
from .common.constrained import NotStarted, fmincon_result, multipliers_at
from .common.trust_region import TRUST_REGION_TABLE, require_box_or_plane, trust_region_settings, undefined_trial_remark

_Progress: TypeAlias = TrustRegionProgress[NewtonSample]
_STYLE: Style[_Progress] = Style(
    {**exits.TRUST_REGION, **exits.NO_FEASIBLE_POINT},
    TRUST_REGION_TABLE,
    {**SMOOTH_FIELDS, **TRUST_REGION_FIELDS},
    remark=undefined_trial_remark,
)


@record
class TrustRegionOutput(SmoothOutput):
    iterations: int
    funcCount: int
    stepsize: float | None
    cgiterations: int
    firstorderopt: float | None
    algorithm: str
    message: str
    constrviolation: float | None


def _output(
    last: _Progress | NotStarted, options: InForce, count: int, message: str, violation: float | None
) -> TrustRegionOutput:
    return TrustRegionOutput(
        iterations=last.iteration,
        funcCount=count,
        stepsize=last.step_norm,
        cgiterations=last.total_cg_iterations,
        firstorderopt=last.optimality,
        algorithm=options.algorithm,
        message=message,
        constrviolation=violation,
    )


def _objective(task: Task, bounds: tuple[Vector, Vector] | None) -> SmoothObjective:
    differences = Differences.from_options(task.options, task.start.size, bounds)
    return SmoothObjective(task.fun, task.shape, task.options, task.arguments, differences)


def fminunc(task: Task) -> FminuncResult:
    options = task.options
    function = NewtonObjective(_objective(task, None), options, task.arguments)
    report = Report(_STYLE, options, task.shape, task.arguments)
    stop, last = trust_region(
        function, function.start(task.start), None, trust_region_settings(options), report.observer
    )
    exitflag, message = report.finish(stop, last)
    output = _output(last, options, function.count, message, None)
    gradient = last.sample.full_gradient.copy()
    return FminuncResult(
        task.shape.restore(last.x), last.value, exitflag, output, gradient, Deferred(last.sample.hessian)
    )


def fmincon(task: ConstrainedTask) -> FminconResult:
    options, region = task.options, task.region
    objective = _objective(task, (region.lower, region.upper))
    require_box_or_plane(region, "fmincon", nonlinear=not is_empty(task.nonlcon))
    domain = Domain.of(region, task.start)
    function = NewtonObjective(objective, options, task.arguments, domain.plane)
    report = Report(_STYLE, options, task.shape, task.arguments)
    if domain.obstacle:
        unmoved = NotStarted.at(task)
        exitflag, message = report.finish(domain.obstacle, unmoved)
        output = _output(unmoved, options, 0, message, unmoved.violation)
        return fmincon_result(task, unmoved, exitflag, output, Lambda.of(multipliers_at(region, unmoved)))

    settings = trust_region_settings(options)
    stop, last = trust_region(function, function.start(domain.start), domain.box, settings, report.observer)
    violation = region.violation(last.x)
    ending = _STYLE.exits[stop]
    if violation > options["ConstraintTolerance"] and ending.flag > 0:
        ending = _STYLE.exits[Stop.INFEASIBLE]
        ending = ending._replace(reason=ending.reason.replace("{at.violation:e}", f"{violation:e}"))
    exitflag, message = report.finish(stop, last, {stop: ending})
    gradient = last.sample.full_gradient.copy()
    return FminconResult(
        task.shape.restore(last.x),
        last.value,
        exitflag,
        _output(last, options, function.count, message, violation),
        Lambda.of(region.bound_multipliers(gradient)),
        gradient,
        Deferred(last.sample.hessian),
    )
