"""The pattern search loop (Torczon 1997; Audet and Dennis 2003).

An iteration first runs the search step, if there is one; a lower point from it ends the iteration. Otherwise
it polls x + mesh * d for each direction d, moves to a lower point and expands the mesh, or finds none and
contracts it. Points outside the linear constraints are skipped, never evaluated.
"""

import enum
import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import attrs
import numpy as np

from ...arrays import EPS, Matrix, Vector, max_abs, norm
from ..common.progress import Limits, Observer, Outcome, Progress, Stop
from .cache import PointCache
from .directions import Basis, Directions, feasible_points

SMALL_MESH = 1e-4  # below this the mesh accelerates and the n + 1 basis rotates


class Order(enum.Enum):
    CONSECUTIVE = enum.auto()
    SUCCESS = enum.auto()
    RANDOM = enum.auto()


class Found(NamedTuple):
    x: Vector
    value: float
    place: int = 0  # among the points that were tried


class BatchFunction(Protocol):
    @property
    def count(self) -> int: ...

    def value(self, x: Vector) -> float: ...

    def values(self, points: Sequence[Vector] | Matrix) -> Iterable[float]: ...


@attrs.frozen
class PatternSettings:
    basis: Basis
    order: Order
    complete_poll: bool
    search: "Callable[[PatternSearch, PatternProgress], Found | None] | None"
    complete_search: bool
    expansion: float
    contraction: float
    largest_mesh: float
    scale: bool
    accelerate: bool
    rotate: bool
    nearness: float
    cache_capacity: int | None
    cache_tolerance: float
    mesh_tolerance: float
    step_tolerance: float
    value_tolerance: float
    limits: Limits
    deadline: float  # on time.monotonic's clock


@attrs.define
class PatternProgress(Progress[Vector]):
    mesh: float = attrs.field(kw_only=True)
    step_norm: float | None = None  # of the last successful step
    change: float | None = None  # of the value, in that step


def out_of_budget(now: PatternProgress, settings: PatternSettings) -> Stop | None:
    if time.monotonic() >= settings.deadline:
        return Stop.TIME_LIMIT
    return settings.limits.reached(now.iteration, now.evaluations)


class PatternSearch:
    """`settings` is a function because an output function may change them during the run."""

    def __init__(self, function: BatchFunction, directions: Directions, settings: Callable[[], PatternSettings]):
        self.function = function
        self.directions = directions
        self.settings = settings
        self._cache = PointCache(directions.region.lower.size)
        self._rotated = False
        self._small_failures = 0
        self._last_success = 0

    def scales(self, x: Vector) -> Vector:
        return self.directions.scales(x) if self.settings().scale else np.ones(x.size)

    def pattern(self, now: PatternProgress, basis: Basis) -> Matrix:
        nearness = self.settings().nearness
        directions = self.directions.at(now.x, now.mesh, basis, self.scales(now.x), nearness, rotated=self._rotated)
        points: Matrix = now.x + now.mesh * directions
        return points

    def lower_point(self, points: Matrix, value: float, *, complete: bool) -> Found | None:
        """The first feasible point below `value`; if `complete`, the lowest."""
        places: Iterable[int] = feasible_points(self.directions.region, points).nonzero()[0].tolist()
        if self.settings().cache_capacity is not None:
            places = (place for place in places if self._is_new(points[place]))
        if complete:
            places = list(places)
            tried: Iterable[tuple[int, float]] = zip(
                places, self.function.values(points[places]) if places else (), strict=True
            )
        else:
            tried = ((place, self.function.value(points[place])) for place in places)
        best = None
        for place, found in tried:
            if -math.inf < found < value:
                best = Found(points[place].copy(), found, place)
                value = found
                if not complete:
                    break
        return best

    def run(
        self, x: Vector, value: float, mesh: float, observer: Observer[PatternProgress]
    ) -> Outcome[PatternProgress]:
        self._is_new(x)
        now = PatternProgress(0, self.function.count, x, value, mesh=min(mesh, self.settings().largest_mesh))
        while not (observer and observer(now)):
            settings = self.settings()
            if stop := self._converged(now, settings) or out_of_budget(now, settings):
                return stop, now

            if settings.search and (found := settings.search(self, now)):
                now = self._moved(now, found, "Successful Search", now.mesh)
            elif found := self._poll(now, settings):
                now = self._moved(now, found, "Successful Poll", self._expand(now.mesh, settings))
            else:
                now = self._stayed(now, self._contract(now.mesh, settings))
        return Stop.INTERRUPTED, now

    def _moved(self, now: PatternProgress, found: Found, procedure: str, mesh: float) -> PatternProgress:
        after = PatternProgress(now.iteration + 1, self.function.count, found.x, found.value, procedure, mesh=mesh)
        after.step_norm = norm(found.x - now.x)
        after.change = now.value - found.value
        return after

    def _stayed(self, now: PatternProgress, mesh: float) -> PatternProgress:
        after = PatternProgress(now.iteration + 1, self.function.count, now.x, now.value, "Refine Mesh", mesh=mesh)
        after.step_norm = now.step_norm
        after.change = now.change
        return after

    def _expand(self, mesh: float, settings: PatternSettings) -> float:
        self._small_failures = 0
        return min(mesh * settings.expansion, settings.largest_mesh, sys.float_info.max)

    def _poll(self, now: PatternProgress, settings: PatternSettings) -> Found | None:
        points = self.pattern(now, settings.basis)
        if settings.order is Order.CONSECUTIVE:
            return self.lower_point(points, now.value, complete=settings.complete_poll)
        order = np.arange(len(points))
        if settings.order is Order.RANDOM:
            order = self.directions.random.permutation(order)
        elif self._last_success < order.size:
            order[: self._last_success + 1] = np.roll(order[: self._last_success + 1], 1)
        if found := self.lower_point(points[order], now.value, complete=settings.complete_poll):
            self._last_success = order[found.place]
        return found

    def _contract(self, mesh: float, settings: PatternSettings) -> float:
        if mesh < SMALL_MESH:
            self._small_failures += 1
            self._rotated = settings.rotate and not self._rotated
        # MATLAB's accelerated meshes fall by 1/4, 1/8, 1/16 in successive failures.
        return mesh * settings.contraction ** (1 + settings.accelerate * self._small_failures)

    def _converged(self, now: PatternProgress, settings: PatternSettings) -> Stop | None:
        if now.mesh < settings.mesh_tolerance:
            return Stop.OPTIMAL
        if now.procedure == "Successful Poll" and now.mesh < settings.step_tolerance:
            assert now.step_norm is not None and now.change is not None
            if now.step_norm < settings.step_tolerance:
                return Stop.SMALL_STEP
            if now.change < settings.value_tolerance:
                return Stop.SMALL_CHANGE
        if now.mesh < EPS and now.mesh * max_abs(self.scales(now.x) / (np.abs(now.x) + EPS)) < EPS:
            return Stop.SMALL_RADIUS
        return None

    def _is_new(self, x: Vector) -> bool:
        settings = self.settings()
        if settings.cache_capacity is None:
            return True
        return self._cache.is_new(x, settings.cache_tolerance, settings.cache_capacity)
