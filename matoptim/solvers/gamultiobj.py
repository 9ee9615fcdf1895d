"""gamultiobj: the Pareto front of several objectives."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import options_last, solver
from ..methods.common.genetic import genetic_task
from ..methods.pareto import ParetoResult, search_for_front


@solver(ParetoResult)
def gamultiobj(
    fun: Callable[..., Any],
    nvars: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    intcon: Data = None,
    options: Any = None,
    *args: Any,
) -> ParetoResult:
    """Find points at which no objective can fall unless another rises, with a genetic algorithm.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns the objectives, as a list or an array.
    nvars, A, b, Aeq, beq, lb, ub, nonlcon, intcon, options, nargout
        As for `ga`. The options may also come in the place of `nonlcon`.

    Returns
    -------
    x, fval
        A row for each point of the front.
    exitflag, output, population, scores
        As for `ga`. The flag 1 says that the spread has stalled, and `output` adds averagedistance and spread.

    Examples
    --------
    >>> x = gamultiobj(lambda x: [x[0] ** 2, (x[0] - 2) ** 2], 1, options={"Display": "off"}).x
    >>> round(float(abs(x).min()), 1), round(float(x.max()), 1)
    (0.0, 2.0)
    """
    nonlcon, intcon = options_last(nonlcon, intcon)
    intcon, options = options_last(intcon, options)
    return search_for_front(
        *genetic_task("gamultiobj", fun, nvars, (A, b, Aeq, beq, lb, ub), nonlcon, intcon, options, args)
    )
