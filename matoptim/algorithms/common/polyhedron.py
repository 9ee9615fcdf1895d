"""Linear constraints and bounds, as every constrained algorithm sees them, and their multipliers."""

import functools
from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import EPS, AnyMatrix, Indices, Matrix, Vector, dense, max_abs
from .linear_algebra import least_squares
from .matrices import stack_rows
from .symmetric import SMALLEST_SPARSE

ROUNDING = 1000 * EPS  # of its terms, what solving for x can leave in a row


class Multipliers(NamedTuple):
    """With these, ∇f + A'ineqlin + Aeq'eqlin + ∇c ineqnonlin + ∇ceq eqnonlin - lower + upper = 0."""

    lower: Vector
    upper: Vector
    ineqlin: Vector
    eqlin: Vector
    ineqnonlin: Vector = np.zeros(0)
    eqnonlin: Vector = np.zeros(0)


@attrs.frozen(slots=False, eq=False)
class BoundRows:
    """The finite bounds as inequalities sign * x[index] <= limit, the lower ones first, without a matrix."""

    size: int  # of x
    indices: Indices
    signs: Vector
    limits: Vector

    @classmethod
    def none(cls, size: int) -> "BoundRows":
        return cls(size, np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))

    @functools.cached_property
    def count(self) -> int:
        return self.indices.size

    def times(self, x: Vector) -> Vector:
        return self.signs * x[self.indices]

    def combination(self, weights: Vector) -> Vector:
        """The weighted sum of the rows."""
        return self.diagonal(self.signs * weights)

    def diagonal(self, weights: Vector) -> Vector:
        """The diagonal of rows' diag(weights) rows, which has no other entries."""
        return np.bincount(self.indices, weights, self.size).astype(np.float64, copy=False)

    @functools.cached_property
    def matrix(self) -> Matrix:
        rows = np.zeros((self.count, self.size))
        rows[np.arange(self.count), self.indices] = self.signs
        return rows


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

    @classmethod
    def everywhere(cls, size: int) -> "Polyhedron":
        return cls.box(np.full(size, -np.inf), np.full(size, np.inf))

    @functools.cached_property
    def has_lower(self) -> Indices:
        return np.isfinite(self.lower).nonzero()[0]

    @functools.cached_property
    def has_upper(self) -> Indices:
        return np.isfinite(self.upper).nonzero()[0]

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

    def with_fixed_variables_as_equalities(self) -> "Polyhedron":
        """The same points, with a last equality for each variable whose bounds are equal, in place of those."""
        import scipy.sparse

        fixed = self.lower == self.upper
        holding = scipy.sparse.eye_array(fixed.size, format="csr")[np.flatnonzero(fixed)]
        return attrs.evolve(
            self,
            equal_rows=stack_rows(self.equal_rows, holding if fixed.size >= SMALLEST_SPARSE else holding.toarray()),
            targets=np.concatenate([self.targets, self.lower[fixed]]),
            lower=np.where(fixed, -np.inf, self.lower),
            upper=np.where(fixed, np.inf, self.upper),
        )

    def clip(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.lower), self.upper) if self.is_bounded else x

    def violation(self, x: Vector) -> float:
        excess = np.concatenate([self.rows @ x - self.limits, self.lower - x, x - self.upper])
        return max(float(excess.max(initial=0)), max_abs(self.equal_rows @ x - self.targets))

    def row_excess(self, x: Vector) -> tuple[Vector, Vector]:
        """By how much each inequality and then each equality is off, and the size of its terms."""
        excess = np.concatenate([self.rows @ x - self.limits, np.abs(self.equal_rows @ x - self.targets)])
        terms = np.concatenate([abs(self.rows) @ np.abs(x), abs(self.equal_rows) @ np.abs(x)])
        return excess, terms

    def holds(self, x: Vector, tolerance: float) -> bool:
        """Whether every constraint is met within the tolerance, or as nearly as rounding in its own terms allows."""
        excess, terms = self.row_excess(x)
        in_bounds = (self.lower - x <= tolerance) & (x - self.upper <= tolerance)
        return bool(in_bounds.all() and (excess <= np.maximum(tolerance, ROUNDING * terms)).all())

    def within(self, lower: Vector | float, upper: Vector | float) -> "Polyhedron":
        """The part that also meets these bounds."""
        return attrs.evolve(self, lower=np.maximum(self.lower, lower), upper=np.minimum(self.upper, upper))

    def middle(self) -> Vector:
        """The centre of the bounds; 0, or else one unit inside, for a variable without two."""
        is_boxed = np.isfinite(self.upper - self.lower)
        inside = np.where(self.lower >= 0, self.lower + 1, np.minimum(0, self.upper - 1))
        return np.where(is_boxed, self.lower / 2 + self.upper / 2, inside)

    @functools.cached_property
    def bound_rows(self) -> BoundRows:
        return BoundRows(
            self.lower.size,
            np.concatenate([self.has_lower, self.has_upper]),
            np.repeat([-1.0, 1.0], [self.has_lower.size, self.has_upper.size]),
            np.concatenate([-self.lower[self.has_lower], self.upper[self.has_upper]]),
        )

    @functools.cached_property
    def inequalities(self) -> tuple[Matrix, Vector]:
        """All inequalities as dense rows and their limits: finite lower bounds, upper bounds, then `rows`."""
        bounds = self.bound_rows
        return np.vstack([bounds.matrix, dense(self.rows)]), np.concatenate([bounds.limits, self.limits])

    @property
    def equalities(self) -> tuple[Matrix, Vector]:
        return dense(self.equal_rows), self.targets

    def multipliers(self, of_inequalities: Vector, of_equalities: Vector) -> Multipliers:
        """By kind, from the order of `inequalities`. What follows the linear ones is nonlinear."""
        lower, upper = np.zeros((2, self.lower.size))
        lower[self.has_lower] = of_inequalities[: self.has_lower.size]
        upper[self.has_upper] = of_inequalities[self.has_lower.size : self.bound_count]
        general = of_inequalities[self.bound_count :].copy()
        equal = of_equalities.copy()
        rows, equal_rows = self.limits.size, self.targets.size
        return Multipliers(lower, upper, general[:rows], equal[:equal_rows], general[rows:], equal[equal_rows:])

    def balance(self, gradient: Vector, found: Multipliers) -> Vector:
        """The gradient of the Lagrangian."""
        of_rows: Vector = self.rows.T @ found.ineqlin + self.equal_rows.T @ found.eqlin
        return gradient + of_rows - found.lower + found.upper

    def reflective_optimality(self, x: Vector, gradient: Vector) -> float:
        """As the trust-region method measures it, for bounds alone or equalities alone."""
        return self.optimality(x, gradient, self.bound_multipliers(gradient))

    def optimality(self, x: Vector, gradient: Vector, found: Multipliers) -> float:
        """The largest error in stationarity or complementarity."""
        balance = self.balance(gradient, found)
        at_lower = (found.lower * (x - self.lower))[self.has_lower]
        at_upper = (found.upper * (self.upper - x))[self.has_upper]
        return max_abs(np.concatenate([balance, at_lower, at_upper, found.ineqlin * (self.limits - self.rows @ x)]))

    def bound_multipliers(self, gradient: Vector) -> Multipliers:
        """For methods that keep none: what the bounds, or else the equalities, must supply at a minimum."""
        lower = np.where(np.isfinite(self.lower), np.maximum(gradient, 0), 0)
        upper = np.where(np.isfinite(self.upper), np.maximum(-gradient, 0), 0)
        equal = least_squares(self.equal_rows.T, -gradient) if self.targets.size else np.zeros(0)
        return Multipliers(lower, upper, np.zeros(self.limits.size), equal)
