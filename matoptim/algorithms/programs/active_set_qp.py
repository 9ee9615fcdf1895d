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

import attrs
import numpy as np

from ...arrays import EPS, Matrix, Vector, all_finite, dense, max_abs, norm
from ..common.linear_algebra import least_squares
from ..common.matrices import column_norms
from ..common.polyhedron import Polyhedron
from ..common.progress import Observer, Progress, Stop
from .problem import Answer, Problem
from .working_set import INDEPENDENT, WorkingSet

ROUNDING = 1e-12  # a relative size that counts as zero


class QPSolution(NamedTuple):
    stop: Stop  # after INFEASIBLE, x has the least violation
    x: Vector
    of_inequalities: Vector
    of_equalities: Vector
    iterations: int
    working: Sequence[int] = ()  # the active inequalities, to start a similar problem from
    dependent: bool = False  # redundant equalities were dropped


@attrs.define
class ActiveSetProgress(Progress[Vector]):
    step_norm: float = 0.0


@attrs.define
class _Constraints:
    """Unit normals @ x <= limits. The first few hold as equalities."""

    normals: Matrix
    limits: Vector
    equalities: int

    def excess(self, x: Vector) -> Vector:
        excess: Vector = self.normals @ x - self.limits
        if self.equalities:
            excess[: self.equalities] = np.abs(excess[: self.equalities])
        return excess

    def are_violated(self, x: Vector) -> bool:
        """By more than rounding can explain."""
        return bool(np.count_nonzero(self.excess(x) > ROUNDING * (np.abs(self.limits) + max_abs(x))))

    def first_in_the_way(self, x: Vector, step: Vector, working: WorkingSet) -> tuple[int, float]:
        """That row, and the multiple of the step that meets it; inf if there is none."""
        rates = self.normals @ step
        for row in (*range(self.equalities), *working.members):
            rates[row] = 0
        (approaching,) = (rates > 2 * INDEPENDENT * norm(step)).nonzero()
        if not approaching.size:
            return -1, math.inf
        lengths = np.maximum(self.limits[approaching] - self.normals[approaching] @ x, 0) / rates[approaching]
        nearest = lengths.argmin()
        return int(approaching[nearest]), float(lengths[nearest])


class _Descent(NamedTuple):
    stop: Stop
    x: Vector
    multipliers: Vector
    iterations: int


def _descend(
    hessian: Matrix,
    linear: Vector,
    constraints: _Constraints,
    working: WorkingSet,
    x: Vector,
    budget: float,
    observer: Observer[ActiveSetProgress] = None,
) -> _Descent:
    """From a feasible x to the minimum. The equalities never leave the working set."""
    multipliers = np.zeros(constraints.limits.size)
    iterations = stuck = 0
    while iterations < budget:
        iterations += 1
        bend = hessian @ x
        noise = ROUNDING * max(max_abs(linear), max_abs(bend))
        step, best_length = working.free_step(hessian, linear + bend, noise)
        blocking, room = constraints.first_in_the_way(x, step, working)
        length = min(room, best_length)
        if length == math.inf:
            return _Descent(Stop.UNBOUNDED, x, multipliers, iterations)
        x = x + length * step
        stuck = 0 if length * max_abs(step) > EPS * max_abs(x) else stuck + 1
        if observer:
            value = float(x @ (linear + 0.5 * hessian @ x))
            if observer(ActiveSetProgress(iterations, 0, x, value, step_norm=length * norm(step))):
                return _Descent(Stop.INTERRUPTED, x, multipliers, iterations)
        if length < best_length:
            working.add(blocking)
            continue
        if not working.members:
            return _Descent(Stop.OPTIMAL, x, multipliers, iterations)

        held = working.multipliers(linear + hessian @ x)
        members = np.array(working.members)
        is_inequality = members >= constraints.equalities
        (wrong,) = (is_inequality & (held < -max(noise, ROUNDING * max_abs(held)))).nonzero()
        if not wrong.size or stuck > 10 * (multipliers.size + 10):
            multipliers[members] = np.where(is_inequality, np.maximum(held, 0), held)
            return _Descent(Stop.STALLED if wrong.size else Stop.OPTIMAL, x, multipliers, iterations)
        # At a degenerate vertex Bland's rule, the least index, prevents cycling.
        working.drop(int(wrong[(members if stuck > 2 else held)[wrong].argmin()]))
    return _Descent(Stop.ITERATION_LIMIT, x, multipliers, iterations)


def _least_violation(constraints: _Constraints, x: Vector) -> tuple[Vector, int]:
    """Minimize γ >= 0 subject to A x - γ <= b, from a point on the equalities."""
    count, size = constraints.normals.shape
    equalities = constraints.equalities
    normals = np.zeros((count + 1, size + 1))
    normals[:count, :size] = constraints.normals
    normals[equalities:, size] = -1
    lifted = _Constraints(normals, np.append(constraints.limits, 0), equalities)
    start = np.append(x, constraints.excess(x)[equalities:].max(initial=0))
    no_curvature = np.zeros((size + 1, size + 1))
    working = WorkingSet(normals, range(equalities))
    found = _descend(no_curvature, -normals[-1], lifted, working, start, 100 * (size + count))
    return found.x[:size], found.iterations


def _first_phase(constraints: _Constraints, x: Vector) -> tuple[WorkingSet, Vector, int]:
    """The equalities as a working set, a point of least violation, and the iterations that it took."""
    count, normals, limits = constraints.equalities, constraints.normals, constraints.limits
    working = WorkingSet(normals, range(count))
    near = working.onto(x, limits)
    if count and _Constraints(normals[:count], limits[:count], count).are_violated(near):
        near = x + least_squares(normals[:count], limits[:count] - normals[:count] @ x)
    if _Constraints(normals[count:], limits[count:], 0).are_violated(near):
        return working, *_least_violation(constraints, near)
    return working, near, 0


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
    observer: Observer[ActiveSetProgress] = None,
) -> QPSolution:
    """`guess` lists inequalities that are probably active. A violation up to `tolerance` is feasible."""
    count = equalities[1].size
    normals = np.concatenate([equalities[0], inequalities[0]])
    lengths = column_norms(normals.T)
    lengths[lengths == 0] = 1
    limits = np.concatenate([equalities[1], inequalities[1]]) / lengths
    constraints = _Constraints(normals / lengths[:, None], limits, count)
    start = np.zeros(linear.size) if start is None else start

    def solution(found: _Descent, working: WorkingSet) -> QPSolution:
        multipliers = found.multipliers / lengths
        active = [row - count for row in working.members if row >= count]
        dependent = len(working.members) - len(active) < count
        return QPSolution(
            found.stop, found.x, multipliers[count:], multipliers[:count], found.iterations, active, dependent
        )

    is_defined = all_finite(constraints.normals) and all_finite(hessian) and all_finite(linear)
    if not is_defined or math.isnan(max_abs(limits)):
        return solution(_Descent(Stop.UNDEFINED, start, np.zeros(limits.size), 0), WorkingSet(constraints.normals))

    working = WorkingSet(constraints.normals, [*range(count), *(count + row for row in guess)])
    x = guessed = working.onto(start, limits)
    iterations = 0
    if constraints.are_violated(guessed):
        working, x, iterations = _first_phase(constraints, start)
        extent = max(max_abs(start), max_abs(x), max_abs(guessed))  # the size of what was rounded on the way
        allowed = np.maximum(tolerance / lengths, 1e3 * ROUNDING * (np.abs(limits) + extent))
        if (constraints.excess(x) > allowed).any():
            return solution(_Descent(Stop.INFEASIBLE, x, np.zeros(limits.size), iterations), working)
    budget = 100 + 10 * (x.size + limits.size) if budget is None else budget
    found = _descend(hessian, linear, constraints, working, x, budget, observer)
    return solution(_Descent(found.stop, found.x, found.multipliers, iterations + found.iterations), working)


def active_set_method(
    problem: Problem,
    start: Vector,
    budget: float | None = None,
    tolerance: float = 0.0,
    observer: Observer[ActiveSetProgress] = None,
) -> Answer:
    region = problem.region
    assert problem.hessian is not None
    found = solve_qp(
        dense(problem.hessian),
        problem.costs,
        region.inequalities,
        region.equalities,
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
    found = solve_qp(np.eye(x.size), -x, region.inequalities, region.equalities, x)
    return None if found.stop is Stop.INFEASIBLE else region.clip(found.x)
