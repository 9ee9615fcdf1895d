"""A nonlinear program as its algorithms see it: minimize f(x) subject to c(x) <= 0 and h(x) = 0.

c lists the bounds, the linear inequalities and then the nonlinear ones; h the linear equalities, then the
nonlinear ones. The bounds have no rows in the Jacobian of c. The Lagrangian is f + z'c + y'h, with z >= 0.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import attrs
import numpy as np

from ...arrays import AnyMatrix, Matrix, Vector, all_finite, max_abs
from ..linear_algebra import least_squares
from ..polyhedron import BoundRows, Polyhedron
from ..progress import Limits, Progress, Stop

_NOT_YET = np.zeros((0, 0))


class Duals(NamedTuple):
    z: Vector
    y: Vector

    def towards(self, target: "Duals", length: float) -> "Duals":
        return Duals(self.z + length * (target.z - self.z), self.y + length * (target.y - self.y))


@attrs.define(slots=False)
class Iterate:
    x: Vector
    value: float
    c: Vector
    h: Vector
    bounds: BoundRows
    raw: Any = None  # what the program needs to differentiate here, or to report
    gradient: Vector = _NOT_YET
    c_jacobian: AnyMatrix = _NOT_YET
    h_jacobian: AnyMatrix = _NOT_YET

    @property
    def is_defined(self) -> bool:
        return math.isfinite(self.value) and all_finite(self.c) and all_finite(self.h)

    @property
    def has_slopes(self) -> bool:
        return all_finite(self.gradient) and all_finite(self.c_jacobian) and all_finite(self.h_jacobian)

    @property
    def violation(self) -> float:
        return max(float(self.c.max(initial=0)), max_abs(self.h)) + 0.0

    @property
    def violations(self) -> Vector:
        return np.concatenate([np.maximum(self.c, 0), np.abs(self.h)])

    @property
    def c_rows(self) -> Matrix:
        """A dense row for every inequality, the bounds included."""
        if not self.bounds.count:
            return np.asarray(self.c_jacobian)
        return np.concatenate([self.bounds.matrix, self.c_jacobian])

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

    def fitted_duals(self, gradient: Vector, working: Sequence[int]) -> Duals:
        """The multipliers of the equalities and the working inequalities that best cancel `gradient`."""
        normals = np.vstack([self.c_rows[list(working)], self.h_jacobian])
        fitted, z = least_squares(normals.T, -gradient), np.zeros(self.c.size)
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


def progress_at(
    here: Iterate, duals: Duals, iteration: int, evaluations: int, optimality: float | None = None
) -> Progress:
    return Progress(
        iteration,
        evaluations,
        here.x,
        here.value,
        "",
        here.gradient,
        here.optimality(duals) if optimality is None else optimality,
        violation=here.violation,
        multipliers=duals,
        details=here,
    )


def why_stop(now: Progress, step: float, settings: ProgramSettings) -> Stop | None:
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
