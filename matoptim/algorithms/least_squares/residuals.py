"""A function whose sum of squares is minimized, as the dogleg and Levenberg-Marquardt methods see it."""

from typing import Protocol

import attrs

from ...arrays import AnyMatrix, Vector, max_abs
from ..common.progress import Limits, SmoothProgress


class Residuals(Protocol):
    @property
    def count(self) -> int: ...

    def residual(self, x: Vector) -> Vector: ...

    def jacobian(self, x: Vector, residual: Vector) -> AnyMatrix:
        """At the point of the last `residual` call."""


@attrs.define
class Linearization:
    """The residuals F at x, and their Jacobian J."""

    x: Vector
    residual: Vector
    jacobian: AnyMatrix


@attrs.frozen
class ResidualSettings:
    optimality_tolerance: float
    value_tolerance: float
    step_tolerance: float
    limits: Limits


@attrs.define
class ResidualProgress(SmoothProgress):
    """The value is the sum of squares, and the gradient that of half of it."""

    residual: Vector = attrs.field(kw_only=True)
    jacobian: AnyMatrix = attrs.field(kw_only=True)
    accepted: bool = True  # the last step was taken
    radius: float | None = None  # the dogleg's, for the last step
    damping: float | None = None  # Levenberg-Marquardt's, for the next step
    direction: Vector | None = None


def residual_progress(iteration: int, evaluations: int, at: Linearization) -> ResidualProgress:
    gradient = at.jacobian.T.dot(at.residual)
    return ResidualProgress(
        iteration,
        evaluations,
        at.x,
        float(at.residual.dot(at.residual)),
        gradient=gradient,
        optimality=max_abs(gradient),
        residual=at.residual,
        jacobian=at.jacobian,
    )
