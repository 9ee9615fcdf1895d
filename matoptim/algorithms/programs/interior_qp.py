"""Mehrotra's predictor-corrector method for convex quadratic programs (Nocedal and Wright, algorithm 16.4).

An iteration solves the Newton equations twice with one factorization: to see how far the products s z can
fall, then to aim there. The last point is polished by solving the active constraints as equalities, which makes
vertices and zero multipliers exact. `primal_dual` has the equations.
"""

import itertools
import math

import attrs

from ...arrays import Vector, all_finite, max_abs
from ..common.boundary import to_boundary
from ..common.polyhedron import Multipliers
from ..common.progress import Observer, Progress, Stop
from .primal_dual import PrimalDual, State
from .problem import Answer, Problem

DIVERGED = 1e30
MOST_ITERATIONS = 1000  # whatever the limit; a run that needs more is stuck


@attrs.frozen
class InteriorQPSettings:
    optimality_tolerance: float
    constraint_tolerance: float
    step_tolerance: float
    iteration_limit: float


@attrs.define
class InteriorQPProgress(Progress[Vector]):
    multipliers: Multipliers = attrs.field(kw_only=True)
    violation: float = attrs.field(kw_only=True)
    dual_residual: float = attrs.field(kw_only=True)
    complementarity: float = attrs.field(kw_only=True)
    error: float = attrs.field(kw_only=True)  # the larger of those two, relatively; inf at an infeasible point


def interior_qp(problem: Problem, settings: InteriorQPSettings, observer: Observer[InteriorQPProgress]) -> Answer:
    system = PrimalDual(problem)
    at = system.start()
    step_size = math.inf
    for iteration in itertools.count():
        now = _assess(problem, system, at, iteration, settings)
        if observer:
            observer(now)
        if now.error <= settings.optimality_tolerance or step_size < settings.step_tolerance:
            stop = Stop.SMALL_STEP if now.error < math.inf else Stop.STALLED
            break
        if iteration >= min(settings.iteration_limit, MOST_ITERATIONS):
            stop = Stop.ITERATION_LIMIT if iteration >= settings.iteration_limit else Stop.STALLED
            return Answer(stop, iteration, now.x, now.multipliers)
        moved = _predict_and_correct(system, at)
        if moved is None:
            stop = Stop.STALLED
            break
        step_size = max(max_abs(new - old) / (1 + max_abs(old)) for new, old in zip(moved, at, strict=True))
        at = moved

    if polished := system.polished(at):
        inside = polished._replace(x=problem.region.clip(polished.x))
        now = min(now, _assess(problem, system, inside, iteration, settings), key=lambda each: each.error)
    if now.error <= settings.optimality_tolerance:
        stop = Stop.OPTIMAL
    return Answer(stop, iteration, problem.region.clip(now.x), now.multipliers)


def _predict_and_correct(system: PrimalDual, at: State) -> State | None:
    newton = system.newton(at)
    if newton is None:
        return None
    products = at.s * at.z
    step = newton(products)
    if products.size:
        reach = min(to_boundary(at.s, step.s, 1), to_boundary(at.z, step.z, 1))
        centring = ((at.s + reach * step.s).dot(at.z + reach * step.z) / products.sum()) ** 3
        # After a short predictor step its second-order term is too large to trust in full.
        second_order = min(1, 2 * reach) * step.s * step.z
        step = newton(products + second_order - min(centring, 1) * products.mean())
    moved = at.plus(step, min(to_boundary(at.s, step.s), to_boundary(at.z, step.z)))
    has_diverged = not max(map(max_abs, moved)) < DIVERGED * (1 + max_abs(system.limits))
    return None if has_diverged or not all(map(all_finite, moved)) else moved


def _assess(
    problem: Problem, system: PrimalDual, at: State, iteration: int, settings: InteriorQPSettings
) -> InteriorQPProgress:
    """The state in the units of the problem."""
    bend = problem.bend(at.x)
    value = problem.value(at.x)
    dual_residual = max_abs(system.residuals(at).dual) / system.weight
    complementarity = max_abs(at.s * at.z) / system.weight
    size = max(max_abs(problem.costs), max_abs(bend), min(1, 1 / system.weight))
    error = max(dual_residual / size, complementarity / max(size, abs(value)))
    return InteriorQPProgress(
        iteration,
        0,
        at.x,
        value,
        multipliers=problem.region.multipliers(*system.unscaled_multipliers(at)),
        violation=problem.region.violation(at.x),
        dual_residual=dual_residual,
        complementarity=complementarity,
        error=error if problem.region.holds(at.x, settings.constraint_tolerance) else math.inf,
    )
