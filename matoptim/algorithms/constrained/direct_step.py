"""The interior-point method's preferred step: Newton's method on the primal-dual equations, with a line search.

This is algorithm 2.1 of Waltz, Morales, Nocedal and Orban (2006), steps 4 to 21.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Matrix, Vector, all_finite, norm
from .barrier import SUFFICIENT_DECREASE, Barrier, Interior, to_boundary
from .program import Duals

SHORTEST_LENGTH = 1e-5  # alpha-min
TRIALS = 4  # i-max + 1
PENALTY_SHARE = 0.9  # 1 - rho in (3.4)
LARGEST_CORRECTION = 10  # times the step; MATLAB tries a correction of 1.2, and not one of 500
DEPENDENCE_SHIFT = 1e-10  # on the diagonal of dependent equalities, relatively


def _factorize(matrix: Matrix, negative: int) -> Callable[[Vector], Vector] | None:
    """LDL'; None unless the matrix is regular with that many negative eigenvalues."""
    from scipy.linalg import lapack

    factors, pivots, failure = lapack.dsytrf(matrix, lwork=64 * len(matrix))
    # A 2-by-2 pivot block, which two negative indices mark, has one eigenvalue of each sign.
    found = np.count_nonzero(factors.diagonal()[pivots > 0] < 0) + np.count_nonzero(pivots < 0) // 2
    if failure or found != negative:
        return None
    return lambda right: lapack.dsytrs(factors, pivots, right[:, None])[0][:, 0]


def _newton_solver(
    at: Interior, duals: Duals, hessian: Matrix, bounds: int
) -> Callable[[Vector, Vector, Vector], tuple[Vector, Vector, Duals]] | None:
    """A solver for dx, ds and the new multipliers, given a gradient, residuals and the target of s z.

    The slacks are eliminated, and so are the multipliers of the first `bounds` inequalities.
    """
    point, weights = at.point, duals.z / at.slacks
    size, count, simple = point.x.size, at.slacks.size, point.c_jacobian[:bounds]
    normals = np.vstack([point.c_jacobian[bounds:], point.h_jacobian])
    corner = np.concatenate([-1 / weights[bounds:], np.zeros(point.h.size)])
    matrix = np.block([[hessian + np.diag(weights[:bounds] @ np.abs(simple)), normals.T], [normals, np.diag(corner)]])
    if not all_finite(matrix):
        return None
    if point.h.size > 1 and np.linalg.matrix_rank(point.h_jacobian) < point.h.size:
        last = np.arange(len(matrix) - point.h.size, len(matrix))
        matrix[last, last] = -DEPENDENCE_SHIFT * np.square(point.h_jacobian).sum(axis=1).clip(1e-100)
    if not (solve := _factorize(matrix, corner.size)):
        return None

    def step(gradient: Vector, residuals: Vector, target: Vector) -> tuple[Vector, Vector, Duals]:
        pull = target / at.slacks + weights * residuals[:count]
        right = [gradient + pull[:bounds] @ simple, (pull / weights)[bounds:], residuals[count:]]
        dx, general, y = np.split(solve(-np.concatenate(right)), [size, size + count - bounds])
        z = np.concatenate([pull[:bounds] + weights[:bounds] * (simple @ dx), general])
        return dx, -residuals[:count] - point.c_jacobian @ dx, Duals(z, y)

    return step


def direct_step(
    barrier: Barrier, at: Interior, duals: Duals, hessian: Matrix, *, cautious: bool
) -> tuple[Interior, Duals] | None:
    """The next point, or None if the trust-region step must take over. `cautious` follows such a step."""
    newton = _newton_solver(at, duals, hessian, barrier.program.region.bound_count)
    if newton is None:
        return None
    slacks, infeasibility = at.slacks, norm(at.residuals)
    dx, ds, target = newton(at.point.gradient, at.residuals, np.full(slacks.size, barrier.parameter))
    longest, dual_length = to_boundary(slacks, ds), to_boundary(duals.z, target.z - duals.z)
    if not (min(longest, dual_length) > SHORTEST_LENGTH and all_finite(dx)):
        return None
    slope = float(at.point.gradient.dot(dx) - barrier.parameter * (ds / slacks).sum())
    if infeasibility > 1e-14:
        curvature = max(0, float(dx @ hessian @ dx + ds @ (duals.z / slacks * ds)))
        if barrier.penalty < (needed := (slope + curvature / 2) / (PENALTY_SHARE * infeasibility)):
            barrier.penalty = needed + 1
    merit, slope, share = barrier.merit(at), slope - barrier.penalty * infeasibility, 1.0

    for attempt in range(TRIALS):
        length = share * longest
        trial = barrier.moved(at, length * dx, length * ds)
        accepted = barrier.merit(trial) <= merit + SUFFICIENT_DECREASE * length * slope
        if not (accepted or attempt) and trial.point.is_defined and barrier.objective(trial) < barrier.objective(at):
            # Only the constraints' curvature was in the way: try a second-order correction.
            bend_x, bend_s, _ = newton(np.zeros(dx.size), trial.residuals, np.zeros(slacks.size))
            if norm(bend_x) <= LARGEST_CORRECTION * length * norm(dx):
                cut = to_boundary(slacks, length * ds + bend_s)
                trial = barrier.moved(at, cut * (length * dx + bend_x), cut * (length * ds + bend_s))
                accepted = barrier.merit(trial) < merit
        if accepted and barrier.completes(trial):
            barrier.radius = 2 * norm(np.concatenate([trial.point.x - at.point.x, trial.slacks / slacks - 1]))
            # In MATLAB's runs the multipliers backtrack too, unless a boundary has already cut the step.
            moved = duals.towards(target, dual_length * (share if longest == 1 else 1))
            return Interior(trial.point, np.maximum(trial.slacks, -trial.point.c)), moved
        scaled_norm = norm(np.concatenate([dx, ds / slacks]))
        share = min(0.5, barrier.radius / scaled_norm) if cautious and not attempt and scaled_norm else share / 2
        if share < SHORTEST_LENGTH:
            break
    return None
