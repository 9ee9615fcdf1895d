"""Preconditioned conjugate gradients on H p = -g, which ends early on negative curvature."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Vector, norm
from ..linear_algebra import LinearMap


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
    product, target = residual.dot(preconditioned), tolerance * norm(preconditioned)
    found = Direction(np.zeros(gradient.size), True, 0)
    # Exact arithmetic ends within n steps; ten times that bounds a run without a limit.
    while found.iterations < min(limit, 10 * gradient.size) and 0 < product < math.inf:
        image = times(search)
        curvature = search.dot(image)
        if not curvature > 0:
            return Direction(search, False, found.iterations + 1, image=image)
        step, change = product / curvature * search, product / curvature * image
        residual = residual - change
        if found.image is not None:
            step, change = step + found.vector, change + found.image
        found, preconditioned = Direction(step, True, found.iterations + 1, image=change), precondition(residual)
        if norm(preconditioned) <= target:
            break
        previous, product = product, residual.dot(preconditioned)
        search = preconditioned + product / previous * search
    return found
