"""Quadratic programs. A method solves the equilibrated one, and what it claims is checked and, if need be, mended."""

from collections.abc import Iterator
from typing import Protocol

import attrs
import numpy as np

from ...arrays import Vector, dense, is_sparse, max_abs
from ..common.linear_algebra import cholesky_solver, row_and_null_space
from ..common.matrices import add_diagonal, largest_entry, squared_entries
from ..common.progress import CONVERGED, Stop
from ..common.symmetric import saddle_matrix, symmetric_solver
from .active_set_qp import active_set_method
from .certificates import has_descent_ray, has_no_point
from .checks import falls_for_ever, is_optimal
from .equilibration import Units, around, equilibrate
from .problem import Answer, Problem

LARGEST_CROSSOVER = 500  # variables; up to here the dense active-set method mends a doubtful answer
PLENTY_OF_ITERATIONS = 100  # a limit from here on stopped a method that was stuck
FAR = 1e6  # in equilibrated units; a minimum beyond this may be rounding's, on a ray
FLAT = 1e-10  # of H's largest entry; a negative eigenvalue above this is rounding
LEAST_TOLERANCE = 1e-9  # relative, for the optimality conditions


class QuadraticMethod(Protocol):
    def __call__(self, problem: Problem, start: Vector, units: Units | None) -> Answer:
        """Solve a problem that is in these units. Without any, run silently and as far as rounding allows."""


@attrs.frozen
class QuadraticSettings:
    optimality_tolerance: float
    constraint_tolerance: float
    needs_convexity: bool = True
    objective_limit: float = -np.inf
    is_bounded_below: bool = False  # as a sum of squares is


def _is_convex(problem: Problem) -> bool:
    """Whether H is positive semidefinite, at least where the equalities and the fixed variables allow x to move."""
    hessian = problem.hessian
    assert hessian is not None
    rounding = FLAT * largest_entry(hessian)
    if not rounding or cholesky_solver(add_diagonal(hessian, rounding)):
        return True
    rows = problem.region.with_fixed_variables_as_equalities().equal_rows
    if not rows.shape[0]:
        return False
    if not is_sparse(hessian):
        _, plane = row_and_null_space(dense(rows))
        return bool(np.linalg.eigvalsh(plane.T @ hessian @ plane).min(initial=0) >= -rounding)
    size = hessian.shape[0]
    corner = FLAT**2 / rounding * np.maximum(squared_entries(rows) @ np.ones(size), 1e-100)
    matrix = saddle_matrix(hessian, rows, np.concatenate([np.full(size, 1e3 * rounding), -corner]), sparse=True)
    return symmetric_solver(matrix, negative=corner.size) is not None


def solve_quadratic(
    problem: Problem, start: Vector | None, method: QuadraticMethod, settings: QuadraticSettings
) -> Answer:
    if problem.region.is_inconsistent:
        return Answer(Stop.INCONSISTENT)
    units = equilibrate(problem)
    scaled = units.applied_to(problem)
    if settings.needs_convexity and not settings.is_bounded_below and not _is_convex(scaled):
        return Answer(Stop.INFEASIBLE if has_no_point(problem.region) else Stop.NONCONVEX)
    first = scaled.region.middle() if start is None else start / units.columns
    answer = units.restored(method(scaled, first, units))
    verdict = _Verdict(problem, units, settings)
    if verdict.is_proved(answer) or verdict.is_below_limit(answer):
        return answer
    if stop := verdict.why_no_minimum(answer):
        return answer.because(stop)
    if answer.stop is Stop.ITERATION_LIMIT and answer.iterations < PLENTY_OF_ITERATIONS:
        return answer
    is_convex = settings.needs_convexity or settings.is_bounded_below or _is_convex(scaled)
    attempts = _second_attempts(problem, units, method, answer) if is_convex else ()
    for mended in attempts:
        if verdict.is_optimal(mended):
            return attrs.evolve(answer, stop=Stop.OPTIMAL, x=mended.x, multipliers=mended.multipliers)
    if answer.stop is Stop.ITERATION_LIMIT or verdict.has_converged(answer):
        return answer
    return attrs.evolve(answer, stop=Stop.STALLED)


def _second_attempts(problem: Problem, units: Units, method: QuadraticMethod, first: Answer) -> Iterator[Answer]:
    """By the active-set method, which is exact and needs no interior, or else by the same method, tighter.

    The last attempt is in the units of the point that has been found.
    """
    if first.x is None:
        return
    x = first.x
    for _ in range(2):
        scaled = units.applied_to(problem)
        if x.size <= LARGEST_CROSSOVER:
            answer = active_set_method(scaled, x / units.columns)
        else:
            answer = method(scaled, x / units.columns, None)
        answer = units.restored(answer)
        yield answer
        x = x if answer.x is None else answer.x
        units = around(problem, units, x)


@attrs.frozen
class _Verdict:
    problem: Problem
    units: Units
    settings: QuadraticSettings

    def is_feasible(self, answer: Answer) -> bool:
        return answer.x is not None and self.problem.region.holds(answer.x, self.settings.constraint_tolerance)

    def has_converged(self, answer: Answer) -> bool:
        """By the method's own test, at a feasible point."""
        return answer.stop in CONVERGED and self.is_feasible(answer)

    def is_optimal(self, answer: Answer) -> bool:
        tolerance = max(self.settings.optimality_tolerance, LEAST_TOLERANCE)
        return self.is_feasible(answer) and is_optimal(self.problem, self.units, answer, tolerance)

    def is_proved(self, answer: Answer) -> bool:
        if answer.x is None or answer.stop not in CONVERGED or not self.is_optimal(answer):
            return False
        return self.settings.is_bounded_below or max_abs(answer.x / self.units.columns) < FAR

    def is_below_limit(self, answer: Answer) -> bool:
        if answer.stop is not Stop.UNBOUNDED or answer.x is None:
            return False
        return self.is_feasible(answer) and self.problem.value(answer.x) < self.settings.objective_limit

    def why_no_minimum(self, answer: Answer) -> Stop | None:
        empty = has_no_point(self.problem.region)
        if empty:
            return Stop.INFEASIBLE
        if empty is None or self.settings.is_bounded_below:
            return None
        return Stop.UNBOUNDED if self._ran_along_ray(answer) or has_descent_ray(self.problem) else None

    def _ran_along_ray(self, answer: Answer) -> bool:
        """Under negative curvature, the entries of x that have grown huge show the ray."""
        if answer.x is None:
            return False
        sizes = np.abs(answer.x / self.units.columns)
        return falls_for_ever(self.problem, np.where(sizes > FAR, answer.x, 0))
