"""The Nelder-Mead simplex method, as stated by Lagarias, Reeds, Wright and Wright (1998).

The n + 1 vertices are kept in order of value, best first. With w the worst and m the mean of the others,
an iteration replaces w by a point on the line through w and m, or else shrinks the simplex towards its best
vertex. A NaN sorts last and fails every comparison, so the simplex shrinks away from it.

The path depends on rounding. The trial points are formed as 2m - w, 3m - 2w, 1.5m - 0.5w and 0.5m + 0.5w,
with m summed from the best vertex on, because those forms reproduce MATLAB's runs to the last digit.
"""

import math
from bisect import bisect_right
from collections.abc import Callable

import attrs
import numpy as np

from ..arrays import Matrix, Vector
from .progress import Limits, Observer, Outcome, Progress, Stop

RELATIVE_STEP = 0.05  # the first simplex moves each variable by 5 %
ZERO_STEP = 0.00025  # or, if it is zero, to here
ULPS = 10  # no tolerance is tighter than this many units in the last place


@attrs.frozen
class SimplexSettings:
    step_tolerance: float
    value_tolerance: float
    limits: Limits


def first_simplex(start: Vector) -> Matrix:
    vertices = np.tile(start, (start.size + 1, 1))
    np.fill_diagonal(vertices[1:], np.where(start != 0, (1 + RELATIVE_STEP) * start, ZERO_STEP))
    return vertices


def _sort(vertices: Matrix, values: list[float]) -> None:
    order = np.argsort(values, kind="stable")
    vertices[:] = vertices[order]
    values[:] = [values[index] for index in order]


def _has_converged(vertices: Matrix, values: list[float], settings: SimplexSettings) -> bool:
    best, worst = values[0], values[-1]
    if worst != worst:  # at the edge of the domain, the defined vertices decide
        worst = max((value for value in values[1:] if value == value), default=math.nan)
    if not worst - best <= max(settings.value_tolerance, ULPS * math.ulp(best)):
        return False
    width = np.abs(vertices[1:] - vertices[0]).max()
    return bool(width <= max(settings.step_tolerance, ULPS * math.ulp(vertices[0].max())))


def nelder_mead(
    function: Callable[[Vector], float], start: Vector, settings: SimplexSettings, observer: Observer
) -> Outcome:
    n = start.size
    values = [function(start)]
    if observer and observer(first := Progress(0, 1, start, values[0])):
        return Stop.INTERRUPTED, first
    vertices = first_simplex(start)
    values += map(function, vertices[1:])
    _sort(vertices, values)
    iteration, evaluations, procedure = 1, n + 1, "initial simplex"
    others, worst = vertices[:n], vertices[n]

    while True:
        if observer and observer(Progress(iteration, evaluations, vertices[0], values[0], procedure)):
            stop = Stop.INTERRUPTED
            break
        if reached := settings.limits.reached(iteration, evaluations):
            stop = reached
            break
        if _has_converged(vertices, values, settings):
            stop = Stop.OPTIMAL
            break
        iteration += 1
        mean = np.add.reduce(others, 0) / n
        point = 2 * mean - worst
        value, procedure = function(point), "reflect"
        evaluations += 1
        if value < values[0]:
            expanded = 3 * mean - 2 * worst
            evaluations += 1
            if (expanded_value := function(expanded)) < value:
                point, value, procedure = expanded, expanded_value, "expand"
        elif not value < values[n - 1]:
            evaluations += 1
            if (reflected_value := value) < values[n]:
                point = 1.5 * mean - 0.5 * worst
                value = function(point)
                procedure = "contract outside" if value <= reflected_value else "shrink"
            else:
                point = 0.5 * mean + 0.5 * worst
                value = function(point)
                procedure = "contract inside" if value < values[n] else "shrink"
        if procedure == "shrink":
            shrunk = vertices[0] + 0.5 * (vertices[1:] - vertices[0])
            if settings.limits.endless and np.array_equal(shrunk, vertices[1:], equal_nan=True):
                stop = Stop.STALLED
                break
            vertices[1:] = shrunk
            values[1:] = map(function, shrunk)
            evaluations += n
            _sort(vertices, values)
        else:
            del values[n]
            place = 0 if value < values[0] else bisect_right(values, value)  # after its equals
            values.insert(place, value)
            vertices[place + 1 :] = vertices[place:n]
            vertices[place] = point
    return stop, Progress(iteration, evaluations, vertices[0], values[0], procedure)
