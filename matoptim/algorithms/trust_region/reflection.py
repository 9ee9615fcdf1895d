"""Bounds in the trust-region method (Coleman and Li 1996).

v[i] is the distance to the bound that -g[i] points at, or 1 if that bound is infinite; v g = 0 is the
first-order condition. Newton's method on it, in variables scaled by D = diag(√v), has the gradient D g and
the Hessian D H D + C, where C holds |g[i]| for the finite bounds. Iterates stay strictly inside the box.
"""

import math

import attrs
import numpy as np

from ...arrays import EPS, Mask, Vector, norm
from .subspace import Subspace

LEAST_STEP_BACK = 0.95  # a step goes at least this share of the way to a bound


@attrs.frozen
class Box:
    lower: Vector
    upper: Vector

    def interior_start(self, x: Vector) -> Vector:
        """Entries outside move to the middle, or one unit inside a lone bound; the rest leave the bounds."""
        lower, upper = self.lower, self.upper
        moved = np.where(np.isfinite(lower), lower + 1, upper - 1)
        moved = np.where(np.isfinite(lower) & np.isfinite(upper), lower / 2 + upper / 2, moved)
        return self.strictly_inside(np.where((x < lower) | (x > upper), moved, x))

    def strictly_inside(self, x: Vector) -> Vector:
        margin = np.minimum(100 * EPS * np.maximum(np.abs(x), 1e-100), (self.upper - self.lower) / 4)
        return np.where(x <= self.lower, self.lower + margin, np.where(x >= self.upper, self.upper - margin, x))

    def distances(self, x: Vector, gradient: Vector) -> tuple[Vector, Mask]:
        """v, and where it comes from a finite bound."""
        gaps = np.where(gradient < 0, self.upper - x, x - self.lower)
        finite = np.isfinite(gaps)
        return np.where(finite, gaps, 1.0), finite

    def degeneracy(self, x: Vector, gradient: Vector) -> float:
        return float((np.abs(gradient) + np.minimum(x - self.lower, self.upper - x)).min())

    def reach(self, x: Vector, step: Vector) -> tuple[float, Mask]:
        """The multiple of `step` that meets the first bound, and the entries that meet it."""
        multiples = np.where(step == 0, math.inf, np.maximum((self.lower - x) / step, (self.upper - x) / step))
        nearest = float(multiples.min())
        return nearest, multiples == nearest


def _along(model: Subspace, origin: Vector, direction: Vector, radius: float) -> float:
    """The t >= 0 that minimizes the model at origin + t direction, inside the trust region."""
    image = model.curvature.times(direction)
    slope = model.gradient.dot(direction) + origin.dot(image)
    curvature = direction.dot(image)
    length = norm(direction)
    offset = origin.dot(direction) / length
    room = (radius - norm(origin)) * (radius + norm(origin))
    longest = (np.sqrt(max(0, offset * offset + room)) - offset) / length
    if curvature > 0:
        return float(np.clip(-slope / curvature, 0, longest))
    return float(longest) if slope + 0.5 * curvature * longest < 0 else 0.0


def reflective_step(model: Subspace, x: Vector, scales: Vector, box: Box, radius: float, optimality: float) -> Vector:
    """The best of three scaled steps, each cut short of the bounds: the subspace step, its reflection off
    the first bound that it meets, and the steepest descent."""
    step_back = max(LEAST_STEP_BACK, 1 - optimality)

    def cut_short(origin: Vector, direction: Vector) -> Vector:
        reach, _ = box.reach(x + scales * origin, scales * direction)
        return origin + min(_along(model, origin, direction, radius), step_back * max(reach, 0)) * direction

    step, _ = model.step(radius)
    if not step.any():
        return step
    reach, blocking = box.reach(x, scales * step)
    candidates = [min(1, step_back * reach) * step]
    if reach < 1:
        reflected = cut_short(reach * step, np.where(blocking, -step, step))
        if (reflected != reach * step)[blocking].all():  # it has left the bound again
            candidates.append(reflected)
    if model.gradient.any():
        candidates.append(cut_short(np.zeros(x.size), -model.gradient / norm(model.gradient)))
    return min(candidates, key=model.model_change)
