"""fminbnd: minimize a function of one variable on an interval."""

import sys
from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.golden_parabolic import minimize_between
from ..options.resolve import resolve
from ..problem.data import FLOAT, real_number
from ..problem.functions.objective import Objective
from ..reporting.outputs import BasicResult, DirectOutput

_LARGEST_END = sys.float_info.max / 2


@solver(BasicResult, uses_arrays=False)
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
    low = real_number(x1, "x1", "fminbnd")
    high = real_number(x2, "x2", "fminbnd")
    if not (low > -_LARGEST_END and high < _LARGEST_END):
        raise ValueError("fminbnd: x1 and x2 are so large that their sum overflows. Rescale the variable.")
    return minimize_between(Objective(fun, FLOAT, resolve("fminbnd", options, 1), args), low, high, args)
