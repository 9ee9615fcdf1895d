"""A function whose sum of squares is minimized, as the dogleg and Levenberg-Marquardt methods see it."""

from typing import Protocol

import attrs

from ..arrays import AnyMatrix, Vector, max_abs
from .progress import Limits, Progress


class Residuals(Protocol):
    @property
    def count(self) -> int: ...

    def residual(self, x: Vector) -> Vector: ...

    def jacobian(self, x: Vector, residual: Vector) -> AnyMatrix:
        """At the point of the last `residual` call."""


@attrs.frozen
class ResidualSettings:
    optimality_tolerance: float
    value_tolerance: float
    step_tolerance: float
    limits: Limits


def residual_progress(iteration: int, evaluations: int, x: Vector, residual: Vector, jacobian: AnyMatrix) -> Progress:
    """The value is the sum of squares, and the gradient that of half of it."""
    gradient = jacobian.T @ residual
    return Progress(
        iteration,
        evaluations,
        x,
        float(residual.dot(residual)),
        "",
        gradient,
        max_abs(gradient),
        residual=residual,
        jacobian=jacobian,
    )
