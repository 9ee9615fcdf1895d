"""The SQP method of Han (1977) and Powell (1978): fmincon's 'active-set', and the engine of fminimax.

An iteration takes its direction d from a QP, and halves the step until the merit function f + Σ r |violation|
falls; a goal problem also takes a step that improves its worst goal. Each constraint has its own penalty r,
which follows its multiplier. The stopping tests are absolute, and look at the direction that was just used.
"""

from collections.abc import Callable, Sequence

import attrs
import numpy as np

from ...arrays import EPS, Vector, max_abs, norm
from ..common.progress import Observer, Outcome, Stop, first_below
from .han_powell_update import modified_update
from .program import Duals, Iterate, Program, ProgramSettings, SQPProgress, relative_step
from .recovery import CRAWL, StallWatch, least_violation, natural_hessian
from .subproblems import Direction, direction_qp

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


def han_powell(
    program: Program,
    start: Iterate,
    settings: HanPowellSettings,
    observer: Observer[SQPProgress],
    first_iteration: int = 0,
) -> Outcome[SQPProgress]:
    """A `first_iteration` above 0 goes on from an earlier run, whose last point is not reported again."""
    run = _Run(program, start, settings, first_iteration)
    now = run.first_progress()
    if observer and not first_iteration and observer(now):
        return Stop.INTERRUPTED, now
    stop = settings.common.limits.reached(first_iteration, program.count)
    while stop is None:
        direction = run.find_direction()
        run.update_penalties(direction)
        run.search_along(direction)

        now = run.progress(direction)
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        stop = run.why_stop(now, direction) or run.update_hessian(direction)
    return (Stop.LOST_FEASIBILITY if stop is Stop.INFEASIBLE and run.has_been_feasible else stop), now


def _steepness(point: Iterate) -> Vector:
    """The squared length of the objective's gradient over that of each constraint's."""
    squares: Vector = np.square(np.vstack([point.c_rows, point.h_rows])).sum(axis=1)
    return (float(point.gradient.dot(point.gradient)) + EPS) / (squares + EPS)


class _Run:
    """The state between two iterations, and the steps of the main loop."""

    def __init__(self, program: Program, start: Iterate, settings: HanPowellSettings, iteration: int) -> None:
        self._program = program
        self._settings = settings
        self._common = settings.common
        self._here = self._before = start
        self._hessian = np.eye(start.x.size)
        self._duals = start.zero_duals()
        self._penalties = _steepness(start)
        self._working: Sequence[int] = ()
        self._watch = StallWatch(settings.common.constraint_tolerance, start.violation)
        self._iteration = iteration
        self._length = 1.0
        self._remark = ""  # on the last update of B
        self._is_fresh = False  # B is in the objective's own units, and has had no update
        self._crawls = 0  # very short steps since B started
        self._is_least_violation = False

    @property
    def has_been_feasible(self) -> bool:
        return self._watch.has_been_feasible

    def first_progress(self) -> SQPProgress:
        now = self._progress_with(self._duals)
        if now.violation > self._common.constraint_tolerance:
            now.procedure = "Infeasible start point"
        return now

    def progress(self, direction: Direction) -> SQPProgress:
        now = self._progress_with(self._multipliers_of(direction))
        now.step_length = self._length
        now.step_norm = norm(self._here.x - self._before.x)
        now.direction = direction.step
        now.slope = float(self._before.gradient.dot(direction.step)) / (norm(direction.step) or 1)
        remarks = [self._remark, "infeasible" * direction.is_relaxed, "dependent" * direction.is_dependent]
        now.procedure = "; ".join(filter(None, remarks))
        return now

    def find_direction(self) -> Direction:
        if self._settings.last_is_linear:
            self._hessian = np.pad(self._hessian[:-1, :-1], (0, 1))
            self._hessian[-1, -1] = LINEAR_CURVATURE / max(1, abs(self._here.value))
        seen = self._settings.qp_view(self._here)
        direction = direction_qp(seen, self._hessian, self._working, self._settings.qp_budget)
        self._working = direction.working
        return direction

    def update_penalties(self, direction: Direction) -> None:
        sizes = np.abs(np.concatenate(direction.duals))
        self._penalties = np.maximum(sizes, (self._penalties + sizes) / 2)

    def search_along(self, direction: Direction) -> None:
        step_bound = self._settings.step_bound
        bound = step_bound(self._iteration, self._here.x) if step_bound else None
        self._length = 1.0 if bound is None else 1 / max(1, max_abs(direction.step / bound))
        self._before = self._here
        self._iteration += 1
        while not self._takes(self._length * direction.step):
            if not relative_step(self._length * direction.step, self._here.x) > 1e3 * EPS:
                break
            self._length /= 2
        if self._watch.is_stalled(self._here.violation, direction, self._length):
            limit = self._common.limits.evaluations
            self._here, self._is_least_violation = least_violation(self._program, self._here, limit)
            self._start_afresh()

    def why_stop(self, now: SQPProgress, direction: Direction) -> Stop | None:
        common, here = self._common, self._here
        limit = common.limits.reached(now.iteration, now.evaluations)
        if now.violation > common.constraint_tolerance:
            return Stop.INFEASIBLE if self._is_least_violation else limit
        fitted = here.fitted_duals(here.gradient, direction.working)
        if here.optimality(fitted) < now.optimality:
            now.multipliers = fitted
            now.optimality = here.optimality(fitted)
        # The slope at the end of a step also vanishes after a long one that hit the line's minimum by chance.
        slope = max(abs(here.gradient.dot(direction.step)), LONG_STEP * abs(now.slope or 0) * norm(direction.step))
        tests = [(Stop.OPTIMAL, now.optimality, common.optimality_tolerance)]
        if EPS * max_abs(here.x) < 1:  # farther out, a short direction is only rounding
            tests.append((Stop.SMALL_DIRECTION, max_abs(direction.step), 2 * common.step_tolerance))
            tests.append((Stop.SMALL_SLOPE, slope, 2 * self._settings.slope_tolerance))
        return first_below(now, *tests) or (Stop.UNBOUNDED if now.value < common.objective_limit else limit)

    def update_hessian(self, direction: Direction) -> Stop | None:
        """By BFGS, or afresh after a step that led nowhere. If a fresh one did so too, the run must end."""
        self._crawls += self._length < CRAWL and self._here.violations.size > 0
        if self._crawls == 2:  # one short step usually teaches B the objective's scale; this one did not
            self._start_afresh()
        elif self._is_stuck(direction):
            if self._is_fresh or direction.is_relaxed:
                return Stop.STALLED if self._here.violation <= self._common.constraint_tolerance else Stop.INFEASIBLE
            self._start_afresh()
        else:
            self._duals = self._duals.towards(self._multipliers_of(direction), self._length)
            self._hessian, self._remark = modified_update(
                self._hessian, self._before, self._here, self._duals, self._length
            )
            self._is_fresh = False
        return None

    def _multipliers_of(self, direction: Direction) -> Duals:
        """Those of a relaxed QP are only its penalty, and would ruin B."""
        return self._duals if direction.is_relaxed else direction.duals

    def _progress_with(self, duals: Duals) -> SQPProgress:
        optimality = self._here.optimality(duals)
        return SQPProgress.at(self._here, duals, optimality, self._hessian, self._iteration, self._program.count)

    def _takes(self, step: Vector) -> bool:
        """Try a step, and move if the point is better and has derivatives."""
        here, ranking = self._here, self._settings.ranking
        trial = self._program.evaluate(self._program.region.clip(here.x + step))
        if not trial.is_defined:
            return False
        if not (self._merit(trial) <= self._merit(here) or (ranking and ranking(trial) < ranking(here))):
            return False
        self._program.differentiate(trial, call_again=True)
        if trial.has_slopes:
            self._here = trial
        return trial.has_slopes

    def _merit(self, point: Iterate) -> float:
        return point.value + float(self._penalties @ point.violations)

    def _is_stuck(self, direction: Direction) -> bool:
        step = max_abs(self._here.x - self._before.x)
        lower_violation = max(self._common.constraint_tolerance, self._before.violation / 2)
        is_restoring = not direction.is_relaxed and self._here.violation <= lower_violation
        return step == 0 or (not is_restoring and step < 2 * self._common.step_tolerance)

    def _start_afresh(self) -> None:
        self._hessian = natural_hessian(self._here)
        self._penalties = np.sqrt(_steepness(self._here))
        self._remark = "Hessian reset"
        self._is_fresh = True
        self._crawls = 0
