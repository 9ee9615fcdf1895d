"""fzero: a root of a function of one variable."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.brent_zero import FzeroOutput, find_zero
from ..options.resolve import resolve
from ..problem.data import FLOAT, real_numbers
from ..problem.functions.objective import Objective
from ..reporting.outputs import BasicResult


@solver(BasicResult, uses_arrays=False)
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
    ends = real_numbers(x0, "x0", "fzero")
    if len(ends) not in (1, 2):
        raise ValueError(
            f"fzero: x0 must be a number or an interval [a, b]; it has {len(ends)} entries. "
            "For several unknowns use fsolve."
        )
    return find_zero(Objective(fun, FLOAT, resolve("fzero", options, 1), args), ends, args)
