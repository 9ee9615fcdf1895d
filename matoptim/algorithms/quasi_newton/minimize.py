"""The quasi-Newton method: search along -H g, then teach H the curvature that the step revealed."""

import math

import attrs
import numpy as np

from ...arrays import Vector, max_abs, norm
from ..common.progress import Limits, Observer, Outcome, Point, SmoothFunction, SmoothProgress, Stop
from .inverse_hessian import InverseHessian, has_curvature
from .line_search import Line, wolfe_search


@attrs.frozen
class QuasiNewtonSettings:
    optimality_tolerance: float
    step_tolerance: float
    objective_limit: float
    limits: Limits


@attrs.define
class DescentProgress(SmoothProgress):
    step_length: float | None = None  # the multiple of `direction` that the line search took
    direction: Vector | None = None
    slope: float | None = None  # the derivative along `direction`


def quasi_newton(
    function: SmoothFunction,
    point: Point,
    inverse_hessian: InverseHessian,
    settings: QuasiNewtonSettings,
    observer: Observer[DescentProgress],
) -> Outcome[DescentProgress]:
    now = _progress(0, function.count, point)
    if observer and observer(now):
        return Stop.INTERRUPTED, now
    tests = _StoppingTests(now, settings)
    stop = tests.at_start(now)
    first_trial = 1 / now.optimality if now.optimality > 1 else 1.0

    while stop is None:
        direction = -inverse_hessian.times(point.gradient)
        line = Line(function, point, direction, settings.limits.evaluations)
        if line.slope == -math.inf:  # a huge gradient: take the same step as a multiple of a short direction
            line = Line(function, point, direction / max_abs(direction), settings.limits.evaluations)
            first_trial = 1.0
        if not line.slope < 0:
            return Stop.NO_DECREASE, now
        trial, failure = wolfe_search(line, first_trial)
        step = line.step(trial.length)

        now = _progress(now.iteration + 1, function.count, trial.point)
        now.step_norm = norm(step)
        now.step_length = trial.length
        now.direction = line.direction
        now.slope = line.slope
        if observer and trial.length > 0 and observer(now):
            return Stop.INTERRUPTED, now
        stop = tests.after_step(now, step, now.step_norm, failure)

        change = trial.point.gradient - point.gradient
        if stop is None and has_curvature(step, change, now.step_norm):
            inverse_hessian.update(step, change)
        point = trial.point
        first_trial = 1.0
    return stop, now


def _progress(iteration: int, evaluations: int, point: Point) -> DescentProgress:
    optimality = max_abs(point.gradient)
    return DescentProgress(iteration, evaluations, point.x, point.value, gradient=point.gradient, optimality=optimality)


class _StoppingTests:
    def __init__(self, first: DescentProgress, settings: QuasiNewtonSettings) -> None:
        self._settings = settings
        self._gradient_scale = 1 + first.optimality  # the gradient test is relative to the first gradient
        self._extent = 2 + max_abs(first.x)  # a bound on 1 + |x| along the path
        self._short = settings.step_tolerance * math.sqrt(first.x.size)

    def at_start(self, now: DescentProgress) -> Stop | None:
        now.measure = now.optimality
        if now.optimality < self._settings.optimality_tolerance:
            return Stop.OPTIMAL_START
        return self._settings.limits.reached(0, now.evaluations)

    def after_step(self, now: DescentProgress, step: Vector, step_norm: float, failure: Stop | None) -> Stop | None:
        """`failure` is why the line search gave up, if it did."""
        settings = self._settings
        if now.optimality < settings.optimality_tolerance * self._gradient_scale:
            now.measure = now.optimality / self._gradient_scale
            return Stop.OPTIMAL
        if now.value < settings.objective_limit:
            return Stop.UNBOUNDED
        if failure:
            return failure
        self._extent += step_norm
        if step_norm < self._short * self._extent:  # a longer step is long relative to x too
            now.measure = max_abs(step / (1 + np.abs(now.x)))
            if now.measure < settings.step_tolerance:
                return Stop.SMALL_STEP
        return settings.limits.reached(now.iteration, now.evaluations)
