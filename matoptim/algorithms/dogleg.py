"""Powell's dogleg trust-region method (1970) for n equations F(x) = 0 in n unknowns.

The constants are those that reproduce MATLAB's runs. A rejected step is an iteration too.
"""

import math

import attrs
import numpy as np

from ..arrays import EPS, SQRT_EPS, Vector, all_finite, max_abs, norm
from .linear_algebra import lu_solver, scale_columns
from .progress import Observer, Outcome, Progress, Stop, first_below
from .residuals import Residuals, ResidualSettings, residual_progress
from .trust_region.dogleg_step import cauchy_point, dogleg_step

ACCEPTABLE_RATIO, GOOD_RATIO = 0.05, 0.9
SHRINK, GROW = 0.25, 2.5  # times the length of the step


def _why_stop(now: Progress, step: Vector, change: float, radius: float, settings: ResidualSettings) -> Stop | None:
    # Near a root the sum of squares changes like the square of the step, so the tolerances are squared.
    if stop := first_below(
        now,
        (Stop.OPTIMAL if now.iteration else Stop.OPTIMAL_START, now.optimality, settings.optimality_tolerance),
        (Stop.SMALL_STEP, max_abs(step) / (SQRT_EPS + max_abs(now.x)), max(np.square(settings.step_tolerance), EPS)),
        (Stop.SMALL_CHANGE, change, max(np.square(settings.value_tolerance), EPS)),
        (Stop.SMALL_RADIUS, radius, 2 * EPS),
    ):
        return stop
    return settings.limits.reached(now.iteration, now.evaluations)


def dogleg(
    function: Residuals, now: Progress, scales: Vector | None, settings: ResidualSettings, observer: Observer
) -> Outcome:
    """The trust region is a ball in x / scales."""
    radius, step, change = 1.0, np.full(1, math.inf), math.inf
    now.radius, now.accepted = radius, True
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if stop := _why_stop(now, step, change, radius, settings):
            return stop, now
        if now.accepted:
            jacobian = now.jacobian if scales is None else scale_columns(now.jacobian, scales)
            cauchy, solve = cauchy_point(jacobian.T @ now.residual, jacobian.__matmul__), lu_solver(jacobian)
            newton = solve(-now.residual) if solve else cauchy
            newton = newton if all_finite(newton) else cauchy
        scaled = dogleg_step(cauchy, newton, radius)
        step = scaled if scales is None else scales * scaled
        x = now.x + step
        residual, modelled = function.residual(x), now.residual + jacobian @ scaled
        value, predicted = residual.dot(residual), now.value - modelled.dot(modelled)
        ratio = (now.value - value) / predicted if predicted > 0 else 0.0

        before, change = now, math.inf
        accepted = bool(ratio >= ACCEPTABLE_RATIO) and all_finite(derivative := function.jacobian(x, residual))
        if accepted:
            now = residual_progress(now.iteration + 1, function.count, x, residual, derivative)
            if scaled is newton:  # a small change means nothing after a step that the radius cut short
                change = (before.value - now.value) / before.value
        else:
            now = attrs.evolve(now, iteration=now.iteration + 1, evaluations=function.count)
        length = norm(scaled)
        now.step_norm, now.radius, now.accepted = norm(step), radius, accepted
        if not accepted:
            radius = SHRINK * length if length < math.inf else 0.0
        elif ratio >= GOOD_RATIO:
            radius = max(radius, GROW * length)
