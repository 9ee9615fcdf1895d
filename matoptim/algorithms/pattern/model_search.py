"""The augmented Lagrangian as a pattern search's objective, and a search step that follows its valleys.

A large penalty makes narrow, curved valleys along the constraints, in which polls alone stall. The points of a
poll give linear models of the objective and the constraints for free (simplex gradients: Custódio and Vicente
2007). The search step minimizes the Lagrangian of those models; where it fails, the poll goes on as usual.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np

from ...arrays import Matrix, Vector, all_finite, max_abs
from ..common.progress import Stop
from ..programs.active_set_qp import solve_qp
from .directions import feasible_points
from .poll import Found, PatternProgress, PatternSearch

ATTEMPTS = 3
STRIDE_FACTOR = 4


class ConstrainedBatch(Protocol):
    @property
    def count(self) -> int: ...

    def samples(self, points: Sequence[Vector] | Matrix) -> Iterable[tuple[float, Vector]]:
        """The objective, and the inequalities followed by the equalities, at each point."""


class Lagrangian:
    """It keeps the samples taken since the last move, so that the search and the poll share them."""

    def __init__(
        self,
        problem: ConstrainedBatch,
        inequalities: int,
        multipliers: Vector,
        penalty: float,
        start: Vector,
        sample: tuple[float, Vector],
    ) -> None:
        self._problem = problem
        self.inequalities = inequalities
        self.multipliers = multipliers
        self.penalty = penalty
        self._floor = np.where(np.arange(multipliers.size) < inequalities, -multipliers / penalty, -np.inf)
        self._centre = start.tobytes()
        self._samples = {self._centre: sample}
        self.start = start
        self.first_merit = self.merit(*sample)

    @property
    def count(self) -> int:
        return self._problem.count

    def shifted(self, constraints: Vector) -> Vector:
        return np.maximum(constraints, self._floor)

    def merit(self, value: float, constraints: Vector) -> float:
        v = self.shifted(constraints)
        return value + float(v.dot(self.multipliers + self.penalty / 2 * v))

    def samples(self, points: Sequence[Vector] | Matrix) -> list[tuple[float, Vector]]:
        new = {x.tobytes(): x for x in points if x.tobytes() not in self._samples}
        if new:
            self._samples.update(zip(new, self._problem.samples(list(new.values())), strict=True))
        return [self._samples[x.tobytes()] for x in points]

    def value(self, x: Vector) -> float:
        return self.values([x])[0]

    def values(self, points: Sequence[Vector] | Matrix) -> list[float]:
        return [self.merit(*sample) for sample in self.samples(points)]

    def move_to(self, x: Vector) -> tuple[float, Vector]:
        """The sample at the search's current point."""
        if x.tobytes() != self._centre:
            self._centre = x.tobytes()
            self._samples = {self._centre: self._samples[self._centre]}
        return self._samples[self._centre]


class ModelSearch:
    def __init__(
        self, lagrangian: Lagrangian, first: Callable[[PatternSearch, PatternProgress], Found | None] | None
    ) -> None:
        self._lagrangian = lagrangian
        self._first = first
        self._stride = 0.0  # how far the objective's own slope may carry a step, in units of the mesh's scales

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        if self._first and (found := self._first(search, now)):
            return found
        scales = search.scales(now.x)
        value, constraints = self._lagrangian.move_to(now.x)
        points = search.pattern(now, search.settings().basis)
        points = points[feasible_points(search.directions.region, points)]
        changes = np.array([np.append(f - value, c - constraints) for f, c in self._lagrangian.samples(points)])
        defined = np.isfinite(changes).all(axis=-1)
        if not changes.size or not defined.any():
            return None
        slopes = np.linalg.lstsq((points[defined] - now.x) / scales, changes[defined], rcond=None)[0].T
        self._stride = max(self._stride, STRIDE_FACTOR * now.mesh)
        for _ in range(ATTEMPTS):
            offsets = constraints
            for _ in range(2):  # the second time, corrected for the curvature of the constraints
                trial = self._minimize_model(search, now.x, scales, slopes, offsets)
                # A step below the mesh size would let the search succeed for ever.
                if trial is None or max_abs((trial - now.x) / scales) < now.mesh / 2:
                    return None
                (sample,) = self._lagrangian.samples([trial])
                merit = self._lagrangian.merit(*sample)
                if -np.inf < merit < now.value:
                    self._stride *= 2
                    return Found(trial, merit)
                offsets = sample[1] - slopes[1:] @ ((trial - now.x) / scales)
            self._stride /= STRIDE_FACTOR
        return None

    def _minimize_model(
        self, search: PatternSearch, x: Vector, scales: Vector, slopes: Matrix, offsets: Vector
    ) -> Vector | None:
        """A QP in the scaled step d and in w = v √ρ, with v >= offsets + J d, or = for an equality."""
        lagrangian, region = self._lagrangian, search.directions.region
        count = offsets.size
        split = lagrangian.inequalities
        root = np.sqrt(lagrangian.penalty)
        model = np.hstack([slopes[1:], -np.eye(count) / root])
        rows, limits = region.inequalities

        def joined(linear: Matrix, right: Vector, part: slice) -> tuple[Matrix, Vector]:
            padded = np.hstack([linear * scales, np.zeros((right.size, count))])
            return np.vstack([padded, model[part]]), np.concatenate([right - linear @ x, -offsets[part]])

        found = solve_qp(
            np.diag(np.append(np.full(x.size, (max_abs(slopes[0]) or 1) / self._stride), np.ones(count))),
            np.append(slopes[0], lagrangian.multipliers / root),
            joined(rows, limits, slice(split)),
            joined(*region.equalities, slice(split, None)),
        )
        trial = region.clip(x + scales * found.x[: x.size])
        usable = found.stop is Stop.OPTIMAL and all_finite(trial) and feasible_points(region, trial[None])[0]
        return trial if usable else None
