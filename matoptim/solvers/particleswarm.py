"""particleswarm: minimize with a swarm of particles."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Data
from ..calling import solver
from ..methods.common.stochastic import require_ordered_bounds
from ..methods.particle_swarm import SwarmResult, search_by_swarm
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import Shape
from ..problem.functions.population import read_variable_count
from ..problem.task import ConstrainedTask


@solver(SwarmResult)
def particleswarm(
    fun: Callable[..., Any], nvars: Data, lb: Data = None, ub: Data = None, options: Any = None, *args: Any
) -> SwarmResult:
    """Look for the global minimum within bounds. After the same `rng`, the run is MATLAB's.

    Parameters
    ----------
    fun, nvars, lb, ub, options, nargout
        As for `ga`.

    Returns
    -------
    x, fval
        The best point and its value.
    exitflag
        1: the best value has stalled. 0: MaxIterations. -1: an output function stopped the run.
        -3: ObjectiveLimit is met. -4: MaxStallTime. -5: MaxTime.
    output
        rngstate, iterations, funccount, message and hybridflag.
    points
        The last swarm, as X and Fval.

    Examples
    --------
    >>> particleswarm(lambda x: abs(x[0] - 3) + x[1], 2, [0, 1], [5, 5], {"Display": "off"}).x.round(2)
    array([3., 1.])
    """
    size = read_variable_count(nvars, "particleswarm")
    options = resolve("particleswarm", options, size)
    box = read_polyhedron("particleswarm", size, None, None, None, None, lb, ub)
    require_ordered_bounds(box, "particleswarm")
    return search_by_swarm(ConstrainedTask(fun, np.zeros(size), Shape((size,)), options, args, box, None))
