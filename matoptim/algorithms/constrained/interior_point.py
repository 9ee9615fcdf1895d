"""The interior-point method of Waltz, Morales, Nocedal and Orban (2006).

It solves barrier problems for a falling μ. An iteration tries the direct step, and takes the trust-region
step where that fails. Once the barrier problem's optimality conditions hold to within μ, μ falls: by 100 if
that took fewer than three iterations, otherwise by 5.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import Protocol

import attrs
import numpy as np

from ...arrays import Matrix, Vector, max_abs, norm
from ..linear_algebra import LinearMap
from ..progress import Observer, Outcome, Stop
from .barrier import Barrier, Interior
from .bfgs import damped_update
from .cg_step import ProjectedCGSettings, cg_step
from .direct_step import direct_step
from .program import Duals, Iterate, Program, ProgramSettings, progress_at, relative_step, why_stop

START_SHIFT = 0.99  # how far a start on or beyond a bound is moved
PATIENCE = 10  # iterations in a row: with rejected trials, before a new penalty; with one violation, before giving up
LEAST_FIRST_SLACK = 0.01
LEAST_BARRIER = 1e-20


class HessianModel(Protocol):
    """The Hessian of the Lagrangian."""

    def at(self, point: Iterate, duals: Duals) -> Matrix | LinearMap: ...

    def update(self, s: Vector, y: Vector) -> None: ...


class QuasiNewtonModel:
    """Damped BFGS from the identity; with a memory, from the last steps alone."""

    def __init__(self, size: int, memory: int | None = None) -> None:
        self._matrix = np.eye(size)
        self._pairs: deque[tuple[Vector, Vector]] | None = None if memory is None else deque(maxlen=memory)

    def at(self, point: Iterate, duals: Duals) -> Matrix:
        return self._matrix

    def update(self, s: Vector, y: Vector) -> None:
        if self._pairs is None:
            self._matrix = damped_update(self._matrix, s, y)
            return
        self._pairs.append((s, y))
        scale = s.dot(y) / s.dot(s)
        self._matrix = (scale if 0 < scale < math.inf else 1) * np.eye(s.size)
        for pair in self._pairs:
            self._matrix = damped_update(self._matrix, *pair)


@attrs.frozen
class KnownModel:
    at: Callable[[Iterate, Duals], Matrix | LinearMap]

    def update(self, s: Vector, y: Vector) -> None:
        pass


@attrs.frozen
class InteriorPointSettings:
    common: ProgramSettings
    bounds: tuple[Vector, Vector] | None  # to keep strictly inside
    first_barrier: float
    first_radius: float
    direct: bool  # try the direct step
    cg: ProjectedCGSettings


def inside_bounds(x: Vector, lower: Vector, upper: Vector) -> Vector:
    """Entries on or beyond a bound move inside it, but no farther than to the middle of their interval."""
    near = np.where(x <= lower, lower, upper)
    shift = np.minimum(np.maximum(START_SHIFT, 1e-8 * np.abs(near)), upper / 2 - lower / 2)
    return np.where(x <= lower, lower + shift, np.where(x >= upper, upper - shift, x))


def _barrier_error(at: Interior, duals: Duals, parameter: float, first_violation: float) -> float:
    errors = max_abs(at.point.lagrangian_gradient(duals)), max_abs(at.slacks * duals.z - parameter)
    return max(max(errors) / max(1, max_abs(at.point.gradient)), max_abs(at.residuals) / max(1, first_violation))


def interior_point(
    program: Program, start: Iterate, model: HessianModel, settings: InteriorPointSettings, observer: Observer
) -> Outcome:
    common, barrier = (
        settings.common,
        Barrier(program, settings.bounds, settings.first_barrier, settings.first_radius),
    )
    slacks, exact = (
        np.maximum(np.abs(start.c), LEAST_FIRST_SLACK),
        program.region.bound_count if settings.bounds else 0,
    )
    slacks[:exact] = np.maximum(-start.c[:exact], 1e-300)  # as true distances, these keep x inside
    at = Interior(start, slacks)
    # `best` are the multipliers that make x look most nearly optimal; `duals` are the ones that steer.
    duals, best = barrier.fitted_duals(at, barrier.parameter), barrier.fitted_duals(at, 0)
    now, step_size, cg_total = progress_at(start, best, 0, program.count), math.inf, 0
    steps_at_this_barrier, hindered, unimproved, cautious = 0, 0, 0, False

    while True:
        hessian = model.at(at.point, duals)
        now.hessian, now.cg_iterations, now.radius = hessian, cg_total, barrier.radius
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if stop := why_stop(now, step_size, common):
            return stop, now
        if unimproved >= PATIENCE:
            return Stop.INFEASIBLE, now
        if _barrier_error(at, duals, barrier.parameter, start.violation) <= barrier.parameter:
            barrier.parameter = max(barrier.parameter / (100 if steps_at_this_barrier < 3 else 5), LEAST_BARRIER)
            steps_at_this_barrier = 0
        steps_at_this_barrier += 1

        if hindered >= PATIENCE:
            # A penalty far above the multipliers allows only tiny steps along curved constraints.
            barrier.penalty, hindered = min(barrier.penalty, 2 * norm(np.concatenate(duals))), 0

        found, trials = None, barrier.trials
        if settings.direct and not callable(hessian):
            found = direct_step(barrier, at, duals, hessian, cautious=cautious)
        if cautious := found is None:
            times = hessian if callable(hessian) else hessian.dot
            moved, count = cg_step(barrier, at, duals, times, settings.cg, common.step_tolerance)
            found, cg_total = ((moved or at, barrier.fitted_duals(moved or at, barrier.parameter)), cg_total + count)
        assert found is not None
        before, (at, duals) = at, found
        hindered = hindered + 1 if barrier.trials > trials + 1 else 0
        violation = at.point.violation
        is_stuck = common.constraint_tolerance < violation and math.isclose(
            violation, before.point.violation, rel_tol=1e-7
        )
        unimproved = unimproved + 1 if is_stuck else 0

        step = at.point.x - before.point.x
        model.update(step, at.point.lagrangian_gradient(duals) - before.point.lagrangian_gradient(duals))
        best = min(duals, best, key=at.point.optimality)
        step_size = relative_step(step, before.point.x)
        if step_size <= common.step_tolerance and _can_go_on(barrier, before, at, duals, start, common):
            step_size, barrier.radius = math.inf, max(barrier.radius, settings.first_radius)
        now = progress_at(at.point, best, now.iteration + 1, program.count)
        now.step_norm = norm(step)


def _can_go_on(
    barrier: Barrier, before: Interior, at: Interior, duals: Duals, start: Iterate, common: ProgramSettings
) -> bool:
    """Whether a negligible step in x is not the end: the slacks still move, or μ is about to fall."""
    if max_abs(at.slacks / before.slacks - 1) > 0.01:
        return True
    solved = _barrier_error(at, duals, barrier.parameter, start.violation) <= barrier.parameter
    return solved and barrier.parameter > max(common.optimality_tolerance / 100, LEAST_BARRIER)
