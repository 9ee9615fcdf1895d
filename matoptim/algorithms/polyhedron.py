"""Linear constraints and bounds, as every constrained algorithm sees them, and their multipliers."""

import functools
from typing import NamedTuple

import attrs
import numpy as np

from ..arrays import EPS, AnyMatrix, Indices, Matrix, Vector, dense, max_abs
from .linear_algebra import least_squares


class Multipliers(NamedTuple):
    """With these, ∇f + A'ineqlin + Aeq'eqlin + ∇c ineqnonlin + ∇ceq eqnonlin - lower + upper = 0."""

    lower: Vector
    upper: Vector
    ineqlin: Vector
    eqlin: Vector
    ineqnonlin: Vector = np.zeros(0)
    eqnonlin: Vector = np.zeros(0)


@attrs.frozen(slots=False, eq=False)
class Polyhedron:
    """The points with rows @ x <= limits, equal_rows @ x == targets and lower <= x <= upper."""

    rows: AnyMatrix
    limits: Vector
    equal_rows: AnyMatrix
    targets: Vector
    lower: Vector
    upper: Vector

    @classmethod
    def box(cls, lower: Vector, upper: Vector) -> "Polyhedron":
        no_rows = np.zeros((0, lower.size))
        return cls(no_rows, np.zeros(0), no_rows, np.zeros(0), lower, upper)

    @functools.cached_property
    def has_lower(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.lower))

    @functools.cached_property
    def has_upper(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.upper))

    @property
    def bound_count(self) -> int:
        return self.has_lower.size + self.has_upper.size

    @functools.cached_property
    def is_bounded(self) -> bool:
        """Whether any variable has a finite bound."""
        return self.bound_count > 0

    @property
    def has_rows(self) -> bool:
        return bool(self.limits.size or self.targets.size)

    @property
    def is_inconsistent(self) -> bool:
        """Whether a single bound or limit already rules out every point."""
        hopeless = (self.lower > self.upper) | (self.lower == np.inf) | (self.upper == -np.inf)
        return bool(hopeless.any() or (self.limits == -np.inf).any())

    def as_dense(self) -> "Polyhedron":
        return attrs.evolve(self, rows=dense(self.rows), equal_rows=dense(self.equal_rows))

    def clip(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def violation(self, x: Vector) -> float:
        excess = np.concatenate([self.rows @ x - self.limits, self.lower - x, x - self.upper])
        return max(float(excess.max(initial=0)), max_abs(self.equal_rows @ x - self.targets))

    def holds(self, x: Vector, tolerance: float) -> bool:
        """Whether x is feasible within the tolerance, or as nearly as rounding in the products allows."""
        size = max_abs(np.concatenate([abs(self.rows) @ np.abs(x), abs(self.equal_rows) @ np.abs(x)]))
        return self.violation(x) <= max(tolerance, 8 * EPS * size)

    @functools.cached_property
    def inequalities(self) -> tuple[Matrix, Vector]:
        """All inequalities as dense rows and their limits: finite lower bounds, upper bounds, then `rows`."""
        bounded = np.concatenate([self.has_lower, self.has_upper])
        signed = np.zeros((bounded.size, self.lower.size))
        signed[np.arange(bounded.size), bounded] = np.repeat([-1, 1], [self.has_lower.size, self.has_upper.size])
        limits = np.concatenate([-self.lower[self.has_lower], self.upper[self.has_upper], self.limits])
        return np.vstack([signed, dense(self.rows)]), limits

    def multipliers(self, of_inequalities: Vector, of_equalities: Vector) -> Multipliers:
        """By kind, from the order of `inequalities`. What follows the linear ones is nonlinear."""
        ends = np.cumsum([self.has_lower.size, self.has_upper.size, self.limits.size])
        at_lower, at_upper, linear, nonlinear = np.split(of_inequalities.copy(), ends)
        lower, upper = np.zeros(self.lower.size), np.zeros(self.lower.size)
        lower[self.has_lower], upper[self.has_upper] = at_lower, at_upper
        linear_equal, nonlinear_equal = np.split(of_equalities.copy(), [self.targets.size])
        return Multipliers(lower, upper, linear, linear_equal, nonlinear, nonlinear_equal)

    def optimality(self, x: Vector, gradient: Vector, found: Multipliers) -> float:
        """The largest error in stationarity or complementarity."""
        balance = gradient + self.rows.T @ found.ineqlin + self.equal_rows.T @ found.eqlin - found.lower + found.upper
        at_lower, at_upper = (
            (found.lower * (x - self.lower))[self.has_lower],
            (found.upper * (self.upper - x))[self.has_upper],
        )
        return max_abs(np.concatenate([balance, at_lower, at_upper, found.ineqlin * (self.limits - self.rows @ x)]))

    def bound_multipliers(self, gradient: Vector) -> Multipliers:
        """For methods that keep none: what the bounds, or else the equalities, must supply at a minimum."""
        lower = np.where(np.isfinite(self.lower), np.maximum(gradient, 0), 0)
        upper = np.where(np.isfinite(self.upper), np.maximum(-gradient, 0), 0)
        equal = least_squares(dense(self.equal_rows).T, -gradient) if self.targets.size else np.zeros(0)
        return Multipliers(lower, upper, np.zeros(self.limits.size), equal)
