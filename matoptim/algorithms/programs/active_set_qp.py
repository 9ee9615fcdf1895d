"""The primal active-set method for dense quadratic programs (Gill, Murray and Wright 1981, section 5.3).

    minimize g'x + x'Hx / 2   subject to   A x <= b,   E x = e

The working set holds constraints that are kept as equalities; a QR factorization of their normals gives a
basis Z of the steps that remain. An iteration minimizes along Z and adds the first constraint in the way, or,
at that minimum, drops one whose multiplier is negative. H may be singular or zero. A first phase finds a
feasible point by minimizing the largest violation with the same iteration.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import EPS, Matrix, Vector, all_finite, dense, max_abs, norm
from ..linear_algebra import column_norms, least_squares
from ..polyhedron import Polyhedron
from ..progress import Observer, Progress, Stop
from .problem import Answer, Problem

ROUNDING = 1e-12  # a relative size that counts as zero
INDEPENDENT = 1e-11  # how far a unit normal must be from the span of the working set
DOUBTFUL = 1e8  # times the curvature that counts as none


class QPSolution(NamedTuple):
    stop: Stop  # after INFEASIBLE, x has the least violation
    x: Vector
    of_inequalities: Vector
    of_equalities: Vector
    iterations: int
    working: Sequence[int] = ()  # the active inequalities, to start a similar problem from
    dependent: bool = False  # redundant equalities were dropped


class _WorkingSet:
    """Independent rows of `normals`, with normals[members].T = Q R."""

    def __init__(self, normals: Matrix) -> None:
        import scipy.linalg

        self._linalg, self.normals = scipy.linalg, normals
        self.members: list[int] = []
        self._q, self._r = np.eye(normals.shape[1]), np.zeros((normals.shape[1], 0))

    @property
    def free_steps(self) -> Matrix:
        return self._q[:, len(self.members) :]

    def add(self, row: int) -> None:
        """Add a row, unless it depends on the members."""
        if norm(self.normals[row] @ self.free_steps) > INDEPENDENT:
            place = len(self.members)
            self._q, self._r = self._linalg.qr_insert(
                self._q, self._r, self.normals[row], place, "col", check_finite=False
            )
            self.members.append(row)

    def drop(self, place: int) -> None:
        self._q, self._r = self._linalg.qr_delete(self._q, self._r, place, which="col", check_finite=False)
        del self.members[place]

    def multipliers(self, gradient: Vector) -> Vector:
        return self._solve(-gradient @ self._q[:, : len(self.members)], transposed=False)

    def onto(self, x: Vector, limits: Vector) -> Vector:
        """The nearest point at which all members hold as equalities."""
        gaps = limits[self.members] - self.normals[self.members] @ x
        return x + self._q[:, : gaps.size] @ self._solve(gaps, transposed=True)

    def _solve(self, right: Vector, *, transposed: bool) -> Vector:
        return self._linalg.lapack.dtrtrs(self._r[: right.size], right, trans=transposed)[0] if right.size else right


def _free_step(hessian: Matrix, gradient: Vector, basis: Matrix, noise: float) -> tuple[Vector, float]:
    """A step in the span of `basis`, and the multiple of it that is best: 1, or inf along a ray."""
    from scipy.linalg import lapack

    if not basis.shape[1]:
        return np.zeros(gradient.size), 1.0
    slope, reduced = gradient @ basis, basis.T @ hessian @ basis
    flat = 10 * gradient.size * EPS * max_abs(np.abs(basis).T @ np.abs(hessian.diagonal()))
    factor, failure = lapack.dpotrf(reduced)
    least_pivot = 0.0 if failure else factor.diagonal().min() ** 2
    # A pivot can exceed the least eigenvalue by far, so a small one proves nothing.
    if least_pivot > DOUBTFUL * flat or (least_pivot > flat and np.linalg.eigvalsh(reduced)[0] > flat):
        return -basis @ lapack.dpotrs(factor, slope)[0], 1.0
    eigenvalues, eigenvectors = np.linalg.eigh(reduced)
    parts, curved = slope @ eigenvectors, eigenvalues > flat
    if max_abs(parts[~curved]) > noise:
        ray = -basis @ (eigenvectors[:, ~curved] @ parts[~curved])
        return ray / norm(ray), math.inf
    return -basis @ (eigenvectors[:, curved] @ (parts[curved] / eigenvalues[curved])), 1.0


def _descend(
    hessian: Matrix,
    linear: Vector,
    limits: Vector,
    equalities: int,
    working: _WorkingSet,
    x: Vector,
    budget: float,
    observer: Observer = None,
) -> tuple[Stop, Vector, Vector, int]:
    """From a feasible x to the minimum. The first `equalities` rows never leave the working set."""
    normals, multipliers, iterations, stuck = working.normals, np.zeros(limits.size), 0, 0
    while iterations < budget:
        iterations += 1
        bend = hessian @ x
        noise = ROUNDING * max(max_abs(linear), max_abs(bend))
        step, best_length = _free_step(hessian, linear + bend, working.free_steps, noise)
        rates = normals @ step
        rates[:equalities] = rates[working.members] = 0
        approaching = np.flatnonzero(rates > 2 * INDEPENDENT * norm(step))
        lengths = np.maximum(limits[approaching] - normals[approaching] @ x, 0) / rates[approaching]
        length = lengths.min(initial=best_length)
        if length == math.inf:
            return Stop.UNBOUNDED, x, multipliers, iterations
        x = x + length * step
        stuck = 0 if length * max_abs(step) > EPS * max_abs(x) else stuck + 1
        if observer and observer(
            Progress(iterations, 0, x, x @ (linear + 0.5 * hessian @ x), step_norm=length * norm(step))
        ):
            return Stop.INTERRUPTED, x, multipliers, iterations
        if length < best_length:
            working.add(approaching[lengths.argmin()])
            continue
        gradient = linear + hessian @ x
        held, members = working.multipliers(gradient), np.array(working.members, dtype=np.intp)
        wrong = np.flatnonzero((members >= equalities) & (held < -max(noise, ROUNDING * max_abs(held))))
        if not wrong.size or stuck > 10 * (limits.size + 10):
            multipliers[members] = np.where(members >= equalities, np.maximum(held, 0), held)
            return Stop.STALLED if wrong.size else Stop.OPTIMAL, x, multipliers, iterations
        # At a degenerate vertex Bland's rule, the least index, prevents cycling.
        working.drop(wrong[(members if stuck > 2 else held)[wrong].argmin()])
    return Stop.ITERATION_LIMIT, x, multipliers, iterations


def _excess(normals: Matrix, limits: Vector, equalities: int, x: Vector) -> Vector:
    excess: Vector = normals @ x - limits
    excess[:equalities] = np.abs(excess[:equalities])
    return excess


def _violation(normals: Matrix, limits: Vector, equalities: int, x: Vector) -> float:
    """The largest violation that rounding cannot explain."""
    excess = _excess(normals, limits, equalities, x)
    return float((excess - ROUNDING * (np.abs(limits) + max_abs(x))).max(initial=0))


def _working_set(normals: Matrix, rows: Sequence[int]) -> _WorkingSet:
    working = _WorkingSet(normals)
    for row in rows:
        working.add(row)
    return working


def _least_violation(normals: Matrix, limits: Vector, equalities: int, x: Vector) -> tuple[Vector, int]:
    """Minimize γ >= 0 subject to A x - γ <= b, from a point on the equalities."""
    size = x.size
    lifted = np.block([[normals, -np.ones((limits.size, 1))], [np.zeros((1, size)), -np.ones((1, 1))]])
    lifted[:equalities, size] = 0
    start = np.append(x, (normals @ x - limits)[equalities:].max(initial=0))
    _, point, _, iterations = _descend(
        np.zeros((size + 1, size + 1)),
        -lifted[-1],
        np.append(limits, 0),
        equalities,
        _working_set(lifted, range(equalities)),
        start,
        100 * (size + limits.size),
    )
    return point[:size], iterations


def solve_qp(
    hessian: Matrix,
    linear: Vector,
    inequalities: tuple[Matrix, Vector],
    equalities: tuple[Matrix, Vector],
    start: Vector | None = None,
    *,
    guess: Sequence[int] = (),
    budget: float | None = None,
    tolerance: float = 0.0,
    observer: Observer = None,
) -> QPSolution:
    """`guess` lists inequalities that are probably active. A violation up to `tolerance` is feasible."""
    count = equalities[1].size
    normals, limits = (np.vstack([equalities[0], inequalities[0]]), np.concatenate([equalities[1], inequalities[1]]))
    lengths = column_norms(normals.T)
    lengths[lengths == 0] = 1
    normals, limits = normals / lengths[:, None], limits / lengths
    x, iterations = np.zeros(linear.size) if start is None else start, 0

    def solution(stop: Stop, multipliers: Vector) -> QPSolution:
        multipliers, active = multipliers / lengths, [row - count for row in working.members if row >= count]
        dependent = len(working.members) - len(active) < count
        return QPSolution(stop, x, multipliers[count:], multipliers[:count], iterations, active, dependent)

    if not (all_finite(normals) and all_finite(hessian) and all_finite(linear)) or np.isnan(limits).any():
        working = _WorkingSet(normals)
        return solution(Stop.UNDEFINED, np.zeros(limits.size))
    working = _working_set(normals, [*range(count), *(count + row for row in guess)])
    near = on_plane = working.onto(x, limits)
    if _violation(normals, limits, count, near):
        working = _working_set(normals, range(count))
        near = working.onto(x, limits)
        if _violation(normals[:count], limits[:count], count, near):
            near = x + least_squares(normals[:count], limits[:count] - normals[:count] @ x)
        if _violation(normals[count:], limits[count:], 0, near):
            near, iterations = _least_violation(normals, limits, count, near)
    extent, x = max(max_abs(x), max_abs(near), max_abs(on_plane)), near  # the size of what was rounded on the way
    excess = _excess(normals, limits, count, x)
    if (excess > np.maximum(tolerance / lengths, 1e3 * ROUNDING * (np.abs(limits) + extent))).any():
        return solution(Stop.INFEASIBLE, np.zeros(limits.size))
    budget = 100 + 10 * (x.size + limits.size) if budget is None else budget
    stop, x, multipliers, further = _descend(hessian, linear, limits, count, working, x, budget, observer)
    iterations += further
    return solution(stop, multipliers)


def active_set_method(
    problem: Problem, start: Vector, budget: float | None = None, tolerance: float = 0.0, observer: Observer = None
) -> Answer:
    region = problem.region
    equalities = dense(region.equal_rows), region.targets
    found = solve_qp(
        dense(problem.hessian),
        problem.costs,
        region.inequalities,
        equalities,
        start,
        budget=budget,
        tolerance=tolerance,
        observer=observer,
    )
    multipliers = region.multipliers(found.of_inequalities, found.of_equalities)
    return Answer(found.stop, found.iterations, region.clip(found.x), multipliers)


def nearest_point(region: Polyhedron, x: Vector) -> Vector | None:
    """The point of the region that is closest to x; None if the region is empty."""
    if not region.has_rows:
        return region.clip(x)
    equalities = region.as_dense().equal_rows, region.targets
    found = solve_qp(np.eye(x.size), -x, region.inequalities, equalities, x)
    return None if found.stop is Stop.INFEASIBLE else region.clip(found.x)
