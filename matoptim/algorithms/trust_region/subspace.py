"""The trust-region step in a plane (Byrd, Schnabel and Shultz 1988; Branch, Coleman and Li 1999).

The plane holds the gradient and a second direction: an approximate Newton step, or one of negative
curvature. It does not depend on the radius, so it serves again after a rejected step.
"""

import math

import attrs
import numpy as np

from ...arrays import SQRT_EPS, Vector, all_finite, norm
from .curvature import Curvature
from .pcg import pcg
from .subproblem import solve_subproblem

NEWTON_SLACK = 1.2  # MATLAB takes Newton steps a little longer than the radius; its runs show 1.108


@attrs.frozen
class DirectionSettings:
    bandwidth: float  # of the preconditioner; inf factorizes instead
    cg_tolerance: float
    cg_limit: float


class Subspace:
    def __init__(self, gradient: Vector, curvature: Curvature, settings: DirectionSettings) -> None:
        self.gradient, self.curvature = gradient, curvature
        direction = curvature.factorized_direction(gradient) if settings.bandwidth == math.inf else None
        if direction is None:
            precondition = curvature.preconditioner(settings.bandwidth)
            direction = pcg(curvature.times, gradient, precondition, settings.cg_tolerance, settings.cg_limit)
        self.direction = direction
        self._basis: list[Vector] | None = None

    def step(self, radius: float) -> Vector:
        if self.direction.exact and norm(self.direction.vector) <= NEWTON_SLACK * radius:
            return self.direction.vector
        if self._basis is None:
            self._basis = self._orthonormal_basis()
            images = [self.curvature.times(axis) for axis in self._basis]
            self._gradient = np.array([axis.dot(self.gradient) for axis in self._basis])
            self._hessian = np.array([[axis.dot(image) for image in images] for axis in self._basis])
            if not all_finite(self._hessian):  # without usable curvature, the linear model
                self._hessian[:] = 0
        if not self._basis:
            return np.zeros(self.gradient.size)
        weights = solve_subproblem(self._gradient, self._hessian, radius, NEWTON_SLACK)
        step: Vector = weights[0] * self._basis[0]
        if weights.size > 1:
            step += weights[1] * self._basis[1]
        return step

    def model_change(self, step: Vector) -> float:
        return float(self.gradient.dot(step) + 0.5 * step.dot(self.curvature.times(step)))

    def _orthonormal_basis(self) -> list[Vector]:
        basis: list[Vector] = []
        for vector in (self.direction.vector, self.gradient):
            if not 0 < (length := norm(vector)) < math.inf:
                continue
            axis = vector / length
            if basis:
                axis -= basis[0].dot(axis) * basis[0]
                if (length := norm(axis)) <= SQRT_EPS:
                    continue
                axis /= length
            basis.append(axis)
        return basis
