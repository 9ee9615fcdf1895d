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
    first = Progress(0, function.count, point.x, point.value, "", point.gradient, optimality, measure=optimality)
    if observer and observer(first):
        return Stop.INTERRUPTED, first
    if optimality < settings.optimality_tolerance:
        return Stop.OPTIMAL_START, first
    if stop := settings.limits.reached(0, function.count):
        return stop, first
    gradient_scale = 1 + optimality  # the gradient test is relative to the first gradient
    # extent bounds 1 + |x| along the path, so that a long step is known to be so without looking at x.
    extent, short = 2 + max_abs(point.x), settings.step_tolerance * math.sqrt(point.x.size)
    iteration, length, measure = 0, 1 / optimality if optimality > 1 else 1.0, None

    def progress() -> Progress:
        now = Progress(iteration, function.count, point.x, point.value, "", point.gradient, optimality, step_norm)
        now.step_length, now.direction, now.slope, now.measure = trial.length, direction, slope, measure
        return now

    while stop is None:
        direction = -inverse_hessian.times(point.gradient)
        slope = float(point.gradient.dot(direction))
        if slope == -math.inf:  # a huge gradient: take the same step as a multiple of a short direction
            direction, length = direction / max_abs(direction), 1.0
            slope = float(point.gradient.dot(direction))
        if not slope < 0:
            return Stop.NO_DECREASE, progress() if iteration else first
        trial, stop = wolfe_search(
            function, Trial(0.0, point.value, slope, point), direction, length, settings.limits.evaluations
        )
        step = direction if trial.length == 1 else trial.length * direction
        change, point, length = trial.point.gradient - point.gradient, trial.point, 1.0
        iteration, optimality, step_norm = iteration + 1, max_abs(point.gradient), norm(step)
        extent += step_norm
        if observer and trial.length > 0 and observer(progress()):
            stop = Stop.INTERRUPTED
        elif optimality < settings.optimality_tolerance * gradient_scale:
            stop, measure = Stop.OPTIMAL, optimality / gradient_scale
        elif point.value < settings.objective_limit:
            stop = Stop.UNBOUNDED
        elif stop is None and step_norm < short * extent:
            measure = max_abs(step / (1 + np.abs(point.x)))
            stop = Stop.SMALL_STEP if measure < settings.step_tolerance else None
        stop = stop or settings.limits.reached(iteration, function.count)
        if stop is None and has_curvature(step, change, step_norm):
            inverse_hessian.update(step, change)
    return stop, progress()
