"""The interior-point method's safeguard: the trust-region step of Byrd, Hribar and Nocedal (1999).

In x and the relative changes of the slacks, a normal step reduces the residuals within part of the radius.
Projected conjugate gradients then lower the model without undoing that. It needs neither convexity nor
independent constraints, and of the Hessian only products.
"""

import attrs
import numpy as np

from ...arrays import EPS, Matrix, Vector, norm
from ..linear_algebra import LinearMap, row_and_null_space
from ..trust_region.curvature import project
from ..trust_region.dogleg_step import cauchy_step, dogleg_step, to_radius
from .barrier import SUFFICIENT_DECREASE, TO_BOUNDARY, Barrier, Interior, to_boundary
from .program import Duals, relative_step

NORMAL_SHARE = 0.8  # of the radius
PENALTY_SHARE = 0.7  # 1 - rho in (3.52)


@attrs.frozen
class ProjectedCGSettings:
    limit: float | None
    relative_tolerance: float
    absolute_tolerance: float


def _projected_cg(
    times: LinearMap,
    gradient: Vector,
    normals: Matrix,
    step: Vector,
    radius: float,
    limit: float,
    settings: ProjectedCGSettings,
) -> tuple[Vector, int]:
    """From the normal step on, along the constraints, up to the boundary (Steihaug 1983)."""
    residual = project(normals, gradient + times(step))
    search, iterations = -residual, 0
    target = max(settings.relative_tolerance * norm(residual), settings.absolute_tolerance)
    while iterations < limit and (size := norm(residual)) > target:
        iterations += 1
        unit = search / norm(search)
        image = times(unit)
        curvature = unit.dot(image)
        length = -residual.dot(unit) / curvature
        if not (curvature > 0 and norm(step + length * unit) < radius):
            return to_radius(step, unit, radius), iterations
        step, residual = step + length * unit, project(normals, residual + length * image)
        search = np.square(norm(residual) / size) * search - residual
    return step, iterations


def cg_step(
    barrier: Barrier,
    at: Interior,
    duals: Duals,
    hessian: LinearMap,
    settings: ProjectedCGSettings,
    step_tolerance: float,
) -> tuple[Interior | None, int]:
    """The next point, or None once the step is negligible; and the CG iterations that it took."""
    size, slacks, residuals, iterations = at.point.x.size, at.slacks, at.residuals, 0
    jacobian, gradient = at.scaled_jacobian, barrier.scaled_gradient(at)
    normals, _ = row_and_null_space(jacobian, with_null_space=False)
    lengths = np.maximum(np.abs(jacobian).max(axis=1), 1e-300)
    newton = -normals @ np.linalg.lstsq(jacobian / lengths[:, None] @ normals, residuals / lengths, rcond=None)[0]
    cauchy = cauchy_step(jacobian, residuals)
    limit = 2 * max(1, size - at.point.h.size) if settings.limit is None else min(settings.limit, 10 * gradient.size)

    def times(v: Vector) -> Vector:
        return np.concatenate([hessian(v[:size]), slacks * duals.z * v[size:]])

    while True:
        step = dogleg_step(cauchy, newton, NORMAL_SHARE * barrier.radius)
        step = step * to_boundary(np.ones(slacks.size), step[size:], TO_BOUNDARY / 2)
        step, count = _projected_cg(times, gradient, normals, step, barrier.radius, limit, settings)
        step, iterations = step * to_boundary(np.ones(slacks.size), step[size:]), iterations + count
        if not (relative_step(step[:size], at.point.x) > EPS or norm(step[size:]) > 1e3 * EPS):
            return None, iterations
        model = gradient.dot(step) + step.dot(times(step)) / 2
        gain = norm(residuals) - norm(residuals + jacobian @ step)
        if gain > 1e-14:
            barrier.penalty = max(barrier.penalty, model / (PENALTY_SHARE * gain))
        trial = barrier.moved(at, step[:size], slacks * step[size:])
        # A constraint that holds with room to spare gets its true slack, so its curvature costs nothing.
        holds = trial.point.c < -(1 - TO_BOUNDARY) * trial.slacks
        trial = Interior(trial.point, np.where(holds, -trial.point.c, trial.slacks))
        actual = barrier.merit(at) - barrier.merit(trial)
        ratio = actual / (barrier.penalty * gain - model)
        if actual > 0 and ratio >= SUFFICIENT_DECREASE and barrier.completes(trial):
            growth = 7 if ratio >= 0.9 else 2 if ratio >= 0.3 else 0
            barrier.radius = min(max(barrier.radius, growth * norm(step)), 1e300)
            return trial, iterations
        barrier.radius = min(barrier.radius, norm(step)) / 2
        if not relative_step(step[:size], at.point.x) >= step_tolerance:
            return None, iterations
