"""fzero: a root of a function of one variable."""

import math
from collections.abc import Callable
from typing import Any

from ..algorithms.brent_zero import Bracket, brent_zero, find_bracket
from ..algorithms.progress import Outcome, Progress, Stop
from ..arrays import Data
from ..options.resolve import resolve
from ..problem.data import FLOAT, real_number, real_vector
from ..problem.objective import Objective
from ..reporting import exits, tables
from ..reporting.callbacks import BASIC_FIELDS, Fields
from ..reporting.exits import Exit
from ..reporting.outputs import BasicResult
from ..reporting.report import Report, Style
from ..reporting.struct import Struct, record
from .entry import solver

_FAILED = "Exiting fzero:"
_ELSEWHERE = " Try another start, or an interval in which fun is defined."
_EXITS = {
    **exits.COMMON,
    Stop.OPTIMAL: Exit(1, "Zero found in the interval [{at.details.a:g}, {at.details.b:g}]", ""),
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
_FIELDS: Fields = {
    **BASIC_FIELDS,
    "intervaliteration": lambda now: now.details.searches,
    "intervala": lambda now: now.details.a,
    "fvala": lambda now: now.details.fa,
    "intervalb": lambda now: now.details.b,
    "fvalb": lambda now: now.details.fb,
}


def _table(now: Progress) -> tables.Table:
    if now.procedure in ("initial interval", "search"):
        return tables.ZERO_SEARCH
    return tables.ZERO_AFTER_SEARCH if now.details.searches else tables.ZERO


_STYLE = Style(_EXITS, _table, _FIELDS, basic=True)


@record
class FzeroOutput(Struct):
    intervaliterations: int
    iterations: int
    funcCount: int
    algorithm: str
    message: str


def _run(objective: Objective, ends: list[float], tolerance: float, report: Report) -> Outcome:
    objective.given_points = len(ends)
    values = [objective.value(end) for end in ends]
    bracket = Bracket(ends[0], values[0], ends[-1], values[-1])
    for end, value in zip(ends, values, strict=True):
        if not math.isfinite(value):
            objective.require_defined(value, f"fun({end:g})")
    if 0 in values:
        return Stop.OPTIMAL_START, Progress(0, objective.count, ends[values.index(0)], 0.0, details=bracket)
    if len(ends) == 1:
        stop, last = find_bracket(objective.value, ends[0], values[0], report.observer)
        if stop:
            return stop, last
        bracket = last.details
    elif (bracket.fa > 0) == (bracket.fb > 0):
        raise ValueError(
            f"fzero: fun must differ in sign at the ends of the interval x0, but fun({bracket.a:g}) = {bracket.fa:g} "
            f"and fun({bracket.b:g}) = {bracket.fb:g}. Choose other ends, or give one point to search from."
        )
    return brent_zero(objective.value, bracket, objective.count, tolerance, report.observer)


@solver(BasicResult)
def fzero(fun: Callable[..., Any], x0: Data, options: Any = None, *args: Any) -> BasicResult[FzeroOutput]:
    """Find a point where a function of one variable changes sign, by Brent's method.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` takes a float and returns a real number.
    x0
        Two numbers at which `fun` differs in sign, or one from which to search for such an interval.
    options
        From `optimset`, or a dict: Display, TolX, FunValCheck, OutputFcn and PlotFcns.
    *args
        Passed on to `fun`.
    nargout
        How many outputs to return. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The root and its value; NaN with the flags -3, -4 and -6.
    exitflag
        1: converged. -1: an output function stopped the run. -3, -4: a NaN or Inf, or a complex value, was
        met. -5: the sign change is a pole. -6: there is no sign change.
    output
        intervaliterations, iterations, funcCount, algorithm and message.

    Examples
    --------
    >>> round(fzero(lambda x: x**3 - 2 * x - 5, 2, nargout=1), 10)
    2.0945514815
    """
    ends = [real_number(x0, "x0", "fzero")] if type(x0) in (float, int) else real_vector(x0, "x0", "fzero").tolist()
    if len(ends) not in (1, 2):
        raise ValueError(
            f"fzero: x0 must be a number or an interval [a, b]; it has {len(ends)} entries. "
            "For several unknowns use fsolve."
        )
    options = resolve("fzero", options, 1)
    objective = Objective(fun, FLOAT, options, args)
    report = Report(_STYLE, options, FLOAT, args)
    stop, last = _run(objective, ends, options["StepTolerance"], report)
    exitflag, message = report.finish(Stop.COMPLEX if objective.met_complex and stop is Stop.UNDEFINED else stop, last)
    output = FzeroOutput(last.details.searches, last.iteration, objective.count, "bisection, interpolation", message)
    if stop in (Stop.UNDEFINED, Stop.NO_SIGN_CHANGE):
        return BasicResult(math.nan, math.nan, exitflag, output)
    return BasicResult(last.x, last.value, exitflag, output)
