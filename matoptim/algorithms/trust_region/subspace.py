"""The trust-region step in a plane (Byrd, Schnabel and Shultz 1988; Branch, Coleman and Li 1999).

The plane holds the gradient and a second direction: an approximate Newton step, or one of negative
curvature. It does not depend on the radius, so it serves again after a rejected step.
"""

import functools
import math

import attrs
import numpy as np

from ...arrays import SQRT_EPS, Matrix, Vector, all_finite, norm
from .curvature import Curvature
from .pcg import pcg
from .subproblem import solve_subproblem

NEWTON_SLACK = 1.2  # MATLAB takes Newton steps a little longer than the radius; its runs show 1.108
COSTLY_PRODUCT = 1000  # variables; from here on PCG's running product is reused, with its rounding errors


@attrs.frozen
class DirectionSettings:
    bandwidth: float  # of the preconditioner; inf factorizes instead
    cg_tolerance: float
    cg_limit: float


class Subspace:
    def __init__(self, gradient: Vector, curvature: Curvature, settings: DirectionSettings) -> None:
        self.gradient = gradient
        self.curvature = curvature
        direction = curvature.factorized_direction(gradient) if settings.bandwidth == math.inf else None
        if direction is None:
            precondition = curvature.preconditioner(settings.bandwidth)
            direction = pcg(curvature.times, gradient, precondition, settings.cg_tolerance, settings.cg_limit)
        self.direction = direction

    def step(self, radius: float) -> tuple[Vector, float]:
        """The model's minimizer in the plane and within the radius, and the change in the model there."""
        newton = self.direction.vector
        if self.direction.exact and norm(newton) <= NEWTON_SLACK * radius:
            return newton, self.model_change(newton)
        basis, gradient, hessian = self._plane
        if not basis.size:
            return np.zeros(self.gradient.size), 0.0
        weights = solve_subproblem(gradient, hessian, radius, NEWTON_SLACK)
        step = weights[0] * basis[0]
        if weights.size > 1:
            step += weights[1] * basis[1]
        return step, float(weights.dot(gradient + 0.5 * hessian.dot(weights)))

    def model_change(self, step: Vector) -> float:
        return float(self.gradient.dot(step) + 0.5 * step.dot(self.curvature.times(step)))

    @functools.cached_property
    def _plane(self) -> tuple[Matrix, Vector, Matrix]:
        """An orthonormal basis in rows, and the model's gradient and Hessian in that basis."""
        basis = np.empty((2, self.gradient.size))
        images: list[Vector] = []
        for vector, known_image in ((self.direction.vector, self.direction.image), (self.gradient, None)):
            length = norm(vector)
            if not 0 < length < math.inf:
                continue
            axis = np.divide(vector, length, out=basis[len(images)])
            if images:
                axis -= basis[0].dot(axis) * basis[0]
                length = norm(axis)
                if length <= SQRT_EPS:  # the plane is a line
                    continue
                axis /= length
            if known_image is None or axis.size < COSTLY_PRODUCT:
                images.append(self.curvature.times(axis))
            else:
                images.append(known_image / length)
        basis = basis[: len(images)]
        gradient = np.array([axis.dot(self.gradient) for axis in basis])
        hessian = np.array([axis.dot(image) for axis in basis for image in images]).reshape(len(images), len(images))
        if not all_finite(hessian):  # without usable curvature, the linear model
            hessian = np.zeros_like(hessian)
        return basis, gradient, hessian
