"""fzero's bisection and interpolation."""

import math
from typing import Any

from ..algorithms.common.progress import Outcome, Stop
from ..algorithms.univariate.brent_zero import Bracket, ZeroProgress, brent_zero, find_bracket
from ..problem.data import FLOAT
from ..problem.functions.objective import Objective
from ..reporting import exits
from ..reporting.callbacks import BASIC_FIELDS
from ..reporting.exits import Exit
from ..reporting.outputs import BasicResult
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from ..structs import Struct, record

ZERO_SEARCH = Table(
    " \nSearch for an interval around {x:g} containing a sign change:\n"
    " Func-count    a          f(a)             b          f(b)        Procedure",
    "{evaluations:5d} {bracket.a:15.6g} {bracket.fa:13.6g} {bracket.b:13.6g} {bracket.fb:13.6g}   {procedure}",
)
ZERO = Table(
    " \n Func-count    x          f(x)             Procedure",
    "{evaluations:5d} {x:15.6g} {value:13.6g}        {procedure}",
)
ZERO_AFTER_SEARCH = Table(
    " \nSearch for a zero in the interval [{bracket.a:g}, {bracket.b:g}]:" + ZERO.header[1:], ZERO.row
)
_FAILURES = Stop.UNDEFINED, Stop.NO_SIGN_CHANGE
_FAILED = "Exiting fzero:"
_ELSEWHERE = " Try another start, or an interval in which fun is defined."
_EXITS = {
    **exits.COMMON,
    Stop.OPTIMAL: Exit(1, "Zero found in the interval [{at.bracket.a:g}, {at.bracket.b:g}]", ""),
    Stop.OPTIMAL_START: Exit(1, "Zero find terminated.", ""),
    Stop.UNDEFINED: Exit(-3, _FAILED, "fun is NaN or Inf at {at.x:g}, and no zero was found before." + _ELSEWHERE),
    Stop.COMPLEX: Exit(-4, _FAILED, "fun is complex at {at.x:g}, and no zero was found before." + _ELSEWHERE),
    Stop.SINGULAR: Exit(
        -5,
        "Current point x may be near a singular point.",
        "fun changes sign at {at.x:g}, but grows to {at.value:g} there.",
    ),
    Stop.NO_SIGN_CHANGE: Exit(-6, _FAILED, "fun has the same sign everywhere it was tried, out to the largest floats."),
}
_FIELDS = {
    **BASIC_FIELDS,
    "intervaliteration": "bracket.searches",
    "intervala": "bracket.a",
    "fvala": "bracket.fa",
    "intervalb": "bracket.b",
    "fvalb": "bracket.fb",
}


def _table(now: ZeroProgress) -> Table:
    if now.procedure in ("initial interval", "search"):
        return ZERO_SEARCH
    return ZERO_AFTER_SEARCH if now.bracket.searches else ZERO


_STYLE: Style[ZeroProgress] = Style(_EXITS, _table, _FIELDS, basic=True)


@record
class FzeroOutput(Struct):
    intervaliterations: int
    iterations: int
    funcCount: int
    algorithm: str
    message: str


def _run(
    objective: Objective, ends: list[float], tolerance: float, report: Report[ZeroProgress]
) -> Outcome[ZeroProgress]:
    objective.given_points = len(ends)
    values = [objective.value(end) for end in ends]
    bracket = Bracket(ends[0], values[0], ends[-1], values[-1])
    for end, value in zip(ends, values, strict=True):
        if not math.isfinite(value):
            objective.require_defined(value, f"fun({end:g})")
    if 0 in values:
        return Stop.OPTIMAL_START, ZeroProgress(0, objective.count, ends[values.index(0)], 0.0, bracket=bracket)
    if len(ends) == 1:
        stop, last = find_bracket(objective.value, ends[0], values[0], report.observer)
        if stop:
            return stop, last
        bracket = last.bracket
    elif (bracket.fa > 0) == (bracket.fb > 0):
        raise ValueError(
            f"fzero: fun must differ in sign at the ends of the interval x0, but fun({bracket.a:g}) = {bracket.fa:g} "
            f"and fun({bracket.b:g}) = {bracket.fb:g}. Choose other ends, or give one point to search from."
        )
    return brent_zero(objective.value, bracket, objective.count, tolerance, report.observer)


def find_zero(objective: Objective, ends: list[float], arguments: tuple[Any, ...]) -> BasicResult[FzeroOutput]:
    """`ends` is an interval, or one point to search from."""
    options = objective.options
    report = Report(_STYLE, options, FLOAT, arguments)
    stop, last = _run(objective, ends, options["StepTolerance"], report)
    has_failed = stop in _FAILURES
    if objective.met_complex and stop is Stop.UNDEFINED:
        stop = Stop.COMPLEX
    exitflag, message = report.finish(stop, last)
    output = FzeroOutput(last.bracket.searches, last.iteration, objective.count, "bisection, interpolation", message)
    if has_failed:
        return BasicResult(math.nan, math.nan, exitflag, output)
    return BasicResult(last.x, last.value, exitflag, output)
