"""Where a poll looks: a positive basis, scaled, kept on the equalities and turned along near constraints."""

import enum
import functools
import math

import attrs
import numpy as np

from ...arrays import Mask, Matrix, Vector, dense
from ..common.linear_algebra import row_and_null_space
from ..common.matrices import power_of_two
from ..common.polyhedron import Polyhedron
from .cone import cone_generators, unit_rows

ROUNDING = 1e-13  # the relative excess that still counts as inside a linear inequality
EQUALITY_ROUNDING = 1e-10  # and as on an equality, along which errors add up over a run
NOISE = 1e-12  # entries of a unit direction below this are zeros
SCALE_HEADROOM = 8  # wide bounds scale a variable by at most this times its present size


class Family(enum.Enum):
    GPS = enum.auto()  # fixed directions, with those along near constraints first
    GSS = enum.auto()  # the same, but near a constraint only the generators of its cone
    MADS = enum.auto()  # new random directions for each poll


@attrs.frozen
class Basis:
    family: Family
    minimal: bool  # n + 1 directions instead of 2n


def random_basis(size: int, mesh: float, random: np.random.Generator) -> Matrix:
    """LTMADS (Audet and Dennis 2006): a shuffled triangular basis on a lattice that refines with the mesh."""
    cells = 2 ** int(np.clip(-math.log2(mesh), 0, 30))
    triangle = np.tril(random.integers(1 - cells, cells, (size, size)) / cells, -1)
    triangle += np.diag(random.choice([-1.0, 1.0], size))
    shuffled: Matrix = triangle[random.permutation(size)].T[random.permutation(size)]
    return shuffled


def positive_basis(axes: Matrix, *, minimal: bool) -> Matrix:
    return np.vstack([axes, -axes.sum(axis=0) if minimal else -axes])


def feasible_points(region: Polyhedron, points: Matrix) -> Mask:
    inside: Mask = np.logical_and.reduce(np.isfinite(points), axis=1)
    if region.is_bounded:
        inside &= ((region.lower <= points) & (points <= region.upper)).all(axis=1)
    if region.limits.size:
        rows = np.asarray(region.rows)
        allowance = ROUNDING * (np.abs(points) @ np.abs(rows).T + np.abs(region.limits))
        inside &= (points @ rows.T - region.limits <= allowance).all(axis=1)
    if region.targets.size:
        rows = np.asarray(region.equal_rows)
        allowance = EQUALITY_ROUNDING * (1 + np.abs(points)) @ np.abs(rows).T
        inside &= (np.abs(points @ rows.T - region.targets) <= allowance).all(axis=1)
    return inside


class Directions:
    def __init__(self, region: Polyhedron, start: Vector, random: np.random.Generator) -> None:
        self.region = region
        self.random = random
        self._start_scales = power_of_two(np.abs(start))
        self._bound_sizes = (np.abs(region.lower) + np.abs(region.upper)) / 2
        self._plane = self._projector = None
        if region.targets.size:
            normals, self._plane = row_and_null_space(dense(region.equal_rows))
            self._projector = np.eye(start.size) - normals @ normals.T
        self._fixed = functools.cache(functools.partial(positive_basis, np.eye(start.size)))
        self._cone_key = b""
        self._cone = np.zeros((0, start.size))

    def scales(self, x: Vector) -> Vector:
        """The size of x0; between two bounds, the size of those. Powers of two keep poll points on a lattice."""
        if self._plane is not None:
            return np.ones(x.size)
        if not self.region.is_bounded:
            return self._start_scales
        boxed = power_of_two(np.minimum(self._bound_sizes, SCALE_HEADROOM * np.maximum(np.abs(x), 1)))
        return np.where(np.isfinite(self._bound_sizes), boxed, self._start_scales)

    def at(self, x: Vector, mesh: float, basis: Basis, scales: Vector, nearness: float, *, rotated: bool) -> Matrix:
        """The poll directions, in rows. A constraint within `nearness` of x counts as active."""
        if basis.family is Family.MADS:
            pattern = positive_basis(random_basis(x.size, mesh, self.random), minimal=basis.minimal)
        else:
            pattern = self._fixed(minimal=basis.minimal)
        pattern = (-pattern if rotated and basis.minimal else pattern) * scales
        if self._projector is not None:
            pattern = self._without_noise(pattern @ self._projector)
        if not (self.region.limits.size or self.region.is_bounded):
            return pattern
        rows, limits = self.region.inequalities
        slacks = limits - rows @ x
        near = slacks <= nearness * np.linalg.norm(rows, axis=1)
        only_bounds = self._plane is None and not near[limits.size - self.region.limits.size :].any()
        if not near.any() or (only_bounds and basis.family is not Family.MADS and not basis.minimal):
            return pattern  # the axes already follow the bounds
        if np.linalg.matrix_rank(self._in_plane(rows[near])) < near.sum():
            # The rays of a degenerate cone serve only that cone, so count just what a step can reach.
            near &= slacks <= mesh * np.linalg.norm(rows * scales, axis=1)
        if not near.any():
            return pattern
        along = self._along(near, scales)
        return along if basis.family is Family.GSS else np.vstack([along, pattern])

    def _in_plane(self, rows: Matrix) -> Matrix:
        return rows if self._plane is None else self._without_noise(unit_rows(rows) @ self._plane)

    def _along(self, near: Mask, scales: Vector) -> Matrix:
        """Directions along the near constraints, then away from each, then towards each."""
        key = near.tobytes() + scales.tobytes()
        if key != self._cone_key:
            lines, rays = cone_generators(self._in_plane(self.region.inequalities[0][near] * scales))
            # As with the axes, the sense in which the first variable that moves grows comes first.
            lines = lines * np.sign(lines[np.arange(len(lines)), (np.abs(lines) > NOISE).argmax(axis=1), None])
            cone = np.vstack([lines, -lines, rays, -rays])
            cone = self._without_noise(cone if self._plane is None else cone @ self._plane.T)
            self._cone_key = key
            self._cone = cone * scales
        return self._cone

    @staticmethod
    def _without_noise(directions: Matrix) -> Matrix:
        """Rounding must not move a variable that a constraint holds."""
        cleaned = np.where(np.abs(directions) < NOISE, 0, directions)
        return cleaned[cleaned.any(axis=1)]
