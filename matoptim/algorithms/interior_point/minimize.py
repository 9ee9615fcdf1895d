"""The interior-point method of Waltz, Morales, Nocedal and Orban (2006), algorithm 2.1.

It solves barrier problems for a falling μ. An iteration tries the direct step, and takes the trust-region
step where that fails. Once the barrier problem's optimality conditions hold to within μ, μ falls.

The run keeps two sets of multipliers: those that steer the steps, and those that make x look most nearly
optimal, which are reported and tested.
"""

import math

import attrs
import numpy as np

from ...arrays import Vector, max_abs, norm
from ..common.progress import Observer, Outcome, Stop
from ..constrained.hessian_forms import Hessian, ProductHessian
from ..constrained.program import ConstrainedProgress, Duals, Iterate, Program, ProgramSettings, relative_step, why_stop
from .barrier import Barrier
from .cg_step import LARGEST_RADIUS, ProjectedCGSettings, cg_step
from .direct_step import direct_step
from .hessians import HessianModel
from .projection import Projection
from .start import raised_for_first_step, with_first_slacks

QUICK = 3  # a barrier problem that takes fewer iterations divides μ by 100, any other by 5
LEAST_BARRIER = 1e-20
RADIUS_GROWTH = 5  # when μ falls
PENALTY_PER_RESIDUAL = 100  # when μ falls; recorded runs allow 28 to 236
PATIENCE = 10  # iterations in a row with one violation, before giving up


@attrs.frozen
class InteriorPointSettings:
    common: ProgramSettings
    honored_bounds: tuple[Vector, Vector] | None  # to keep strictly inside
    first_barrier: float
    first_radius: float
    direct: bool  # try the direct step
    cg: ProjectedCGSettings


@attrs.define
class BarrierProgress(ConstrainedProgress):
    cg_iterations: int = 0  # so far
    radius: float = math.nan


def interior_point(
    program: Program,
    start: Iterate,
    model: HessianModel,
    settings: InteriorPointSettings,
    observer: Observer[BarrierProgress],
) -> Outcome[BarrierProgress]:
    run = _Run(program, start, settings)
    while True:
        hessian = model.at(run.at.point, run.duals)
        now = run.progress(hessian)
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if stop := run.why_stop(now):
            return stop, now

        while run.has_solved_barrier_problem():
            run.lower_barrier_parameter()

        before = run.at.point
        if not run.take_direct_step(hessian):
            run.take_trust_region_step(hessian)
        after = run.at.point
        model.update(after.x - before.x, after.lagrangian_gradient(run.duals) - before.lagrangian_gradient(run.duals))
        run.end_iteration()


def _optimality(point: Iterate, duals: Duals) -> float:
    """An inequality is complementary once its multiplier, its room or their product is small."""
    room = np.abs(point.c)
    gaps = np.minimum(duals.z * room, np.minimum(duals.z, room))
    return max(max_abs(point.lagrangian_gradient(duals)), max_abs(gaps))


class _Run:
    """The state between two iterations, and the steps of the main loop."""

    def __init__(self, program: Program, start: Iterate, settings: InteriorPointSettings) -> None:
        self._settings = settings
        self._barrier = Barrier(
            program,
            settings.honored_bounds,
            evaluation_limit=settings.common.limits.evaluations,
            parameter=settings.first_barrier,
            radius=settings.first_radius,
        )
        self.at = self._previous = with_first_slacks(start, honors_bounds=settings.honored_bounds is not None)
        projection = Projection(self.at)
        self.duals = projection.multipliers(settings.first_barrier)
        self._reported_duals = projection.multipliers(0.0)
        self._optimality = _optimality(start, self._reported_duals)
        self._first_violation = start.violation
        self._iteration = 0
        self._iterations_at_this_barrier = 0
        self._stuck_iterations = 0
        self._cg_iterations = 0
        self._was_trust_region_step = False
        self._step_size = math.inf  # as the step test sees it

    def progress(self, hessian: Hessian) -> BarrierProgress:
        point = self.at.point
        count = self._barrier.program.count
        now = BarrierProgress.at(point, self._reported_duals, self._optimality, hessian, self._iteration, count)
        now.step_norm = norm(point.x - self._previous.point.x) if self._iteration else None
        now.cg_iterations = self._cg_iterations
        now.radius = self._barrier.radius
        return now

    def why_stop(self, now: BarrierProgress) -> Stop | None:
        stop = why_stop(now, self._step_size, self._settings.common)
        if stop is None and self._stuck_iterations >= PATIENCE:
            return Stop.INFEASIBLE
        return stop

    def has_solved_barrier_problem(self) -> bool:
        point = self.at.point
        parameter = self._barrier.parameter
        stationarity = max_abs(point.lagrangian_gradient(self.duals))
        centrality = max_abs(self.at.slacks * self.duals.z - parameter)
        optimality = max(stationarity, centrality) / max(1, max_abs(point.gradient))
        infeasibility = max_abs(self.at.residuals) / max(1, self._first_violation)
        return parameter > LEAST_BARRIER and max(optimality, infeasibility) <= parameter

    def lower_barrier_parameter(self) -> None:
        barrier = self._barrier
        divisor = 100 if self._iterations_at_this_barrier < QUICK else 5
        barrier.parameter = max(barrier.parameter / divisor, LEAST_BARRIER)
        self._iterations_at_this_barrier = 0
        if not self.at.slacks.size:
            return  # without slacks it is still the same problem
        barrier.radius = min(max(RADIUS_GROWTH * barrier.radius, 1), LARGEST_RADIUS)
        # The new problem has a new merit function, whose penalty starts afresh.
        infeasibility = norm(self.at.residuals)
        if self._iteration and infeasibility > 0:
            barrier.penalty = PENALTY_PER_RESIDUAL * infeasibility

    def take_direct_step(self, hessian: Hessian) -> bool:
        if self._iteration == 0:
            self.duals = raised_for_first_step(self.duals)
        if not self._settings.direct or isinstance(hessian, ProductHessian):
            return False
        found = direct_step(self._barrier, self.at, self.duals, hessian, cautious=self._was_trust_region_step)
        if found is None:
            return False
        self._previous = self.at
        self.at, self.duals = found
        self._was_trust_region_step = False
        return True

    def take_trust_region_step(self, hessian: Hessian) -> None:
        settings = self._settings
        found = cg_step(self._barrier, self.at, self.duals, hessian, settings.cg, settings.common.step_tolerance)
        self._previous = self.at
        self.at = found.reached
        self.duals = Projection(self.at).multipliers(self._barrier.parameter)
        self._cg_iterations += found.iterations
        self._was_trust_region_step = True

    def end_iteration(self) -> None:
        point, before = self.at.point, self._previous.point
        common = self._settings.common
        self._iteration += 1
        self._iterations_at_this_barrier += 1
        self._optimality = _optimality(point, self._reported_duals)
        steering = _optimality(point, self.duals)
        if steering <= self._optimality:
            self._reported_duals = self.duals
            self._optimality = steering

        is_stuck = point.violation > common.constraint_tolerance
        is_stuck = is_stuck and math.isclose(point.violation, before.violation, rel_tol=1e-7)
        self._stuck_iterations = self._stuck_iterations + 1 if is_stuck else 0

        self._step_size = relative_step(point.x - before.x, before.x)
        if point is before and self._barrier.is_exhausted:
            self._step_size = math.inf  # the limit ended the search, not a short step
        elif self._step_size <= common.step_tolerance and self._can_go_on():
            self._step_size = math.inf
            self._barrier.radius = max(self._barrier.radius, self._settings.first_radius)

    def _can_go_on(self) -> bool:
        """Whether a negligible step in x is not the end: the slacks still move, or μ is about to fall."""
        common = self._settings.common
        is_feasible = self.at.point.violation <= common.constraint_tolerance
        if is_feasible and max_abs(self.at.slacks / self._previous.slacks - 1) > 0.01:
            return True
        return self._barrier.parameter > common.optimality_tolerance / 100 and self.has_solved_barrier_problem()
