"""Powell's dogleg for ‖F + J d‖ within a radius: down the gradient to the Cauchy point, then towards Newton's."""

import numpy as np

from ...arrays import Vector, norm
from ..common.linear_algebra import LinearMap


def cauchy_point(gradient: Vector, jacobian_times: LinearMap) -> Vector:
    """The minimizer of ‖F + J d‖ along the steepest descent, from the gradient J'F."""
    length = norm(gradient)
    if length == 0:
        return gradient
    image = norm(jacobian_times(gradient / length))
    return -gradient / image / image


def to_radius(origin: Vector, direction: Vector, radius: float) -> Vector:
    """Where the ray from a point inside the ball meets its surface."""
    unit = direction / norm(direction)
    inside = norm(origin) / radius
    offset = origin.dot(unit) / radius
    point: Vector = origin + radius * (np.sqrt(max(0, offset**2 + 1 - inside**2)) - offset) * unit
    return point


def dogleg_step(cauchy: Vector, newton: Vector, radius: float) -> Vector:
    length = norm(cauchy)
    if length >= radius and length > 0:
        return cauchy * (radius / length)
    return newton if norm(newton) <= radius else to_radius(cauchy, newton - cauchy, radius)
