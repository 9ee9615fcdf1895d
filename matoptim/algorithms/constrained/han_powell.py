"""The SQP method of Han (1977) and Powell (1978): fmincon's 'active-set', and the engine of fminimax.

An iteration takes its direction d from a QP, and halves the step until the merit function f + Σ r |violation|
falls; a goal problem also takes a step that improves its worst goal. Each constraint has its own penalty r,
which follows its multiplier. The stopping tests are absolute, and look at the direction that was just used.
"""

import math
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from ...arrays import EPS, Matrix, Vector, max_abs, norm
from ..progress import Observer, Outcome, Progress, Stop, first_below
from .bfgs import hessian_update
from .program import Duals, Iterate, Program, ProgramSettings, progress_at, relative_step
from .subproblems import direction_qp

WEAK_CURVATURE = 1e-3  # s'y below this, times the squared step length, is reported as 'Hessian modified'
SLIGHTLY_NEGATIVE = -1e-5  # halving entries of y stops at this s'y
FIRST_WEIGHT = 0.01  # of the constraints' own curvature, in the second modification
LONG_STEP = 1e-3  # the slope at the start of the last step must be within 1000 times the tolerance
LINEAR_CURVATURE = 1e-10  # stands for none, in a variable that enters linearly


@attrs.frozen
class HanPowellSettings:
    common: ProgramSettings
    slope_tolerance: float
    qp_budget: float | None = None
    step_bound: Callable[[int, Vector], Vector | None] | None = None  # by iteration and x
    ranking: Callable[[Iterate], tuple[float, float]] | None = None  # a step that improves it is taken too
    qp_view: Callable[[Iterate], Iterate] = lambda point: point  # may hide constraints from the QP
    last_is_linear: bool = False  # the last variable is a goal problem's attainment factor


def _modified_change(
    hessian: Matrix, s: Vector, y: Vector, length: float, before: Iterate, after: Iterate
) -> tuple[Vector, str]:
    """y, changed as little as possible so that s'y > 0, and the table's word for that."""
    if s.dot(y) >= WEAK_CURVATURE * length**2:
        return y, ""
    y = y.copy()
    while -math.inf < s.dot(y) < SLIGHTLY_NEGATIVE:
        y[(s * y).argmin()] /= 2
    least = EPS * float(np.linalg.norm(hessian))
    if s.dot(y) >= least:
        return y, "Hessian modified"
    # Add the change in the gradient of ‖constraints‖² / 2, where that helps an entry that needs it.
    push = after.combination(Duals(after.c, after.h)) - before.combination(Duals(before.c, before.h))
    push = np.where((s * push > 0) & (s * y <= EPS), push, 0)
    push, weight = push if push.any() else 1e-5 * np.sign(s), FIRST_WEIGHT
    while s.dot(y) < least and weight < 1 / EPS:
        y, weight = y + weight * push, 2 * weight
    return y, "Hessian modified twice"


def _report(here: Iterate, duals: Duals, iteration: int, evaluations: int, hessian: Matrix) -> Progress:
    now = progress_at(here, duals, iteration, evaluations)
    values = np.concatenate([here.c, np.abs(here.h)])
    now.hessian, now.residual = hessian, float(values.max()) if values.size else 0.0  # signed, for the table
    return now


def _why_stop(now: Progress, here: Iterate, working: Sequence[int], settings: HanPowellSettings) -> Stop | None:
    common = settings.common
    if now.violation <= common.constraint_tolerance:
        if here.optimality(fitted := here.fitted_duals(here.gradient, working)) < now.optimality:
            now.multipliers, now.optimality = fitted, here.optimality(fitted)
        # The slope at the end of a step also vanishes after a long one that hit the line's minimum by chance.
        slope = max(abs(here.gradient.dot(now.direction)), LONG_STEP * abs(now.slope) * norm(now.direction))
        if stop := first_below(
            now,
            (Stop.OPTIMAL, now.optimality, common.optimality_tolerance),
            (Stop.SMALL_DIRECTION, max_abs(now.direction), 2 * common.step_tolerance),
            (Stop.SMALL_SLOPE, slope, 2 * settings.slope_tolerance),
        ):
            return stop
        if now.value < common.objective_limit:
            return Stop.UNBOUNDED
    return common.limits.reached(now.iteration, now.evaluations)


def _halving_search(
    program: Program, here: Iterate, direction: Vector, length: float, penalties: Vector, settings: HanPowellSettings
) -> tuple[Iterate | None, float]:
    merit, ranking = here.value + penalties @ here.violations, settings.ranking

    def is_better(trial: Iterate) -> bool:
        if trial.value + penalties @ trial.violations <= merit:
            return True
        return ranking is not None and ranking(trial) < ranking(here)

    while True:
        trial = program.evaluate(program.region.clip(here.x + length * direction))
        if trial.is_defined and is_better(trial):
            program.differentiate(trial, call_again=True)
            if trial.has_slopes:
                return trial, length
        if not relative_step(length * direction, here.x) > 1e3 * EPS:
            return None, length
        length /= 2


def han_powell(
    program: Program, here: Iterate, settings: HanPowellSettings, observer: Observer, first_iteration: int = 0
) -> Outcome:
    """A `first_iteration` above 0 goes on from an earlier run, whose last point is not reported again."""
    common, hessian, duals = settings.common, np.eye(here.x.size), here.zero_duals()
    working: Sequence[int] = ()
    steepness = np.square(np.vstack([here.c_rows, here.h_jacobian])).sum(axis=1)
    penalties = (here.gradient.dot(here.gradient) + EPS) / (steepness + EPS)
    now, note, fresh = _report(here, duals, first_iteration, program.count, hessian), "", True
    if now.violation > common.constraint_tolerance:
        now.procedure = "Infeasible start point"
    if observer and not first_iteration and observer(now):
        return Stop.INTERRUPTED, now
    stop = common.limits.reached(first_iteration, program.count)

    while stop is None:
        if settings.last_is_linear:
            hessian = np.pad(hessian[:-1, :-1], (0, 1))
            hessian[-1, -1] = LINEAR_CURVATURE / max(1, abs(here.value))
        qp = direction_qp(settings.qp_view(here), hessian, working, settings.qp_budget)
        direction, working, target, relaxed = qp.step, qp.working, qp.duals, qp.is_relaxed
        sizes = np.abs(np.concatenate(target))
        if relaxed:  # its multipliers are only its penalty, and would ruin the Hessian estimate
            target = duals
        penalties = np.maximum(sizes, (penalties + sizes) / 2)
        bound = settings.step_bound(now.iteration, here.x) if settings.step_bound else None
        longest = 1.0 if bound is None else 1 / max(1, max_abs(direction / bound))
        moved, length = _halving_search(program, here, direction, longest, penalties, settings)

        before, here = here, moved or here
        step = here.x - before.x
        now = _report(here, target, now.iteration + 1, program.count, hessian)
        now.step_length, now.step_norm, now.direction = length, norm(step), direction
        now.slope = float(before.gradient.dot(direction)) / norm(direction) if direction.any() else 0.0
        now.procedure = "; ".join(filter(None, [note, "infeasible" * relaxed, "dependent" * qp.is_dependent]))
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        stop = _why_stop(now, here, working, settings)
        not_restoring = relaxed or now.violation > max(common.constraint_tolerance, before.violation / 2)
        stuck = not step.any() or (not_restoring and max_abs(step) < 2 * common.step_tolerance)
        if stop is None and stuck:
            if fresh or relaxed:
                stop = Stop.STALLED if now.violation <= common.constraint_tolerance else Stop.INFEASIBLE
            hessian, note, fresh = np.eye(step.size), "Hessian reset", True
        elif stop is None:
            duals, fresh = duals.towards(target, length), False
            change = here.lagrangian_gradient(duals) - before.lagrangian_gradient(duals)
            change, note = _modified_change(hessian, step, change, length, before, here)
            if step.dot(change) > EPS:
                hessian = hessian_update(hessian, step, change)
            else:
                note = "no update"
    return stop, now
