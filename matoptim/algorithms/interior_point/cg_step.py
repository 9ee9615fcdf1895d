"""The interior-point method's safeguard: the trust-region step of Byrd, Hribar and Nocedal (1999).

In scaled variables, a normal step reduces the residuals within part of the radius. Projected conjugate
gradients then lower the model without undoing that. It needs neither convexity nor independent constraints,
and of the Hessian only products.
"""

from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import EPS, Vector, norm
from ..common.boundary import TO_BOUNDARY, to_boundary
from ..constrained.hessian_forms import Hessian
from ..constrained.program import Duals, relative_step
from ..trust_region.dogleg_step import cauchy_point, dogleg_step, to_radius
from .barrier import SUFFICIENT_DECREASE, Barrier, Interior
from .projection import Projection

NORMAL_SHARE = 0.8  # of the radius
LARGEST_CORRECTION = 2  # times the step; recorded runs allow 1.9 to 2.46
GOOD_RATIO, FAIR_RATIO = 0.9, 0.3  # they grow the radius to 7 and to 2 times the step; (3.55)
LARGEST_RADIUS = 1e300


@attrs.frozen
class ProjectedCGSettings:
    limit: float | None
    relative_tolerance: float
    absolute_tolerance: float


class CGResult(NamedTuple):
    reached: Interior  # the old point, if every step down to a negligible one failed
    iterations: int


class _Subproblem:
    """The quadratic model of φ and the linearized residuals, in scaled variables."""

    def __init__(self, barrier: Barrier, at: Interior, duals: Duals, hessian: Hessian) -> None:
        self.size = at.point.x.size
        self.projection = Projection(at)
        self.residuals = at.residuals
        self.gradient = np.concatenate([at.point.gradient, np.full(at.slacks.size, -barrier.parameter)])
        self._hessian = hessian
        self._slack_curvatures = at.slacks * duals.z
        self._cauchy = cauchy_point(self.projection.transposed_times(self.residuals), self.projection.times)
        self._newton = self.projection.restoring(self.residuals)

    def times(self, v: Vector) -> Vector:
        return np.concatenate([self._hessian @ v[: self.size], self._slack_curvatures * v[self.size :]])

    def model_change(self, step: Vector) -> float:
        return float(self.gradient.dot(step) + step.dot(self.times(step)) / 2)

    def residual_fall(self, step: Vector) -> float:
        return norm(self.residuals) - norm(self.residuals + self.projection.times(step))

    def normal_step(self, radius: float) -> Vector:
        return self.cut(dogleg_step(self._cauchy, self._newton, NORMAL_SHARE * radius), TO_BOUNDARY / 2)

    def cut(self, step: Vector, share: float = TO_BOUNDARY) -> Vector:
        """The step, shortened so that no slack loses more than that share of itself."""
        return step * to_boundary(np.ones(step.size - self.size), step[self.size :], share)

    def spares_slacks(self, step: Vector) -> bool:
        return bool((step[self.size :] >= -TO_BOUNDARY).all())

    def towards(self, origin: Vector, end: Vector) -> Vector:
        """From a step that spares the slacks towards another, as far as that stays so."""
        room = TO_BOUNDARY + origin[self.size :]
        return origin + (end - origin) * to_boundary(room, (end - origin)[self.size :], 1)

    def is_negligible(self, step: Vector, x: Vector) -> bool:
        return not (relative_step(step[: self.size], x) > EPS or norm(step[self.size :]) > 1e3 * EPS)


def _projected_cg(
    problem: _Subproblem, radius: float, limit: float, settings: ProjectedCGSettings
) -> tuple[Vector, int]:
    """From the normal step on, along the constraints, up to the radius (Steihaug 1983)."""
    normal = step = last_sparing = problem.normal_step(radius)
    residual = problem.projection.tangential(problem.gradient + problem.times(step))
    target = max(settings.relative_tolerance * norm(residual), settings.absolute_tolerance)
    search = -residual
    iterations = 0
    while iterations < limit and norm(residual) > target:
        iterations += 1
        unit = search / norm(search)
        image = problem.times(unit)
        curvature = unit.dot(image)
        length = -residual.dot(unit) / curvature
        if not (curvature > 0 and norm(step + length * unit) < radius):
            origin = step if problem.spares_slacks(step) else normal
            return problem.towards(origin, to_radius(step, unit, radius)), iterations
        if problem.spares_slacks(step):
            last_sparing = problem.towards(step, step + length * unit)
        step = step + length * unit
        previous = residual
        residual = problem.projection.tangential(residual + length * image)
        search = np.square(norm(residual) / norm(previous)) * search - residual
    return (step if problem.spares_slacks(step) else last_sparing), iterations


def _ratio(actual: float, predicted: float) -> float:
    """The merit function's actual fall over the predicted one; 0 unless it fell."""
    return float(np.divide(actual, predicted)) if actual > 0 else 0.0


def _try(barrier: Barrier, at: Interior, problem: _Subproblem, step: Vector) -> tuple[Interior, float]:
    """The trial point, corrected to second order if that may rescue it, and its ratio."""
    model_change = problem.model_change(step)
    residual_fall = problem.residual_fall(step)
    barrier.set_penalty(barrier.penalty, model_change, residual_fall)
    merit = barrier.merit(at)
    predicted = barrier.penalty * residual_fall - model_change

    trial = barrier.trial(at, problem.projection.unscaled(step))
    ratio = _ratio(merit - barrier.merit(trial), predicted)
    if ratio >= SUFFICIENT_DECREASE or barrier.is_exhausted:
        return trial, ratio
    if problem.residuals.size and barrier.deserves_correction(at, trial):
        bend = problem.projection.restoring(trial.residuals)
        if norm(bend) <= LARGEST_CORRECTION * norm(step):
            trial = barrier.trial(at, problem.projection.unscaled(problem.cut(step + bend)))
            ratio = _ratio(merit - barrier.merit(trial), predicted)
    return trial, ratio


def cg_step(
    barrier: Barrier, at: Interior, duals: Duals, hessian: Hessian, settings: ProjectedCGSettings, step_tolerance: float
) -> CGResult:
    problem = _Subproblem(barrier, at, duals, hessian)
    x = at.point.x
    if settings.limit is None:
        limit: float = 2 * max(1, x.size - at.point.h.size)
    else:
        limit = min(settings.limit, 10 * problem.gradient.size)
    iterations = 0
    while not barrier.is_exhausted:
        step, further = _projected_cg(problem, barrier.radius, limit, settings)
        iterations += further
        if problem.is_negligible(step, x):
            break
        trial, ratio = _try(barrier, at, problem, step)
        if ratio >= SUFFICIENT_DECREASE and barrier.completes(trial):
            growth = 7 if ratio >= GOOD_RATIO else 2 if ratio >= FAIR_RATIO else 0
            barrier.radius = min(max(barrier.radius, growth * norm(step)), LARGEST_RADIUS)
            return CGResult(trial, iterations)
        barrier.radius = min(barrier.radius, norm(step)) / 2
        if not relative_step(step[: x.size], x) >= step_tolerance:
            break
    return CGResult(at, iterations)
