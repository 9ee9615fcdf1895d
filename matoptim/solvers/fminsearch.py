"""fminsearch: minimize without derivatives."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.nelder_mead import minimize_by_simplex
from ..options.resolve import resolve
from ..problem.data import read_start
from ..problem.task import Task
from ..reporting.outputs import BasicResult, DirectOutput


@solver(BasicResult)
def fminsearch(fun: Callable[..., Any], x0: Data, options: Any = None, *args: Any) -> BasicResult[DirectOutput]:
    """Find a local minimum without derivatives, by the Nelder-Mead simplex method.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number. It gets `x` in the shape of `x0`.
    x0
        The start: a number, a vector or a matrix.
    options
        From `optimset`, or a dict: Display, TolX, TolFun, MaxIter, MaxFunEvals, FunValCheck, OutputFcn
        and PlotFcns.
    *args
        Passed on to `fun`.
    nargout
        How many outputs to return. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The best vertex and its value.
    exitflag
        1: both TolX and TolFun are met. 0: a limit was reached. -1: an output function stopped the run.
    output
        iterations, funcCount, algorithm and message.

    Examples
    --------
    >>> banana = lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
    >>> x, fval, exitflag, output = fminsearch(banana, [-1.2, 1])
    >>> x.round(4), exitflag, output.funcCount
    (array([1., 1.]), 1, 159)
    """
    start, shape = read_start(x0, "fminsearch")
    options = resolve("fminsearch", options, start.size)
    return minimize_by_simplex(Task(fun, start, shape, options, args))
