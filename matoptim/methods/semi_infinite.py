"""fseminf's 'active-set'."""

import attrs

from ..algorithms.common.progress import CONVERGED, Observer, Outcome, Stop
from ..algorithms.constrained.han_powell import HanPowellSettings, han_powell
from ..algorithms.constrained.program import Duals, SQPProgress
from ..arrays import Shaped, Vector
from ..problem.constraints.semi_infinite import SampledConstraints, SemiInfiniteProgram
from ..problem.derivatives.differences import Differences
from ..problem.task import ConstrainedTask
from ..reporting.multipliers import Lambda
from ..reporting.report import Report
from ..reporting.result import Result
from ..structs import record
from .active_set import ACTIVE_SET_STYLE, ActiveSetOutput, active_set_output, han_powell_settings
from .common.constrained import NotStarted, multipliers_at, scalar_objective


@record
class FseminfResult(Result[Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


def _with_refinement(
    program: SemiInfiniteProgram, start: Vector, settings: HanPowellSettings, observer: Observer[SQPProgress]
) -> Outcome[SQPProgress]:
    """Solve on the grids, then on finer ones, until a solution also holds on grids twice as fine as its own."""
    here = program.start(start)
    ordinary = here.c.size - program.sample_count
    stop, last = han_powell(program, here, settings, observer)
    while stop in CONVERGED:
        finer = program.on_finer_grids(last.x)
        if finer is None or finer.violation <= settings.common.constraint_tolerance:
            break
        program.differentiate(finer)
        stop, last = han_powell(program, finer, settings, observer, last.iteration)
    last.multipliers = Duals(last.multipliers.z[:ordinary], last.multipliers.y)
    return stop, last


def minimize_on_grids(task: ConstrainedTask, count: int) -> FseminfResult:
    """The task's nonlcon is a seminfcon with `count` semi-infinite constraints."""
    options, region = task.options, task.region
    program = SemiInfiniteProgram(
        scalar_objective(task),
        SampledConstraints(task.nonlcon, count, task.shape, options, task.arguments),
        region,
        Differences.from_options(options, options.size, (region.lower, region.upper)),
    )
    report = Report(ACTIVE_SET_STYLE, options, task.shape, task.arguments)
    last: SQPProgress | NotStarted
    if region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, NotStarted.at(task)
    else:
        settings = attrs.evolve(han_powell_settings(options, options.size), qp_view=program.peaks_only)
        stop, last = _with_refinement(program, region.clip(task.start), settings, report.observer)
    exitflag, message = report.finish(stop, last)
    output = active_set_output(last, program.count, message)
    return FseminfResult(
        task.shape.restore(last.x), last.value, exitflag, output, Lambda.of(multipliers_at(region, last))
    )
