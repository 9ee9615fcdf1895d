"""fmincon's 'sqp'."""

from ..algorithms.common.progress import Stop
from ..algorithms.constrained.program import SQPProgress
from ..algorithms.constrained.sqp import sqp
from ..problem.task import ConstrainedTask
from ..reporting.multipliers import Lambda
from ..reporting.outputs import BestFeasible, SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.results import FminconResult
from ..reporting.tables import Table
from ..structs import record
from .common.best_feasible import BestFeasibleTracker
from .common.constrained import (
    NotStarted,
    fmincon_result,
    make_program,
    multipliers_at,
    run_maybe_scaled,
    scalar_objective,
)
from .common.constrained_exits import CONSTRAINED_EXITS, CONSTRAINED_FIELDS

_TABLE = Table(
    " Iter  Func-count            Fval   Feasibility   Step Length       Norm of   First-order  \n"
    "                                                                       step    optimality",
    "{iteration:5d} {evaluations:11d} {value:15.6e} {violation:13.3e} {step_length:13.3e} {step_norm:13.3e} "
    "{optimality:13.3e}  ",
    repeats_header=lambda iteration: iteration % 30 == 0,
)
_FIELDS = {**CONSTRAINED_FIELDS, "lssteplength": "step_length", "searchdirection": "direction"}
_STYLE: Style[SQPProgress] = Style(CONSTRAINED_EXITS, _TABLE, _FIELDS)


@record
class SQPOutput(SmoothOutput):
    iterations: int
    funcCount: int
    algorithm: str
    message: str
    constrviolation: float
    stepsize: float | None
    lssteplength: float | None
    firstorderopt: float | None
    bestfeasible: BestFeasible | None


def fmincon(task: ConstrainedTask) -> FminconResult:
    options, region = task.options, task.region
    program = make_program(scalar_objective(task), task)
    report = Report(_STYLE, options, task.shape, task.arguments)
    tracker = BestFeasibleTracker(options["ConstraintTolerance"], report.observer)
    last: SQPProgress | NotStarted
    if region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, NotStarted.at(task)
    else:
        stop, last = run_maybe_scaled(program, program.start(region.clip(task.start)), options, tracker, sqp)
    exitflag, message = report.finish(stop, last, tracker.exits(last))
    output = SQPOutput(
        iterations=last.iteration,
        funcCount=program.count,
        algorithm="sqp",
        message=message,
        constrviolation=last.violation,
        stepsize=last.step_norm,
        lssteplength=last.step_length,
        firstorderopt=last.optimality,
        bestfeasible=tracker.record(task.shape),
    )
    return fmincon_result(task, last, exitflag, output, Lambda.of(multipliers_at(region, last)))
