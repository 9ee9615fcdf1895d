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

import attrs
import numpy as np

from ...arrays import EPS, Matrix, Vector, max_abs
from ..common.progress import Limits, Observer, Outcome, Progress, Stop
from .vertices import Simplex, Vertex, simplex_of

RELATIVE_STEP = 0.05  # the first simplex moves each variable by 5 %
ZERO_STEP = 0.00025  # or, if it is zero, to here
ULPS = 10  # no tolerance is tighter than this many units in the last place


@attrs.frozen
class SimplexSettings:
    step_tolerance: float
    value_tolerance: float
    limits: Limits


def nelder_mead(
    function: Callable[[Vertex], float], start: Vector, settings: SimplexSettings, observer: Observer[Progress[Vector]]
) -> Outcome[Progress[Vector]]:
    first = Progress(0, 1, start, function(start))
    if observer and observer(first):
        return Stop.INTERRUPTED, first
    run = _Run(function, start, first.value, settings)
    iteration = 1
    procedure = "initial simplex"
    while True:
        if observer and observer(run.progress(iteration, procedure)):
            stop: Stop | None = Stop.INTERRUPTED
            break
        stop = settings.limits.reached(iteration, run.evaluations)
        if stop or run.has_converged():
            break
        iteration += 1
        procedure = run.replace_worst_vertex()
        if procedure == "shrink" and not run.shrink():
            stop = Stop.STALLED
            break
    return stop or Stop.OPTIMAL, run.progress(iteration, procedure)


def first_simplex(start: Vector) -> Matrix:
    vertices = np.full((start.size + 1, start.size), start)
    for index, entry in enumerate(start.tolist()):
        vertices[index + 1, index] = (1 + RELATIVE_STEP) * entry if entry else ZERO_STEP
    return vertices


class _Run:
    """The simplex with its values, and the steps of the main loop."""

    def __init__(self, function: Callable[[Vertex], float], start: Vector, value: float, settings: SimplexSettings):
        self._function = function
        self._settings = settings
        self.evaluations = 1
        self._take_vertices(first_simplex(start), value)

    def progress(self, iteration: int, procedure: str) -> Progress[Vector]:
        return Progress(iteration, self.evaluations, np.array(self._simplex.vertices[0]), self._values[0], procedure)

    def has_converged(self) -> bool:
        settings, values = self._settings, self._values
        best, worst = values[0], values[-1]
        if worst - best > settings.value_tolerance + ULPS * EPS * abs(best):  # this usually settles it
            return False
        if math.isnan(worst):  # at the edge of the domain, the defined vertices decide
            worst = max((value for value in values[1:] if not math.isnan(value)), default=math.nan)
        if not worst - best <= max(settings.value_tolerance, ULPS * math.ulp(best)):
            return False
        vertices = self._simplex.vertices
        first = vertices[0]
        tolerance = max(settings.step_tolerance, ULPS * math.ulp(max(first)))
        if abs(vertices[-1][0] - first[0]) > tolerance:  # and then one entry does
            return False
        return max_abs(np.subtract(vertices, first).ravel()) <= tolerance

    def replace_worst_vertex(self) -> str:
        """Steps 2 to 4 of the paper. Returns the step's name; 'shrink' if none was good enough."""
        function, simplex, values = self._function, self._simplex, self._values
        point = simplex.reflection()
        value = reflected_value = function(point)
        self.evaluations += 1
        procedure = "reflect"
        if reflected_value < values[0]:
            expanded = simplex.blend(3.0, -2.0)
            expanded_value = function(expanded)
            self.evaluations += 1
            if expanded_value < reflected_value:
                point, value = expanded, expanded_value
                procedure = "expand"
        elif not reflected_value < values[-2]:
            is_outside = reflected_value < values[-1]
            point = simplex.blend(1.5, -0.5) if is_outside else simplex.blend(0.5, 0.5)
            value = function(point)
            self.evaluations += 1
            if not (value <= reflected_value if is_outside else value < values[-1]):
                return "shrink"
            procedure = "contract outside" if is_outside else "contract inside"
        del values[-1]
        place = 0 if value < values[0] else bisect_right(values, value)  # after its equals
        values.insert(place, value)
        simplex.replace_worst(place, point)
        return procedure

    def shrink(self) -> bool:
        """False if that changes nothing, and no limit would ever end the run."""
        vertices = np.array(self._simplex.vertices)
        shrunk = vertices[0] + 0.5 * (vertices[1:] - vertices[0])
        if self._settings.limits.endless and np.array_equal(shrunk, vertices[1:], equal_nan=True):
            return False
        self._take_vertices(np.vstack([vertices[0], shrunk]), self._values[0])
        return True

    def _take_vertices(self, vertices: Matrix, first_value: float) -> None:
        values = [first_value, *map(self._function, vertices[1:])]
        self.evaluations += len(values) - 1
        order = np.array(values).argsort(kind="stable")
        self._simplex: Simplex = simplex_of(vertices[order])
        self._values = [values[index] for index in order.tolist()]
