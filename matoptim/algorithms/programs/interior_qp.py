"""Mehrotra's predictor-corrector method for convex quadratic programs (Nocedal and Wright, section 16.6).

    minimize g'x + x'Hx / 2   subject to   G x + s = h,   s >= 0,   E x = e

G holds the bounds and the linear inequalities, whose multipliers are z. An iteration solves the Newton
equations twice with one factorization: to see how far s z can fall, then to aim there. The last point is
polished by solving the active constraints as equalities, which makes vertices and zero multipliers exact.
Dense and sparse matrices take the same steps.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import AnyMatrix, Vector, all_finite, dense, is_sparse, max_abs
from ..linear_algebra import LinearMap, add_diagonal, column_norms, lu_solver, scale_columns, stack_rows, to_boundary
from ..polyhedron import Polyhedron
from ..progress import Observer, Progress, Stop
from .problem import Answer, Problem

REGULARIZATION = 1e-11  # keeps dependent rows and flat directions solvable; refinement removes its effect
REFINEMENTS = 3
DIVERGED = 1e30


@attrs.frozen
class InteriorQPSettings:
    optimality_tolerance: float
    constraint_tolerance: float
    step_tolerance: float
    iteration_limit: float


class _State(NamedTuple):
    x: Vector
    s: Vector
    z: Vector
    y: Vector


def _saddle_solver(hessian: AnyMatrix, rows: AnyMatrix, corner: Vector) -> LinearMap | None:
    """A solver for [H, rows'; rows, -diag(corner)], which may be singular."""
    size = hessian.shape[0]
    if is_sparse(hessian):
        import scipy.sparse

        matrix = scipy.sparse.block_array([[hessian, rows.T], [rows, None]], format="csr") if corner.size else hessian
    else:
        matrix = np.block([[hessian, dense(rows).T], [dense(rows), np.zeros((corner.size, corner.size))]])
    matrix = add_diagonal(matrix, np.concatenate([np.zeros(size), -corner]))
    shift = REGULARIZATION * np.repeat([1.0, -1.0], [size, corner.size])
    if not all_finite(matrix) or not (solve := lu_solver(add_diagonal(matrix, shift))):
        return None

    def refined(right: Vector) -> Vector:
        solution = solve(right)
        for _ in range(REFINEMENTS):
            solution += solve(right - matrix @ solution)
        return solution

    return refined


class _ScaledQP:
    """The program with unit rows and an objective of size 1."""

    def __init__(self, hessian: AnyMatrix, linear: Vector, region: Polyhedron) -> None:
        import scipy.sparse

        self.weight = 1 / (max(abs(hessian).max(), 1e-6 * max_abs(linear)) or 1)
        self.hessian, self.linear, self.bounds = (self.weight * hessian, self.weight * linear, region.bound_count)
        convert = scipy.sparse.csr_array if is_sparse(hessian) else dense
        identity = scipy.sparse.eye_array(linear.size, format="csr")
        self.simple = stack_rows(-identity[region.has_lower], identity[region.has_upper])
        rows = convert(stack_rows(region.rows, region.equal_rows))
        lengths = column_norms(rows.T)
        self.scales = 1 / np.where(lengths > 0, lengths, 1)
        rows, right = (scale_columns(rows.T, self.scales).T, self.scales * np.append(region.limits, region.targets))
        split = region.limits.size
        rows = convert(rows)
        self.general, self.equal, self.targets = rows[:split], rows[split:], right[split:]
        self.limits = np.concatenate([-region.lower[region.has_lower], region.upper[region.has_upper], right[:split]])

    def rows_times(self, x: Vector) -> Vector:
        return np.concatenate([self.simple @ x, self.general @ x])

    def weighted_rows(self, z: Vector) -> Vector:
        combination: Vector = self.simple.T @ z[: self.bounds] + self.general.T @ z[self.bounds :]
        return combination

    def residuals(self, at: _State) -> tuple[Vector, Vector, Vector]:
        dual = self.hessian @ at.x + self.linear + self.weighted_rows(at.z) + self.equal.T @ at.y
        return dual, self.rows_times(at.x) + at.s - self.limits, self.equal @ at.x - self.targets

    def newton(self, at: _State) -> Callable[[Vector], _State] | None:
        """A solver for the step that brings s z down by a given amount."""
        weights, size, (dual, primal, equal) = at.z / at.s, at.x.size, self.residuals(at)
        hessian = add_diagonal(self.hessian, abs(self.simple).T @ weights[: self.bounds])
        # A sparse system keeps the general rows, since one dense row would fill G' diag G.
        folded = self.bounds if is_sparse(hessian) else weights.size
        if folded > self.bounds:
            hessian = hessian + (self.general.T * weights[self.bounds :]) @ self.general
        rows = self.equal if folded == weights.size else stack_rows(self.general, self.equal)
        if not (solve := _saddle_solver(hessian, rows, np.append(1 / weights[folded:], np.zeros(equal.size)))):
            return None

        def step(excess: Vector) -> _State:
            pull = weights * primal - excess / at.s
            top = dual + self.weighted_rows(np.where(np.arange(pull.size) < folded, pull, 0))
            solution = solve(-np.concatenate([top, (pull / weights)[folded:], equal]))
            dx, kept, dy = np.split(solution, [size, size + pull.size - folded])
            change = self.rows_times(dx)
            return _State(dx, -primal - change, np.append((pull + weights * change)[:folded], kept), dy)

        return step

    def start(self) -> _State:
        """A step from unit slacks and multipliers, shifted to be safely positive (Mehrotra 1992)."""
        ones = np.ones(self.limits.size)
        unit = _State(
            np.zeros(self.linear.size), np.maximum(self.limits, 1), 1 / np.maximum(self.limits, 1), 0 * self.targets
        )
        if not (newton := self.newton(unit)):
            return unit
        x, s, z, y = (value + change for value, change in zip(unit, newton(ones), strict=True))
        s = np.maximum(np.abs(s), max(1, -s.min(initial=0)))
        return _State(x, s, np.maximum(np.abs(z), max(1, -z.min(initial=0)) * s.min(initial=1e300) / s), y)

    def polished(self, at: _State) -> _State | None:
        active = at.z > at.s
        simple, general = np.flatnonzero(active[: self.bounds]), np.flatnonzero(active[self.bounds :])
        rows = stack_rows(self.simple[simple], self.general[general], self.equal)
        guess = _State(at.x, np.where(active, 0, at.s), np.where(active, at.z, 0), at.y)
        if not (solve := _saddle_solver(self.hessian, rows, np.zeros(rows.shape[0]))):
            return None
        dual, primal, equal = self.residuals(guess)
        dx, dz, dy = np.split(
            solve(-np.concatenate([dual, primal[active], equal])), [at.x.size, at.x.size + active.sum()]
        )
        guess.z[active] = np.maximum(guess.z[active] + dz, 0)
        return _State(at.x + dx, np.maximum(self.limits - self.rows_times(at.x + dx), 0), guess.z, at.y + dy)


def _next_state(problem: _ScaledQP, at: _State) -> _State | None:
    if not (newton := problem.newton(at)):
        return None
    step = newton(products := at.s * at.z)
    if products.size:
        reach = min(to_boundary(at.s, step.s, 1), to_boundary(at.z, step.z, 1))
        centring = ((at.s + reach * step.s).dot(at.z + reach * step.z) / products.sum()) ** 3
        # After a short predictor step its second-order term is too large to trust in full.
        step = newton(products + min(1, 2 * reach) * step.s * step.z - min(centring, 1) * products.mean())
    length = min(to_boundary(at.s, step.s), to_boundary(at.z, step.z))
    moved = _State(*(value + length * change for value, change in zip(at, step, strict=True)))
    return (
        moved
        if max(map(max_abs, moved)) < DIVERGED * (1 + max_abs(problem.limits)) and all(map(all_finite, moved))
        else None
    )


def interior_qp(given: Problem, settings: InteriorQPSettings, observer: Observer) -> Answer:
    """In the progress, `optimality` is the dual residual and `measure` the complementarity."""
    hessian, linear, region = given.hessian, given.costs, given.region
    assert hessian is not None
    problem = _ScaledQP(hessian, linear, region)

    def assess(at: _State, iteration: int) -> tuple[Progress, float]:
        """The state in the user's units, and its relative optimality error; inf if it is infeasible."""
        split, bend = region.limits.size, hessian @ at.x
        z = at.z * np.append(np.ones(problem.bounds), problem.scales[:split]) / problem.weight
        now = Progress(iteration, 0, at.x, float(at.x.dot(linear + bend / 2)), violation=region.violation(at.x))
        now.multipliers = region.multipliers(z, at.y * problem.scales[split:] / problem.weight)
        now.optimality = max_abs(problem.residuals(at)[0]) / problem.weight
        now.measure = max_abs(at.s * at.z) / problem.weight
        size = max(max_abs(linear), max_abs(bend), min(1, 1 / problem.weight))
        error = max(now.optimality / size, now.measure / max(size, abs(now.value)))
        return now, error if region.holds(at.x, settings.constraint_tolerance) else math.inf

    at, iteration, step = problem.start(), 0, math.inf
    while True:
        now, error = assess(at, iteration)
        if observer:
            observer(now)
        if error <= settings.optimality_tolerance or step < settings.step_tolerance:
            stop = Stop.SMALL_STEP if error < math.inf else Stop.STALLED
            break
        if iteration >= min(settings.iteration_limit, 1000):
            stop = Stop.ITERATION_LIMIT if iteration >= settings.iteration_limit else Stop.STALLED
            return Answer(stop, iteration, now.x, now.multipliers)
        if (moved := _next_state(problem, at)) is None:
            stop = Stop.STALLED
            break
        step = max(max_abs(new - old) / (1 + max_abs(old)) for new, old in zip(moved, at, strict=True))
        at, iteration = moved, iteration + 1
    if polished := problem.polished(at):
        better, smaller = assess(polished._replace(x=region.clip(polished.x)), iteration)
        if smaller < error:
            now, error = better, smaller
    stop = Stop.OPTIMAL if error <= settings.optimality_tolerance else stop
    return Answer(stop, iteration, region.clip(now.x), now.multipliers)
