"""The quasi-Newton method: search along -H g, then teach H the curvature that the step revealed."""

import math

import attrs
import numpy as np

from ..arrays import max_abs, norm
from .inverse_hessian import InverseHessian, has_curvature
from .line_search import Trial, wolfe_search
from .progress import Limits, Observer, Outcome, Point, Progress, SmoothFunction, Stop


@attrs.frozen
class QuasiNewtonSettings:
    optimality_tolerance: float
    step_tolerance: float
    objective_limit: float
    limits: Limits


def quasi_newton(
    function: SmoothFunction,
    point: Point,
    inverse_hessian: InverseHessian,
    settings: QuasiNewtonSettings,
    observer: Observer,
) -> Outcome:
    optimality = max_abs(point.gradient)
    gradient_scale = 1 + optimality  # the gradient test is relative to the first gradient
    now = Progress(0, function.count, point.x, point.value, "", point.gradient, optimality, measure=optimality)
    if observer and observer(now):
        return Stop.INTERRUPTED, now
    if optimality < settings.optimality_tolerance:
        return Stop.OPTIMAL_START, now
    stop = settings.limits.reached(0, function.count)
    # extent bounds 1 + |x| along the path, so that a long step is known to be so without looking at x.
    extent, root_n = 2 + max_abs(point.x), math.sqrt(point.x.size)
    length = 1 / optimality if optimality > 1 else 1.0

    while stop is None:
        direction = -inverse_hessian.times(point.gradient)
        slope = float(point.gradient.dot(direction))
        if slope == -math.inf:  # a huge gradient: take the same step as a multiple of a short direction
            direction, length = direction / max_abs(direction), 1.0
            slope = float(point.gradient.dot(direction))
        if not slope < 0:
            return Stop.NO_DECREASE, now
        origin = Trial(0.0, point.value, slope, point)
        trial, stop = wolfe_search(function, origin, direction, length, settings.limits.evaluations)
        step = direction if trial.length == 1 else trial.length * direction
        change, point, length = trial.point.gradient - point.gradient, trial.point, 1.0
        optimality = max_abs(point.gradient)
        now = Progress(
            now.iteration + 1,
            function.count,
            point.x,
            point.value,
            "",
            point.gradient,
            optimality,
            norm(step),
            trial.length,
            direction,
            slope,
        )
        if observer and trial.length > 0 and observer(now):
            return Stop.INTERRUPTED, now
        if optimality < settings.optimality_tolerance * gradient_scale:
            stop, now.measure = Stop.OPTIMAL, optimality / gradient_scale
        elif point.value < settings.objective_limit:
            stop = Stop.UNBOUNDED
        elif stop is None and now.step_norm < settings.step_tolerance * (extent := extent + now.step_norm) * root_n:
            now.measure = max_abs(step / (1 + np.abs(point.x)))
            stop = Stop.SMALL_STEP if now.measure < settings.step_tolerance else None
        stop = stop or settings.limits.reached(now.iteration, function.count)
        if stop is None and has_curvature(step, change, now.step_norm):
            inverse_hessian.update(step, change)
    return stop, now
