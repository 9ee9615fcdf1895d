"""Nonlinear constraints in pattern search (Conn, Gould and Toint 1991; Lewis and Torczon 2002).

Each iteration runs a pattern search, within the linear constraints, on the augmented Lagrangian

    f + Σ (λ v + ρ v² / 2),   where v is ceq for an equality and max(c, -λ / ρ) for an inequality.

If that brought the violation down far enough, the multipliers take the step λ += ρ v; otherwise the penalty ρ
grows. The mesh at which a subproblem ends stands in for its gradient, and shrinks as the run goes on.
"""

import math
from collections.abc import Callable

import attrs
import numpy as np

from ...arrays import Vector, max_abs, norm
from ..common.progress import Limits, Observer, Outcome, Stop
from .directions import Directions
from .model_search import ConstrainedBatch, Lagrangian, ModelSearch
from .poll import PatternProgress, PatternSearch, PatternSettings, out_of_budget

FIRST_ACCURACY = 1e-2  # the mesh that ends the first subproblem
REFINEMENT = 0.1  # its factor from one subproblem to the next
ENOUGH_PROGRESS = 0.5  # the violation must fall by this factor to spare the penalty
LARGEST_PENALTY = 1e20


@attrs.frozen
class PenaltySettings:
    first_penalty: float
    penalty_factor: float
    constraint_tolerance: float


@attrs.define
class ConstrainedPatternProgress(PatternProgress):
    constraints: Vector = attrs.field(kw_only=True)
    inequality_count: int = attrs.field(kw_only=True)  # they come first

    @property
    def inequalities(self) -> Vector:
        return self.constraints[: self.inequality_count]

    @property
    def equalities(self) -> Vector:
        return self.constraints[self.inequality_count :]

    @property
    def violation(self) -> float:
        return max(float(self.inequalities.max(initial=0.0)), max_abs(self.equalities))


def augmented_lagrangian(
    problem: ConstrainedBatch,
    start: ConstrainedPatternProgress,
    directions: Directions,
    settings: Callable[[], PatternSettings],
    penalties: PenaltySettings,
    observer: Observer[ConstrainedPatternProgress],
    inner_observer: Observer[ConstrainedPatternProgress],
) -> Outcome[ConstrainedPatternProgress]:
    """`observer` hears of each subproblem's result, `inner_observer` of every step inside one."""
    run = _Run(problem, start, directions, penalties)
    stop = None
    while not (observer and observer(run.now)):
        stop = stop or out_of_budget(run.now, settings())
        if stop:
            return stop, run.now
        lagrangian, ending = run.solve_subproblem(settings(), inner_observer)
        if ending is Stop.INTERRUPTED:
            break
        run.update_multipliers_or_penalty(lagrangian)
        stop = run.why_stop(ending, settings().mesh_tolerance)
        run.refine(ending)
    return Stop.INTERRUPTED, run.now


class _Run:
    """The state between two subproblems, and the steps of the main loop."""

    def __init__(
        self,
        problem: ConstrainedBatch,
        start: ConstrainedPatternProgress,
        directions: Directions,
        penalties: PenaltySettings,
    ) -> None:
        self._problem = problem
        self._directions = directions
        self._penalties = penalties
        self.now = self._start = self._least_violated = start
        self._multipliers = np.zeros(start.constraints.size)
        self._penalty = penalties.first_penalty
        self._mesh = start.mesh
        self._accuracy = min(FIRST_ACCURACY, start.mesh / 2)
        self._distance = math.inf  # |v|, which vanishes at a feasible point with multipliers only where it is active

    def solve_subproblem(
        self, outer: PatternSettings, observer: Observer[ConstrainedPatternProgress]
    ) -> tuple[Lagrangian, Stop]:
        before = self.now
        # A weak penalty can lead to where no poll lowers the violation. A stronger one may prefer an earlier point.
        candidates = [self._lagrangian_at(each) for each in (before, self._start, self._least_violated)]
        lagrangian = min(candidates, key=lambda each: each.first_merit)
        mesh = self._mesh if lagrangian is candidates[0] else self._start.mesh
        inner = attrs.evolve(
            outer,
            mesh_tolerance=self._accuracy,
            step_tolerance=0,
            search=ModelSearch(lagrangian, outer.search),
            limits=Limits(200 * before.x.size, outer.limits.evaluations),
        )

        def described(step: PatternProgress) -> ConstrainedPatternProgress:
            value, constraints = lagrangian.move_to(step.x)
            return attrs.evolve(
                before,
                evaluations=step.evaluations,
                x=step.x,
                value=value,
                procedure=step.procedure,
                mesh=step.mesh,
                step_norm=step.step_norm,
                change=None,
                constraints=constraints,
            )

        def watch(step: PatternProgress) -> bool:
            now = described(step)
            return bool(observer and observer(now))

        search = PatternSearch(lagrangian, self._directions, lambda: inner)
        ending, last = search.run(lagrangian.start, lagrangian.first_merit, mesh, watch)
        self.now = described(last)
        self.now.iteration += 1
        self.now.procedure = ""
        self.now.change = before.value - self.now.value
        self.now.step_norm = norm(last.x - before.x)
        tolerance = self._penalties.constraint_tolerance
        if max(self.now.violation, tolerance) <= max(self._least_violated.violation, tolerance):
            self._least_violated = self.now
        return lagrangian, ending

    def update_multipliers_or_penalty(self, lagrangian: Lagrangian) -> None:
        shifted = lagrangian.shifted(self.now.constraints)
        if max_abs(shifted) <= max(ENOUGH_PROGRESS * self._distance, self._penalties.constraint_tolerance):
            self.now.procedure = "Update multipliers"
            self._multipliers = self._multipliers + self._penalty * shifted
        else:
            self.now.procedure = "Increase penalty"
            self._penalty *= self._penalties.penalty_factor
        self._distance = max_abs(shifted)

    def why_stop(self, ending: Stop, mesh_tolerance: float) -> Stop | None:
        tolerance = self._penalties.constraint_tolerance
        is_feasible = self.now.violation <= tolerance
        if is_feasible and self.now.mesh < mesh_tolerance and self._distance <= 1e3 * max(tolerance, 1e-9):
            return Stop.OPTIMAL
        if is_feasible and ending is Stop.SMALL_RADIUS:
            return ending
        if self._penalty > LARGEST_PENALTY:
            return Stop.STALLED if is_feasible else Stop.INFEASIBLE
        return None

    def refine(self, ending: Stop) -> None:
        self._mesh = min(self._start.mesh, max(self.now.mesh, 10 * self._accuracy))
        if ending is not Stop.ITERATION_LIMIT:
            self._accuracy *= REFINEMENT

    def _lagrangian_at(self, at: ConstrainedPatternProgress) -> Lagrangian:
        sample = at.value, at.constraints
        return Lagrangian(self._problem, at.inequality_count, self._multipliers, self._penalty, at.x, sample)
