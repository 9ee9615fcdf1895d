"""The optimality conditions of a convex quadratic program, and Newton's method on them.

    minimize f'x + x'Hx / 2   subject to   G x + s = h,   s >= 0,   E x = e

G holds the bounds and then the linear inequalities, whose multipliers are z; those of E are y. The rows are
scaled to length 1, and the objective to size 1. Dense and sparse matrices take the same steps.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import AnyMatrix, Vector, all_finite, dense, is_sparse, max_abs
from ..common.linear_algebra import LinearMap, lu_solver
from ..common.matrices import add_diagonal, as_csr, column_norms, largest_entry, magnitudes, scale_columns, stack_rows
from ..common.symmetric import saddle_matrix
from .problem import Problem

REGULARIZATION = 1e-11  # keeps dependent rows and flat directions solvable; refinement removes its effect
REFINEMENTS = 3


class State(NamedTuple):
    x: Vector
    s: Vector
    z: Vector
    y: Vector

    def plus(self, step: "State", length: float = 1.0) -> "State":
        return State(*(value + length * change for value, change in zip(self, step, strict=True)))


class _Residuals(NamedTuple):
    dual: Vector
    primal: Vector
    equal: Vector


def _saddle_solver(hessian: AnyMatrix, rows: AnyMatrix, corner: Vector) -> LinearMap | None:
    """A solver for [H, rows'; rows, -diag(corner)], which may be singular."""
    size = hessian.shape[0]
    diagonal = np.concatenate([np.zeros(size), -corner])
    matrix = saddle_matrix(hessian, rows, diagonal, sparse=is_sparse(hessian))
    shift = REGULARIZATION * np.repeat([1.0, -1.0], [size, corner.size])
    solve = lu_solver(add_diagonal(matrix, shift)) if all_finite(matrix) else None
    if solve is None:
        return None

    def refined(right: Vector) -> Vector:
        solution = solve(right)
        for _ in range(REFINEMENTS):
            solution += solve(right - matrix @ solution)
        return solution

    return refined


class PrimalDual:
    def __init__(self, problem: Problem) -> None:
        import scipy.sparse

        hessian, region = problem.hessian, problem.region
        assert hessian is not None
        self.weight = 1 / (max(largest_entry(hessian), 1e-6 * max_abs(problem.costs)) or 1)
        self._hessian = hessian * self.weight
        self._costs = self.weight * problem.costs
        self._bounds = region.bound_count
        identity = scipy.sparse.eye_array(problem.costs.size, format="csr")
        self._simple = stack_rows(-identity[region.has_lower], identity[region.has_upper])

        convert = as_csr if is_sparse(hessian) else dense
        rows = convert(stack_rows(region.rows, region.equal_rows))
        lengths = column_norms(rows.T)
        self._scales = 1 / np.where(lengths > 0, lengths, 1)
        rows = convert(scale_columns(rows.T, self._scales).T)
        right = self._scales * np.append(region.limits, region.targets)
        split = region.limits.size
        self._general, self._equal = rows[:split], rows[split:]
        self._targets = right[split:]
        self.limits = np.concatenate([region.bound_rows.limits, right[:split]])

    def unscaled_multipliers(self, at: State) -> tuple[Vector, Vector]:
        split = self._general.shape[0]
        z = at.z * np.append(np.ones(self._bounds), self._scales[:split]) / self.weight
        return z, at.y * self._scales[split:] / self.weight

    def residuals(self, at: State) -> _Residuals:
        return _Residuals(
            self._hessian @ at.x + self._costs + self._weighted_rows(at.z) + self._equal.T @ at.y,
            self._rows_times(at.x) + at.s - self.limits,
            self._equal @ at.x - self._targets,
        )

    def newton(self, at: State) -> Callable[[Vector], State] | None:
        """A solver for the step that brings s z down by a given amount."""
        weights = at.z / at.s
        residuals = self.residuals(at)
        hessian = add_diagonal(self._hessian, magnitudes(self._simple).T @ weights[: self._bounds])
        # The first `folded` inequalities are eliminated. A sparse system keeps the general ones, which could fill it.
        folded = self._bounds if is_sparse(hessian) else weights.size
        if folded > self._bounds:
            general = dense(self._general)
            hessian = dense(hessian) + (general.T * weights[self._bounds :]) @ general
        rows = self._equal if folded == weights.size else stack_rows(self._general, self._equal)
        solve = _saddle_solver(hessian, rows, np.append(1 / weights[folded:], np.zeros(at.y.size)))
        if solve is None:
            return None

        def step(excess: Vector) -> State:
            pull = weights * residuals.primal - excess / at.s
            top = residuals.dual + self._weighted_rows(np.where(np.arange(pull.size) < folded, pull, 0))
            solution = solve(-np.concatenate([top, (pull / weights)[folded:], residuals.equal]))
            dx, kept, dy = np.split(solution, [at.x.size, at.x.size + pull.size - folded])
            change = self._rows_times(dx)
            return State(dx, -residuals.primal - change, np.append((pull + weights * change)[:folded], kept), dy)

        return step

    def start(self) -> State:
        """A step from unit slacks and multipliers, shifted to be safely positive (Mehrotra 1992)."""
        slacks = np.maximum(self.limits, 1)
        unit = State(np.zeros(self._costs.size), slacks, 1 / slacks, 0 * self._targets)
        newton = self.newton(unit)
        if newton is None:
            return unit
        x, s, z, y = unit.plus(newton(np.ones(slacks.size)))
        s = np.maximum(np.abs(s), max(1, -s.min(initial=0)))
        z = np.maximum(np.abs(z), max(1, -z.min(initial=0)) * s.min(initial=1e300) / s)
        return State(x, s, z, y)

    def polished(self, at: State) -> State | None:
        """The solution with the constraints that look active held as equalities."""
        active = at.z > at.s
        simple = self._simple[np.flatnonzero(active[: self._bounds])]
        general = self._general[np.flatnonzero(active[self._bounds :])]
        rows = stack_rows(simple, general, self._equal)
        solve = _saddle_solver(self._hessian, rows, np.zeros(rows.shape[0]))
        if solve is None:
            return None
        z = np.where(active, at.z, 0)
        residuals = self.residuals(State(at.x, np.where(active, 0, at.s), z, at.y))
        solution = solve(-np.concatenate([residuals.dual, residuals.primal[active], residuals.equal]))
        dx, dz, dy = np.split(solution, [at.x.size, at.x.size + active.sum()])
        z[active] = np.maximum(z[active] + dz, 0)
        x = at.x + dx
        return State(x, np.maximum(self.limits - self._rows_times(x), 0), z, at.y + dy)

    def _rows_times(self, x: Vector) -> Vector:
        return np.concatenate([self._simple @ x, self._general @ x])

    def _weighted_rows(self, z: Vector) -> Vector:
        return self._simple.T @ z[: self._bounds] + self._general.T @ z[self._bounds :]
