"""The 'levenberg-marquardt' of fsolve, lsqnonlin and lsqcurvefit."""

from ..algorithms.common.progress import Outcome, Stop
from ..algorithms.least_squares.levenberg_marquardt import DampingSettings, levenberg_marquardt
from ..algorithms.least_squares.residuals import ResidualProgress
from ..reporting import exits
from ..reporting.exits import Exit, Exits
from ..reporting.outputs import SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.results import FitResult, FsolveResult
from ..reporting.tables import Table
from ..structs import record
from .common.squares import DAMPED, Squares

_TABLE = Table(
    "\n                                        First-order                     Norm of \n"
    " Iteration  Func-count      Resnorm      optimality       Lambda           step",
    " {iteration:5d} {evaluations:11d} {value:16.6g} {optimality:15.3g} {damping:12.6g} {step_norm:14.6g}",
    " {iteration:5d} {evaluations:11d} {value:16.6g} {optimality:15.3g} {damping:12.6g}",
)
_TABLE_FAILED = Table(_TABLE.header, " {iteration:5d} {evaluations:11d} {step_norm:59.6g}")
_EXITS: Exits = {
    **exits.TRUST_REGION,
    Stop.OPTIMAL: Exit(
        1,
        exits.FOUND,
        "First-order optimality fell to {at.measure:e} of its first value, less than 1e-4 times "
        "FunctionTolerance = {options[FunctionTolerance]:e}.",
    ),
    Stop.OPTIMAL_START: Exit(1, "Initial point is a local minimum.", "First-order optimality is {at.optimality:e}."),
    Stop.SMALL_DIRECTION: Exit(4, exits.POSSIBLE, exits.SMALL_RELATIVE_STEP),
}
_STYLE: Style[ResidualProgress] = Style(
    _EXITS, lambda now: _TABLE if now.accepted else _TABLE_FAILED, {"searchdirection": "direction", "lambda": "damping"}
)


@record
class FsolveDampedOutput(SmoothOutput):
    iterations: int
    funcCount: int
    stepsize: float | None
    cgiterations: None
    firstorderopt: float
    algorithm: str
    message: str


@record
class DampedFitOutput(FsolveDampedOutput):
    bestfeasible: None = None
    constrviolation: None = None


def _run(squares: Squares, report: Report[ResidualProgress]) -> Outcome[ResidualProgress]:
    options = squares.options
    settings = DampingSettings(squares.residual_settings(), options["InitDamping"], options["ScaleProblem"])
    first = squares.model.first_linearization(squares.start, squares.residual)
    return levenberg_marquardt(squares.model, first, squares.task.region, settings, report.observer)


def _output(kind: type[FsolveDampedOutput], last: ResidualProgress, count: int, message: str) -> FsolveDampedOutput:
    return kind(
        iterations=last.iteration,
        funcCount=count,
        stepsize=last.step_norm,
        cgiterations=None,
        firstorderopt=last.optimality,
        algorithm=DAMPED,
        message=message,
    )


def fsolve(squares: Squares) -> FsolveResult:
    report = squares.report(_STYLE, lambda now: now.residual)
    stop, last = _run(squares, report)
    exitflag, message = report.finish(stop, last, squares.verdict(stop, last, _EXITS))
    return squares.fsolve_result(last, exitflag, _output(FsolveDampedOutput, last, squares.model.count, message))


def fit_in_box(squares: Squares) -> FitResult:
    report = squares.report(_STYLE, lambda now: now.residual)
    stop, last = _run(squares, report)
    exitflag, message = report.finish(stop, last)
    return squares.fit_result(last, exitflag, _output(DampedFitOutput, last, squares.model.count, message))
