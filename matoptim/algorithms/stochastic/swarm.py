"""Particle swarm optimization (Kennedy and Eberhart 1995), with an adaptive inertia and neighbourhood.

Each particle is drawn towards its own best point, and towards the best one among some random others.
The order of the draws is inferred from recorded runs.
"""

import math
from collections.abc import Callable

import attrs
import numpy as np

from ...arrays import Indices, Matrix, Vector
from ..common.polyhedron import Polyhedron
from ..common.progress import Observer, Outcome, Progress, Stop
from .patience import Patience, Record, nan_last, why_give_up
from .stream import Stream


@attrs.frozen
class SwarmSettings:
    inertia_range: tuple[float, float]
    self_weight: float
    social_weight: float
    least_neighbours: float  # as a share of the swarm
    span: Vector | float  # the range of a variable without bounds
    patience: Patience


@attrs.define
class SwarmProgress(Progress[Vector]):
    positions: Matrix = attrs.field(kw_only=True)
    values: Vector = attrs.field(kw_only=True)
    stalled: int = attrs.field(kw_only=True)

    @property
    def mean(self) -> float:
        defined = self.values[~np.isnan(self.values)]
        return float(defined.mean()) if defined.size else math.nan


def particle_swarm(
    function: Callable[[Matrix], Vector],
    positions: Matrix,
    box: Polyhedron,
    settings: SwarmSettings,
    stream: Stream,
    observer: Observer[SwarmProgress],
) -> Outcome[SwarmProgress]:
    patience = settings.patience
    swarm = _Swarm(function, positions, box, settings, stream)
    record = Record()
    now = swarm.progress(0, 0)
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if now.value <= patience.target:
            return Stop.TARGET_REACHED, now
        if now.iteration > patience.stall_iterations:
            now.measure = record.fall / max(1, abs(swarm.best))
            if now.measure < patience.tolerance:
                return Stop.SMALL_CHANGE, now
        if stop := why_give_up(now, record, patience):
            return stop, now

        before = swarm.best
        swarm.move()
        swarm.adapt(has_improved=swarm.best < before)
        record.add(swarm.best, max(patience.stall_iterations - 1, 0))
        now = swarm.progress(now.iteration + 1, record.stalled)


class _Swarm:
    def __init__(
        self,
        function: Callable[[Matrix], Vector],
        positions: Matrix,
        box: Polyhedron,
        settings: SwarmSettings,
        stream: Stream,
    ) -> None:
        self._function = function
        self._box = box
        self._settings = settings
        self._stream = stream
        self._size = len(positions)
        self._positions = positions
        reach = np.minimum(box.upper - box.lower, settings.span)
        self._velocities = -reach + 2 * reach * stream.by_columns(*positions.shape)
        self._values = function(positions)
        self._own_points = positions.copy()
        self._own_values = self._values.copy()
        self._own_ranks = nan_last(self._values)
        self._least_neighbours = max(2, math.floor(self._size * settings.least_neighbours))
        self._neighbours = self._least_neighbours
        self._inertia = max(settings.inertia_range, key=abs)
        self._failures = 0

    @property
    def best(self) -> float:
        return float(self._own_ranks.min())

    def progress(self, iteration: int, stalled: int) -> SwarmProgress:
        leader = self._own_ranks.argmin()
        return SwarmProgress(
            iteration,
            self._size * (iteration + 1),
            self._own_points[leader].copy(),
            float(self._own_values[leader]),
            positions=self._positions,
            values=self._values,
            stalled=stalled,
        )

    def move(self) -> None:
        settings, x = self._settings, self._positions
        leaders = self._own_points[self._leaders()]
        to_own = settings.self_weight * self._stream.by_columns(*x.shape) * (self._own_points - x)
        to_leader = settings.social_weight * self._stream.by_columns(*x.shape) * (leaders - x)
        velocities = self._inertia * self._velocities + to_own + to_leader
        self._velocities = np.where(np.isfinite(x + velocities), velocities, 0)
        unclipped = x + self._velocities
        self._positions = self._box.clip(unclipped)
        self._velocities[self._positions != unclipped] = 0

        self._values = self._function(self._positions)
        is_lower = self._values < self._own_ranks
        self._own_points[is_lower] = self._positions[is_lower]
        self._own_values[is_lower] = self._own_ranks[is_lower] = self._values[is_lower]

    def adapt(self, *, has_improved: bool) -> None:
        if has_improved:
            self._failures = max(0, self._failures - 1)
            self._neighbours = self._least_neighbours
        else:
            self._failures += 1
            self._neighbours = min(self._neighbours + self._least_neighbours, self._size)
        factor = 2 if self._failures < 2 else 0.5 if self._failures > 5 else 1
        least, most = sorted(self._settings.inertia_range)
        self._inertia = min(max(factor * self._inertia, least), most)

    def _leaders(self) -> Indices:
        """For each particle, the best among itself and a random choice of the others."""
        everyone = np.arange(self._size)
        others = np.array([self._stream.sample(self._size - 1, self._neighbours - 1) for _ in range(self._size)])
        others += others >= everyone[:, None]
        circles = np.column_stack([everyone, others])
        leaders: Indices = circles[everyone, self._own_ranks[circles].argmin(axis=1)]
        return leaders
