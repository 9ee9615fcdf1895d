"""The barrier problem of the interior-point method, for one value of μ:

    minimize φ = f(x) - μ Σ log s   subject to   c(x) + s = 0,   h(x) = 0

The left sides of those equations are the residuals r. Steps are judged by the merit function φ + ν ‖r‖.
A step is scaled by writing the slacks' part as ds / s, so that one radius suits slacks of any size.
"""

import math
from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import Vector, norm
from ..common.boundary import TO_BOUNDARY, to_boundary
from ..constrained.program import Iterate, Program

SUFFICIENT_DECREASE = 1e-8  # eta in Waltz et al. (2006)
PENALTY_SHARE = 0.7  # 1 - rho in (3.52) of Byrd, Hribar and Nocedal (1999)
FIRST_PENALTY = 1.0  # recorded runs allow 0.997 to 1.02
LEAST_PENALTY_GROWTH = 1.2  # recorded runs allow 1.19 to 1.42
NEGLIGIBLE_RESIDUAL = 1e-14


class Interior(NamedTuple):
    """A point with its slacks, which are positive."""

    point: Iterate
    slacks: Vector

    @property
    def residuals(self) -> Vector:
        return np.concatenate([self.point.c + self.slacks, self.point.h])


class Step(NamedTuple):
    x: Vector
    slacks: Vector

    def times(self, length: float) -> "Step":
        return Step(length * self.x, length * self.slacks)

    def plus(self, other: "Step") -> "Step":
        return Step(self.x + other.x, self.slacks + other.slacks)

    def scaled_norm(self, at: Interior) -> float:
        return norm(np.concatenate([self.x, self.slacks / at.slacks]))

    def cut_to_boundary(self, at: Interior) -> "Step":
        return self.times(to_boundary(at.slacks, self.slacks, TO_BOUNDARY))


@attrs.define
class Barrier:
    program: Program
    honored_bounds: tuple[Vector, Vector] | None  # that every evaluation must respect
    evaluation_limit: float
    parameter: float  # mu
    radius: float  # of the trust region, which direct steps keep up to date too
    penalty: float = FIRST_PENALTY  # nu

    @property
    def is_exhausted(self) -> bool:
        return self.program.count >= self.evaluation_limit

    def objective(self, at: Interior) -> float:
        return at.point.value - self.parameter * float(np.log(at.slacks).sum())

    def merit(self, at: Interior) -> float:
        if not at.point.is_defined:
            return math.inf
        return self.objective(at) + self.penalty * norm(at.residuals)

    def set_penalty(self, least: float, model_change: float, residual_fall: float) -> None:
        """Make ν large enough, from `least` on, that the fall of the residuals outweighs a rise of φ's model."""
        self.penalty = least
        if residual_fall > NEGLIGIBLE_RESIDUAL:
            needed = model_change / (PENALTY_SHARE * residual_fall)
            if needed > least:
                self.penalty = max(needed, LEAST_PENALTY_GROWTH * least)

    def trial(self, at: Interior, step: Step) -> Interior:
        """Evaluate the functions after a step. A slack is never left below the room that its constraint has."""
        x = at.point.x + step.x
        if self.honored_bounds:
            x = x.clip(*self.honored_bounds)  # against rounding
        point = self.program.evaluate(x)
        return Interior(point, np.fmax(at.slacks + step.slacks, -point.c))

    def deserves_correction(self, at: Interior, trial: Interior) -> bool:
        """Whether only the constraints' curvature stood in the way of a rejected trial."""
        return trial.point.is_defined and self.objective(trial) <= self.objective(at)

    def completes(self, trial: Interior) -> bool:
        """Differentiate at an accepted point; False if that shows it to be unusable."""
        self.program.differentiate(trial.point)
        return trial.point.has_slopes
