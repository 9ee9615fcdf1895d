"""The one linear system of the interior-point method. Its solution minimizes, over dx and ds,

    g'dx + q'ds + dx'W dx / 2 + Σ w ds² / 2   subject to   Jc dx + ds = -rc,   Jh dx = -rh.

With W the Hessian of the Lagrangian and w = z / s, that is the Newton step. With W = I and w = 1 / s² it is a
projection in scaled variables, which gives least-squares multipliers and the trust-region step.

The slacks are eliminated. So are the multipliers of the bounds, which then only add to the diagonal of W.
What remains is [W + D, A'; A, -C], with A the other rows and C diagonal. The matrix is factorized dense or
sparse, whichever suits its entries; nothing else in the method knows which.
"""

import attrs
import numpy as np

from ...arrays import SQRT_EPS, AnyMatrix, Vector, all_finite, max_abs
from ..common.linear_algebra import LinearMap
from ..common.matrices import squared_entries, stack_rows
from ..common.symmetric import is_worth_keeping_sparse, saddle_matrix, symmetric_solver
from ..constrained.hessian_forms import LowRankHessian
from ..constrained.program import Duals, Iterate
from .barrier import Step

REGULARIZATION = 1e-10  # the least C, relative to A W⁻¹ A': dependent constraints stay solvable
FLAT = 1e-4  # of W's largest diagonal entry; a smaller one counts as this much in the line above
REFINEMENTS = 2  # they remove the regularization's effect wherever it was not needed


@attrs.frozen
class SaddleSystem:
    point: Iterate
    weights: Vector  # w
    _solve: LinearMap

    def solve(self, gradient: Vector, slack_gradient: Vector, residuals: Vector) -> tuple[Step, Duals]:
        """The step, and the multipliers of its constraints."""
        bounds, weights = self.point.bounds, self.weights
        size, simple, count = gradient.size, bounds.count, weights.size
        pull = weights * residuals[:count] - slack_gradient
        top = gradient + bounds.combination(pull[:simple])
        solution = self._solve(-np.concatenate([top, pull[simple:] / weights[simple:], residuals[count:]]))
        dx = solution[:size]
        change = self.point.c_change(dx)
        of_bounds = pull[:simple] + weights[:simple] * change[:simple]
        first_equality = size + count - simple
        z = np.concatenate([of_bounds, solution[size:first_equality]])
        return Step(dx, -residuals[:count] - change), Duals(z, solution[first_equality:])


def saddle_system(point: Iterate, hessian: AnyMatrix | LowRankHessian, weights: Vector) -> SaddleSystem | None:
    """None unless W is positive definite along the constraints, so that the solution is a minimum."""
    simple = point.bounds.count
    rows = stack_rows(point.c_jacobian, point.h_jacobian)
    of_bounds = point.bounds.diagonal(weights[:simple])
    corner = np.concatenate([1 / weights[simple:], np.zeros(point.h.size)])
    if isinstance(hessian, LowRankHessian):
        solve = _regularized_solver(None, hessian.scale + of_bounds, rows, corner, hessian.scale)
        solve = solve and hessian.updated_solver(solve, corner.size)
    else:
        solve = _regularized_solver(hessian, of_bounds, rows, corner, max_abs(hessian.diagonal()))
    return solve and SaddleSystem(point, weights, solve)


def _regularized_solver(
    hessian: AnyMatrix | None, diagonal: Vector, rows: AnyMatrix, corner: Vector, curvature: float
) -> LinearMap | None:
    """A solver for [H + diag(diagonal), A'; A, -diag(corner)]. `curvature` is the size of H."""
    sparse = is_worth_keeping_sparse(hessian, rows)
    pivots = np.abs(diagonal if hessian is None else diagonal + hessian.diagonal())
    pivots = np.maximum(pivots, FLAT * curvature or 1.0)
    schur_diagonal = squared_entries(rows) @ (1 / pivots)
    least_corner = REGULARIZATION * np.where(schur_diagonal > 0, schur_diagonal, 1.0)
    # A sparse factorization cannot step around a zero on the diagonal, so there W is shifted too.
    shift = np.concatenate([REGULARIZATION * FLAT * sparse * pivots, -np.maximum(least_corner - corner, 0)])
    matrix = saddle_matrix(hessian, rows, np.concatenate([diagonal, -corner]) + shift, sparse=sparse)
    solve = symmetric_solver(matrix, negative=corner.size) if all_finite(matrix) else None
    if solve is None or not shift.any():
        return solve

    def refined(right: Vector) -> Vector:
        """Towards the solution of the system without the shift."""
        solution = solve(right)
        for _ in range(REFINEMENTS):
            correction = solve(right - matrix @ solution + shift * solution)
            solution += correction
            if sparse and max_abs(correction) <= SQRT_EPS * max_abs(solution):
                break  # the next, which is costly, would be below rounding
        return solution

    return refined
