"""fminbnd: minimize a function of one variable on an interval."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ..algorithms.brent_minimum import brent_minimum
from ..algorithms.progress import Progress, Stop
from ..arrays import Data
from ..options.resolve import resolve
from ..problem.data import FLOAT, real_number
from ..problem.objective import Objective
from ..reporting import exits, tables
from ..reporting.callbacks import BASIC_FIELDS
from ..reporting.exits import Exit
from ..reporting.outputs import BasicResult, DirectOutput
from ..reporting.report import Report, Style
from .entry import limits, solver

_EXITS = {
    **exits.DIRECT,
    Stop.OPTIMAL: Exit(1, exits.TERMINATED, "The interval around x has shrunk to TolX = {options[StepTolerance]:e}."),
    Stop.UNDEFINED: Exit(0, exits.EXITING, "fun was NaN, Inf or complex at every point that was tried."),
    Stop.INCONSISTENT: Exit(-2, exits.EXITING, "The lower bound x1 exceeds the upper bound x2. Swap them."),
}
_STYLE = Style(_EXITS, tables.GOLDEN_PARABOLIC, BASIC_FIELDS, basic=True)
_LARGEST_END = sys.float_info.max / 2
_ALGORITHM = "golden section search, parabolic interpolation"


@solver(BasicResult)
def fminbnd(fun: Callable[..., Any], x1: Data, x2: Data, options: Any = None, *args: Any) -> BasicResult[DirectOutput]:
    """Find a local minimum of a function of one variable between x1 and x2.

    The method is golden section search with parabolic interpolation. It does not evaluate the ends, so a
    minimum on a bound comes back as a point just inside.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` takes a float and returns a real number.
    x1, x2
        The finite ends of the interval.
    options
        From `optimset`, or a dict: Display, TolX, MaxIter, MaxFunEvals, FunValCheck, OutputFcn and PlotFcns.
    *args
        Passed on to `fun`.
    nargout
        How many outputs to return. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The best point and its value; empty arrays if x1 > x2.
    exitflag
        1: TolX is met. 0: a limit was reached, or `fun` was never defined. -1: an output function stopped
        the run. -2: x1 > x2.
    output
        iterations, funcCount, algorithm and message.

    Examples
    --------
    >>> x, fval = fminbnd(lambda x: x**3 - 2 * x - 5, 0, 2, nargout=2)
    >>> round(x, 4), round(fval, 4)
    (0.8165, -6.0887)
    """
    low, high = real_number(x1, "x1", "fminbnd"), real_number(x2, "x2", "fminbnd")
    if not (low > -_LARGEST_END and high < _LARGEST_END):
        raise ValueError("fminbnd: x1 and x2 are so large that their sum overflows. Rescale the variable.")
    options = resolve("fminbnd", options, 1)
    objective = Objective(fun, FLOAT, options, args)
    report = Report(_STYLE, options, FLOAT, args)
    if low > high:
        empty: Any = np.zeros(0)
        stop, last = Stop.INCONSISTENT, Progress(0, 0, empty, empty.copy())
    else:
        tolerance = options["StepTolerance"]
        stop, last = brent_minimum(objective.value, low, high, tolerance, limits(options), report.observer)
    exitflag, message = report.finish(objective.true_ending(stop, last.value), last)
    return BasicResult(last.x, last.value, exitflag, DirectOutput(last.iteration, objective.count, _ALGORITHM, message))
