"""fminsearch: minimize without derivatives."""

from collections.abc import Callable
from typing import Any

from ..algorithms.nelder_mead import SimplexSettings, nelder_mead
from ..algorithms.progress import Stop
from ..arrays import Data
from ..options.resolve import resolve
from ..problem.data import read_start
from ..problem.memory import require_dense_fits
from ..problem.objective import Objective
from ..reporting import exits, tables
from ..reporting.callbacks import BASIC_FIELDS
from ..reporting.outputs import BasicResult, DirectOutput
from ..reporting.report import Report, Style
from .entry import limits, solver

_CONVERGED = exits.Exit(
    1,
    exits.TERMINATED,
    "The simplex lies within TolX = {options[StepTolerance]:e} of x, and its values within "
    "TolFun = {options[FunctionTolerance]:e} of fval.",
)
_STYLE = Style({**exits.DIRECT, Stop.OPTIMAL: _CONVERGED}, tables.SIMPLEX, BASIC_FIELDS, basic=True)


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
    require_dense_fits("fminsearch", "the simplex", start.size, "fminunc with HessianApproximation='lbfgs'")
    objective = Objective(fun, shape, options, args)
    report = Report(_STYLE, options, shape, args)
    settings = SimplexSettings(options["StepTolerance"], options["FunctionTolerance"], limits(options))
    stop, last = nelder_mead(objective.value, start, settings, report.observer)
    exitflag, message = report.finish(objective.true_ending(stop, last.value), last)
    output = DirectOutput(last.iteration, objective.count, "Nelder-Mead simplex direct search", message)
    return BasicResult(shape.restore(last.x), last.value, exitflag, output)
