"""Least squares with the Jacobian A of the residuals, in scaled variables: one vector of dx, then ds / s."""

import numpy as np

from ...arrays import Vector
from ..constrained.hessian_forms import LowRankHessian
from ..constrained.program import Duals
from .barrier import Interior, Step
from .saddle import saddle_system

SMALLEST_SLACK = 1e-100  # so that its square is a number


class Projection:
    def __init__(self, at: Interior) -> None:
        self._point = at.point
        self._slacks = at.slacks.clip(SMALLEST_SLACK, 1 / SMALLEST_SLACK)
        self._size = at.point.x.size
        self._no_residuals = np.zeros(at.slacks.size + at.point.h.size)
        self._system = saddle_system(at.point, LowRankHessian.identity(self._size), self._slacks**-2)

    def unscaled(self, v: Vector) -> Step:
        return Step(v[: self._size], self._slacks * v[self._size :])

    def times(self, v: Vector) -> Vector:
        """A v: the change in the linearized residuals."""
        step = self.unscaled(v)
        return np.concatenate([self._point.c_change(step.x) + step.slacks, self._point.h_jacobian @ step.x])

    def transposed_times(self, residuals: Vector) -> Vector:
        of_c, of_h = np.split(residuals, [self._slacks.size])
        return np.concatenate([self._point.combination(Duals(of_c, of_h)), self._slacks * of_c])

    def tangential(self, v: Vector) -> Vector:
        """The part of v that leaves the linearized residuals as they are."""
        return self._solve(-v, self._no_residuals)[0]

    def restoring(self, residuals: Vector) -> Vector:
        """The shortest step that cancels the linearized residuals."""
        return self._solve(np.zeros(self._size + self._slacks.size), residuals)[0]

    def multipliers(self, parameter: float) -> Duals:
        """Those that best meet the barrier problem's optimality conditions. One that is not positive is μ / s."""
        gradient = np.concatenate([self._point.gradient, np.full(self._slacks.size, -parameter)])
        fitted = self._solve(gradient, self._no_residuals)[1]
        return Duals(np.where(fitted.z > 0, fitted.z, parameter / self._slacks), fitted.y)

    def _solve(self, gradient: Vector, residuals: Vector) -> tuple[Vector, Duals]:
        if self._system is None:  # the Jacobian's squares overflow
            return np.zeros(gradient.size), self._point.zero_duals()
        slack_gradient = gradient[self._size :] / self._slacks
        step, duals = self._system.solve(gradient[: self._size], slack_gradient, residuals)
        # Beside a constraint, ds is a difference of much larger numbers. This form of ds / s has no such loss.
        relative = -gradient[self._size :] - self._slacks * duals.z
        return np.concatenate([step.x, relative]), duals
