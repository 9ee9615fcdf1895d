"""Preconditioned conjugate gradients on H p = -g, which ends early on negative curvature."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Vector, norm
from ..common.linear_algebra import LinearMap


class Direction(NamedTuple):
    vector: Vector
    convex: bool  # if not, `vector` has v'Hv <= 0 instead of being a Newton step
    iterations: int
    exact: bool = False  # it is the Newton step itself
    image: Vector | None = None  # H times the vector, where that comes for free


def pcg(times: LinearMap, gradient: Vector, precondition: LinearMap, tolerance: float, limit: float) -> Direction:
    """Iterate from 0 until the preconditioned residual has fallen by the factor `tolerance`."""
    residual = -gradient
    search = preconditioned = precondition(residual)
    product = residual.dot(preconditioned)
    target = tolerance * norm(preconditioned)
    limit = min(limit, 10 * gradient.size)  # exact arithmetic would end within n steps
    found = Direction(np.zeros(gradient.size), True, 0)
    while found.iterations < limit and 0 < product < math.inf:
        image = times(search)
        curvature = search.dot(image)
        if not curvature > 0:
            return Direction(search, False, found.iterations + 1, image=image)
        step = product / curvature * search
        change = product / curvature * image
        residual = residual - change
        if found.image is not None:
            step = step + found.vector
            change = change + found.image
        found = Direction(step, True, found.iterations + 1, image=change)

        preconditioned = precondition(residual)
        if norm(preconditioned) <= target:
            break
        previous = product
        product = residual.dot(preconditioned)
        search = preconditioned + product / previous * search
    return found
