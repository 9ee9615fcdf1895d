"""The Nelder-Mead simplex method, as stated by Lagarias, Reeds, Wright and Wright (1998).

The n + 1 vertices are kept in order of value, best first. With w the worst and m the mean of the others,
an iteration replaces w by a point on the line through w and m, or else shrinks the simplex towards its best
vertex. A NaN sorts last and fails every comparison, so the simplex shrinks away from it.

The path depends on rounding. The trial points are formed as 2m - w, 3m - 2w, 1.5m - 0.5w and 0.5m + 0.5w,
because those forms reproduce MATLAB's runs to the last digit.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ..arrays import EPS, Matrix, Vector, max_abs
from .progress import Limits, Observer, Outcome, Progress, Stop
from .simplex import Simplex, simplex_of

RELATIVE_STEP = 0.05  # the first simplex moves each variable by 5 %
ZERO_STEP = 0.00025  # or, if it is zero, to here
ULPS = 10  # no tolerance is tighter than this many units in the last place


@attrs.frozen
class SimplexSettings:
    step_tolerance: float
    value_tolerance: float
    limits: Limits


def first_simplex(start: Vector) -> Matrix:
    vertices = np.full((start.size + 1, start.size), start)
    for index, entry in enumerate(start.tolist()):
        vertices[index + 1, index] = (1 + RELATIVE_STEP) * entry if entry else ZERO_STEP
    return vertices


def _sorted(vertices: Matrix, values: list[float]) -> tuple[Simplex, list[float]]:
    order = np.array(values).argsort(kind="stable")
    return simplex_of(vertices[order]), [values[index] for index in order.tolist()]


def _has_converged(vertices: Any, values: list[float], settings: SimplexSettings) -> bool:
    best, worst = values[0], values[-1]
    if worst != worst:  # at the edge of the domain, the defined vertices decide
        worst = max((value for value in values[1:] if value == value), default=math.nan)
    if not worst - best <= max(settings.value_tolerance, ULPS * math.ulp(best)):
        return False
    first = vertices[0]
    tolerance = max(settings.step_tolerance, ULPS * math.ulp(max(first)))
    if abs(vertices[-1][0] - first[0]) > tolerance:  # one entry usually settles it
        return False
    return max_abs(np.subtract(vertices, first).ravel()) <= tolerance


def nelder_mead(
    function: Callable[[Any], float], start: Vector, settings: SimplexSettings, observer: Observer
) -> Outcome:
    """`function` gets each point as a vector or as a list of floats."""
    n, limits, tolerance = start.size, settings.limits, settings.value_tolerance
    value = function(start)
    if observer and observer(first := Progress(0, 1, start, value)):
        return Stop.INTERRUPTED, first
    vertices = first_simplex(start)
    simplex, values = _sorted(vertices, [value, *map(function, vertices[1:])])
    iteration, evaluations, procedure = 1, n + 1, "initial simplex"

    while True:
        best = values[0]
        if observer and observer(Progress(iteration, evaluations, np.array(simplex.vertices[0]), best, procedure)):
            stop: Stop | None = Stop.INTERRUPTED
            break
        if stop := limits.reached(iteration, evaluations):
            break
        spread_is_wide = values[n] - best > tolerance + ULPS * EPS * abs(best)  # spares most calls of the test
        if not spread_is_wide and _has_converged(simplex.vertices, values, settings):
            break
        point = simplex.reflection()
        value, procedure = function(point), "reflect"
        iteration, evaluations = iteration + 1, evaluations + 1
        if value < best:
            expanded, evaluations = simplex.blend(3.0, -2.0), evaluations + 1
            if (expanded_value := function(expanded)) < value:
                point, value, procedure = expanded, expanded_value, "expand"
        elif not value < values[n - 1]:
            reflected_value, evaluations = value, evaluations + 1
            if reflected_value < values[n]:
                value = function(point := simplex.blend(1.5, -0.5))
                procedure = "contract outside" if value <= reflected_value else "shrink"
            else:
                value = function(point := simplex.blend(0.5, 0.5))
                procedure = "contract inside" if value < values[n] else "shrink"
        if procedure == "shrink":
            vertices = np.array(simplex.vertices)
            shrunk = vertices[0] + 0.5 * (vertices[1:] - vertices[0])
            if limits.endless and np.array_equal(shrunk, vertices[1:], equal_nan=True):
                stop = Stop.STALLED
                break
            simplex, values = _sorted(np.vstack([vertices[0], shrunk]), [best, *map(function, shrunk)])
            evaluations += n
        else:
            del values[n]
            place = 0 if value < best else bisect_right(values, value)  # after its equals
            values.insert(place, value)
            simplex.replace_worst(place, point)
    return stop or Stop.OPTIMAL, Progress(iteration, evaluations, np.array(simplex.vertices[0]), values[0], procedure)
