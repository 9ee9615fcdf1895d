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

from ...arrays import max_abs, norm
from ..progress import Limits, Observer, Outcome, Progress, Stop
from .directions import Directions
from .model_search import ConstrainedBatch, Lagrangian, ModelSearch
from .poll import PatternDetails, PatternSearch, PatternSettings, out_of_budget

FIRST_ACCURACY = 1e-2  # the mesh that ends the first subproblem
REFINEMENT = 0.1  # its factor from one subproblem to the next
ENOUGH_PROGRESS = 0.5  # the violation must fall by this factor to spare the penalty
LARGEST_PENALTY = 1e20


@attrs.frozen
class PenaltySettings:
    first_penalty: float
    penalty_factor: float
    constraint_tolerance: float


def augmented_lagrangian(
    problem: ConstrainedBatch,
    start: Progress,
    inequalities: int,
    directions: Directions,
    settings: Callable[[], PatternSettings],
    penalties: PenaltySettings,
    observers: tuple[Observer, Observer],
) -> Outcome:
    """`start` holds x, its value, its constraints as `residual`, and the first mesh as `radius`.

    The first observer hears of each subproblem's result, the second of every step inside one.
    """

    def described(now: Progress, change: float | None) -> Progress:
        c, ceq = np.split(now.residual, [inequalities])
        now.violation, now.details = max(c.max(initial=0.0), max_abs(ceq)), PatternDetails(change, c, ceq)
        return now

    def watch(inner: Progress) -> bool:
        value, constraints = lagrangian.move_to(inner.x)
        state = attrs.evolve(inner, iteration=now.iteration, value=value, residual=constraints)
        return bool(observers[1] and observers[1](described(state, None)))

    now, multipliers, penalty = described(start, None), np.zeros(start.residual.size), penalties.first_penalty
    accuracy, mesh, distance = min(FIRST_ACCURACY, start.radius / 2), start.radius, math.inf
    stop, earlier = None, [now]  # the start, and the point of least violation
    while not (observers[0] and observers[0](now)):
        outer = settings()
        if stop := stop or out_of_budget(now, outer):
            return stop, now
        # A weak penalty can lead to where no poll lowers the violation. A stronger one may prefer an earlier point.
        candidates = [Lagrangian(problem, inequalities, multipliers, penalty, each) for each in (now, *earlier)]
        lagrangian = min(candidates, key=lambda each: each.first_merit)
        inner = attrs.evolve(
            outer,
            mesh_tolerance=accuracy,
            step_tolerance=0,
            search=ModelSearch(lagrangian, outer.search),
            limits=Limits(200 * now.x.size, outer.limits.evaluations),
        )
        search = PatternSearch(lagrangian, directions, lambda inner=inner: inner)  # type: ignore[misc]
        ended, last = search.run(
            lagrangian.start, lagrangian.first_merit, mesh if lagrangian is candidates[0] else start.radius, watch
        )
        value, constraints = lagrangian.move_to(last.x)
        change, step = now.value - value, norm(last.x - now.x)
        now = Progress(now.iteration + 1, problem.count, last.x, value, step_norm=step, radius=last.radius)
        now.residual = constraints
        now = described(now, change)
        if ended is Stop.INTERRUPTED:
            break
        earlier = [
            earlier[0],
            min(now, earlier[-1], key=lambda each: max(each.violation, penalties.constraint_tolerance)),
        ]

        # v vanishes when the point is feasible and only active constraints have multipliers.
        previous, distance = distance, max_abs(lagrangian.shifted(constraints))
        if distance <= max(ENOUGH_PROGRESS * previous, penalties.constraint_tolerance):
            now.procedure, multipliers = ("Update multipliers", multipliers + penalty * lagrangian.shifted(constraints))
        else:
            now.procedure, penalty = "Increase penalty", penalty * penalties.penalty_factor
        feasible = now.violation <= penalties.constraint_tolerance
        if (
            feasible
            and last.radius < outer.mesh_tolerance
            and distance <= 1e3 * max(penalties.constraint_tolerance, 1e-9)
        ):
            stop = Stop.OPTIMAL
        elif feasible and ended is Stop.SMALL_RADIUS:
            stop = ended
        elif penalty > LARGEST_PENALTY:
            stop = Stop.STALLED if feasible else Stop.INFEASIBLE
        mesh = min(start.radius, max(last.radius, 10 * accuracy))
        if ended is not Stop.ITERATION_LIMIT:
            accuracy *= REFINEMENT
    return Stop.INTERRUPTED, now
