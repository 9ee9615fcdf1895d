"""The barrier problem of the interior-point method, for one value of μ:

    minimize f(x) - μ Σ log s   subject to   c(x) + s = 0,   h(x) = 0

Steps are judged by the merit function: that objective, plus ν times the 2-norm of the residuals.
"""

import math
from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import Matrix, Vector, norm
from ..linear_algebra import least_squares
from .program import Duals, Iterate, Program

TO_BOUNDARY = 0.995  # tau: the share of a slack or multiplier that one step may use up
SUFFICIENT_DECREASE = 1e-8  # eta


def to_boundary(values: Vector, step: Vector, share: float = TO_BOUNDARY) -> float:
    """The longest length up to 1 that leaves each positive value 1 - share of itself."""
    return 1 / max(1.0, float((-step / values).max(initial=0)) / share)


class Interior(NamedTuple):
    point: Iterate
    slacks: Vector

    @property
    def residuals(self) -> Vector:
        return np.concatenate([self.point.c + self.slacks, self.point.h])

    @property
    def scaled_jacobian(self) -> Matrix:
        """The residuals' Jacobian in x and in the relative changes of the slacks."""
        point = self.point
        corner = np.zeros((point.h.size, self.slacks.size))
        return np.block([[point.c_jacobian, np.diag(self.slacks)], [point.h_jacobian, corner]])


@attrs.define
class Barrier:
    program: Program
    bounds: tuple[Vector, Vector] | None  # that every evaluation must respect
    parameter: float  # mu
    radius: float
    penalty: float = 1.0  # nu
    trials: int = 0

    def objective(self, at: Interior) -> float:
        return at.point.value - self.parameter * float(np.log(at.slacks).sum())

    def merit(self, at: Interior) -> float:
        return self.objective(at) + self.penalty * norm(at.residuals) if at.point.is_defined else math.inf

    def scaled_gradient(self, at: Interior) -> Vector:
        return np.concatenate([at.point.gradient, np.full(at.slacks.size, -self.parameter)])

    def moved(self, at: Interior, dx: Vector, ds: Vector) -> Interior:
        x, self.trials = at.point.x + dx, self.trials + 1
        return Interior(self.program.evaluate(x.clip(*self.bounds) if self.bounds else x), at.slacks + ds)

    def completes(self, at: Interior) -> bool:
        """Differentiate at an accepted point; False if that shows it to be unusable."""
        self.program.differentiate(at.point)
        return at.point.has_slopes

    def fitted_duals(self, at: Interior, parameter: float) -> Duals:
        """Least-squares multipliers for a barrier parameter, which also replaces any that is not positive."""
        target = np.concatenate([-at.point.gradient, np.full(at.slacks.size, parameter)])
        normals = at.scaled_jacobian.T
        lengths = np.maximum(np.abs(normals).max(axis=0), 1e-300)
        z, y = np.split(least_squares(normals / lengths, target) / lengths, [at.slacks.size])
        return Duals(np.where(z > 0, z, parameter), y)
