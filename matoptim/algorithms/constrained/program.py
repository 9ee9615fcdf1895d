"""A nonlinear program as its algorithms see it: minimize f(x) subject to c(x) <= 0 and h(x) = 0.

c lists the bounds, the linear inequalities and then the nonlinear ones; h the linear equalities, then the
nonlinear ones. The bounds have no rows in the Jacobian of c. The Lagrangian is f + z'c + y'h, with z >= 0.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol, Self

import attrs
import numpy as np

from ...arrays import AnyMatrix, Matrix, Vector, all_finite, max_abs
from ..common.linear_algebra import least_squares
from ..common.polyhedron import BoundRows, Polyhedron
from ..common.progress import Limits, SmoothProgress, Stop
from .hessian_forms import Hessian

_NOT_YET = np.zeros((0, 0))


class Duals(NamedTuple):
    z: Vector
    y: Vector

    def towards(self, target: "Duals", length: float) -> "Duals":
        y = self.y + length * (target.y - self.y) if self.y.size else self.y
        return Duals(self.z + length * (target.z - self.z), y)


@attrs.define(slots=False)
class Iterate:
    x: Vector
    value: float
    c: Vector
    h: Vector
    bounds: BoundRows
    evaluation: object = None  # what the program keeps, to differentiate here or to report
    inner: "Iterate | None" = None  # the same point in the program that this one is made from
    gradient: Vector = _NOT_YET
    c_jacobian: AnyMatrix = _NOT_YET
    h_jacobian: AnyMatrix = _NOT_YET

    def __attrs_post_init__(self) -> None:
        self.violations: Vector = np.maximum(self.c, 0)
        if self.h.size:
            self.violations = np.concatenate([self.violations, np.abs(self.h)])
        self.violation = max_abs(self.violations)
        self.is_defined = math.isfinite(self.value) and all_finite(self.c) and math.isfinite(self.violation)

    @property
    def original(self) -> "Iterate":
        assert self.inner is not None
        return self.inner

    @property
    def total_violation(self) -> float:
        return float(np.add.reduce(self.violations)) if self.violation else 0.0

    @property
    def has_slopes(self) -> bool:
        return all_finite(self.gradient) and all_finite(self.c_jacobian) and all_finite(self.h_jacobian)

    @property
    def c_rows(self) -> Matrix:
        """A dense row for every inequality, the bounds included."""
        if not self.bounds.count:
            return np.asarray(self.c_jacobian)
        return np.concatenate([self.bounds.matrix, np.asarray(self.c_jacobian)])

    @property
    def h_rows(self) -> Matrix:
        return np.asarray(self.h_jacobian)

    def c_change(self, step: Vector) -> Vector:
        """As the linearized inequalities predict it."""
        general: Vector = self.c_jacobian @ step
        return np.concatenate([self.bounds.times(step), general]) if self.bounds.count else general

    def violations_after(self, step: Vector) -> Vector:
        """As the linearized constraints predict them."""
        return np.concatenate([np.maximum(self.c + self.c_change(step), 0), np.abs(self.h + self.h_jacobian @ step)])

    @functools.cached_property
    def _gradients(self) -> tuple[AnyMatrix, AnyMatrix]:
        """In columns. They are kept, because transposing a sparse matrix costs more than a product with it."""
        return self.c_jacobian.T, self.h_jacobian.T

    def combination(self, duals: Duals) -> Vector:
        """The sum of the constraints' gradients, with these weights."""
        of_c, of_h = self._gradients
        simple = self.bounds.count
        total: Vector = of_c @ duals.z[simple:]
        if simple:
            total += self.bounds.combination(duals.z[:simple])
        if duals.y.size:
            total += of_h @ duals.y
        return total

    def lagrangian_gradient(self, duals: Duals) -> Vector:
        return self.gradient + self.combination(duals)

    def optimality(self, duals: Duals) -> float:
        """The largest error in stationarity or complementarity."""
        return max(max_abs(self.lagrangian_gradient(duals)), max_abs(duals.z * self.c))

    def normals(self, working: Sequence[int]) -> Matrix:
        """The rows of the working inequalities and of the equalities."""
        return np.concatenate([self.c_rows[list(working)], self.h_rows])

    def fitted_duals(self, gradient: Vector, working: Sequence[int]) -> Duals:
        """The multipliers of the equalities and the working inequalities that best cancel `gradient`."""
        fitted = least_squares(self.normals(working).T, -gradient)
        z = np.zeros(self.c.size)
        z[list(working)] = np.maximum(fitted[: len(working)], 0)
        return Duals(z, fitted[len(working) :])

    def zero_duals(self) -> Duals:
        return Duals(np.zeros(self.c.size), np.zeros(self.h.size))


class Program(Protocol):
    region: Polyhedron

    @property
    def count(self) -> int: ...

    def evaluate(self, x: Vector) -> Iterate:
        """The values at x, without derivatives."""

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        """Fill in the derivatives. MATLAB's SQP methods call the functions again for supplied gradients."""


@attrs.frozen
class ProgramSettings:
    optimality_tolerance: float
    step_tolerance: float
    constraint_tolerance: float
    objective_limit: float
    limits: Limits


def relative_step(step: Vector, x: Vector) -> float:
    return max_abs(step / np.maximum(np.abs(x), 1))


@attrs.define
class ConstrainedProgress(SmoothProgress):
    point: Iterate = attrs.field(kw_only=True)
    multipliers: Duals = attrs.field(kw_only=True)
    hessian: Hessian = attrs.field(kw_only=True)  # of the Lagrangian

    @classmethod
    def at(
        cls, point: Iterate, duals: Duals, optimality: float, hessian: Hessian, iteration: int, evaluations: int
    ) -> Self:
        return cls(
            iteration,
            evaluations,
            point.x,
            point.value,
            gradient=point.gradient,
            optimality=optimality,
            point=point,
            multipliers=duals,
            hessian=hessian,
        )

    @property
    def violation(self) -> float:
        return self.point.violation


@attrs.define
class SQPProgress(ConstrainedProgress):
    step_length: float | None = None  # the multiple of `direction` that the line search took
    direction: Vector | None = None
    slope: float | None = None  # the derivative along the unit direction

    @property
    def largest_constraint(self) -> float:
        """With its sign."""
        values = np.concatenate([self.point.c, np.abs(self.point.h)])
        return float(values.max()) if values.size else 0.0


def why_stop(now: ConstrainedProgress, step: float, settings: ProgramSettings) -> Stop | None:
    """The tests of the sqp and interior-point methods. `step` is the relative size of the last step."""
    feasible = now.violation <= settings.constraint_tolerance
    now.measure = now.optimality / max(1, max_abs(now.gradient))
    if feasible and now.measure < settings.optimality_tolerance:
        return Stop.OPTIMAL if now.iteration else Stop.OPTIMAL_START
    if feasible and now.value < settings.objective_limit:
        return Stop.UNBOUNDED
    if step < settings.step_tolerance:
        now.measure = step
        return Stop.SMALL_STEP if feasible else Stop.INFEASIBLE
    if step == 0:
        return Stop.STALLED if feasible else Stop.INFEASIBLE
    return settings.limits.reached(now.iteration, now.evaluations)
