"""fsolve's 'trust-region', and the 'trust-region-reflective' of lsqnonlin and lsqcurvefit."""

from typing import Any, TypeAlias

from ..algorithms.common.progress import Outcome
from ..algorithms.trust_region.minimize import TrustRegionProgress, trust_region
from ..problem.functions.residuals import ResidualSample
from ..reporting import exits
from ..reporting.callbacks import TRUST_REGION_FIELDS
from ..reporting.outputs import SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.results import FitResult, FsolveResult
from ..reporting.tables import Table
from ..structs import record
from .common.squares import FitOutput, Squares
from .common.trust_region import trust_region_settings, undefined_trial_remark

_Progress: TypeAlias = TrustRegionProgress[ResidualSample]
_TABLE = Table(
    "\n                                         Norm of      First-order \n"
    " Iteration  Func-count    Resnorm        step          optimality",
    " {iteration:5d} {evaluations:10d} {value:15.6g} {step_norm:14.6g} {optimality:14.3g}      ",
    " {iteration:5d} {evaluations:10d} {value:15.6g} {optimality:29.3g}",
)
_STYLE: Style[_Progress] = Style(exits.TRUST_REGION, _TABLE, TRUST_REGION_FIELDS, remark=undefined_trial_remark)


@record
class FsolveTrustRegionOutput(SmoothOutput):
    firstorderopt: float
    iterations: int
    funcCount: int
    cgiterations: int
    algorithm: str
    stepsize: float | None
    message: str


def _run(squares: Squares, report: Report[_Progress]) -> Outcome[_Progress]:
    first = squares.model.first_sample(squares.start, squares.residual)
    return trust_region(
        squares.model, first, squares.domain.box, trust_region_settings(squares.options), report.observer
    )


def _output_fields(squares: Squares, last: _Progress, message: str) -> dict[str, Any]:
    return {
        "firstorderopt": last.optimality,
        "iterations": last.iteration,
        "funcCount": squares.model.count,
        "cgiterations": last.total_cg_iterations,
        "algorithm": squares.options.algorithm,
        "stepsize": last.step_norm,
        "message": message,
    }


def fsolve(squares: Squares) -> FsolveResult:
    report = squares.report(_STYLE, lambda now: now.sample.residual)
    stop, last = _run(squares, report)
    exitflag, message = report.finish(stop, last, squares.verdict(stop, last, _STYLE.exits))
    return squares.fsolve_result(
        last.sample, exitflag, FsolveTrustRegionOutput(**_output_fields(squares, last, message))
    )


def fit_in_box(squares: Squares) -> FitResult:
    report = squares.report(_STYLE, lambda now: now.sample.residual)
    stop, last = _run(squares, report)
    exitflag, message = report.finish(stop, last)
    output = FitOutput(**_output_fields(squares, last, message), bestfeasible=None, constrviolation=None)
    return squares.fit_result(last.sample, exitflag, output)
