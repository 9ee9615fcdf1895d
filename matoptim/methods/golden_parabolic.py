"""fminbnd's golden section search with parabolic interpolation."""

from typing import Any

from ..algorithms.common.progress import Progress, Stop
from ..algorithms.univariate.brent_minimum import brent_minimum
from ..arrays import empty
from ..problem.data import FLOAT
from ..problem.functions.objective import Objective
from ..reporting import exits
from ..reporting.callbacks import BASIC_FIELDS
from ..reporting.exits import Exit
from ..reporting.outputs import BasicResult, DirectOutput
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from .common.limits import limits

_TABLE = Table(
    " \n Func-count     x          f(x)         Procedure",
    "{evaluations:5d} {x:14.6g} {value:12.6g}        {procedure}",
)
_EXITS = {
    **exits.DIRECT,
    Stop.OPTIMAL: Exit(1, exits.TERMINATED, "The interval around x has shrunk to TolX = {options[StepTolerance]:e}."),
    Stop.UNDEFINED: Exit(0, exits.EXITING, "fun was NaN, Inf or complex at every point that was tried."),
    Stop.INCONSISTENT: Exit(-2, exits.EXITING, "The lower bound x1 exceeds the upper bound x2. Swap them."),
}
_STYLE: Style[Progress[float]] = Style(_EXITS, _TABLE, BASIC_FIELDS, basic=True)
_ALGORITHM = "golden section search, parabolic interpolation"


def minimize_between(
    objective: Objective, low: float, high: float, arguments: tuple[Any, ...]
) -> BasicResult[DirectOutput]:
    options = objective.options
    report = Report(_STYLE, options, FLOAT, arguments)
    if low > high:
        stop, last = Stop.INCONSISTENT, Progress[float](0, 0, empty(), empty())
    else:
        stop, last = brent_minimum(
            objective.value, (low, high), options["StepTolerance"], limits(options), report.observer
        )
    exitflag, message = report.finish(objective.true_ending(stop, last.value), last)
    return BasicResult(last.x, last.value, exitflag, DirectOutput(last.iteration, objective.count, _ALGORITHM, message))
