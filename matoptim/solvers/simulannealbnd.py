"""simulannealbnd: minimize by simulated annealing."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.annealing import AnnealingOutput, search_by_annealing
from ..methods.common.stochastic import require_ordered_bounds
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start
from ..problem.task import ConstrainedTask
from ..reporting.outputs import BasicResult


@solver(BasicResult)
def simulannealbnd(
    fun: Callable[..., Any], x0: Data, lb: Data = None, ub: Data = None, options: Any = None, *args: Any
) -> BasicResult[AnnealingOutput]:
    """Look for the global minimum within bounds, by a random walk that takes ever fewer steps uphill.

    Parameters
    ----------
    fun, x0, lb, ub, nargout
        As for `fmincon`.
    options
        From `optimoptions` or `saoptimset`, or a dict. docs/global.md explains them.

    Returns
    -------
    x, fval
        The best point and its value.
    exitflag
        1: the best value has stalled. 5: it met ObjectiveLimit. 0: a limit on iterations or evaluations was
        reached. -1: an output function stopped the run. -5: MaxTime.
    output
        iterations, funccount, message, rngstate, problemtype, temperature and totaltime.

    Examples
    --------
    >>> round(simulannealbnd(lambda x: (x - 3) ** 2, 0, -10, 10, {"Display": "off"}).x, 1)
    3.0
    """
    start, shape = read_start(x0, "simulannealbnd")
    options = resolve("simulannealbnd", options, start.size)
    box = read_polyhedron("simulannealbnd", start.size, None, None, None, None, lb, ub)
    require_ordered_bounds(box, "simulannealbnd")
    return search_by_annealing(ConstrainedTask(fun, start, shape, options, args, box, None))
