"""The Levenberg-Marquardt method: the step solves (J'J + λ D) d = -J'F, with D = I or diag(J'J).

λ grows tenfold until a step lowers the sum of squares, and falls tenfold after a step that succeeded at once.
Under bounds a trial point is projected on the box (Kanzow, Yamashita and Fukushima 2004), and a variable that
the gradient holds against a bound takes no part in the step.
"""

import math

import attrs
import numpy as np

from ..arrays import EPS, SQRT_EPS, Vector, all_finite, max_abs, norm
from .linear_algebra import column_norms, diagonal_like, least_squares, scale_columns, stack_rows
from .polyhedron import Polyhedron
from .progress import Observer, Outcome, Progress, Stop, first_below
from .residuals import Residuals, ResidualSettings, residual_progress

FACTOR = 10


def _free_gradient(now: Progress, box: Polyhedron) -> Vector:
    held = np.where(now.gradient > 0, now.x <= box.lower, now.x >= box.upper)
    return np.where(held, 0.0, now.gradient)


def _damped_step(now: Progress, box: Polyhedron, damping: float, *, scaled: bool) -> Vector:
    jacobian = now.jacobian
    if box.is_bounded:
        jacobian = scale_columns(jacobian, 1.0 * (_free_gradient(now, box) == now.gradient))
    weights = math.sqrt(damping) * (column_norms(jacobian) if scaled else np.ones(now.x.size))
    stacked = stack_rows(jacobian, diagonal_like(jacobian, weights))
    return least_squares(stacked, np.concatenate([-now.residual, np.zeros(now.x.size)]))


def levenberg_marquardt(
    function: Residuals,
    now: Progress,
    box: Polyhedron,
    damping: float,
    settings: ResidualSettings,
    observer: Observer,
    *,
    scaled: bool,
) -> Outcome:
    now.optimality = max_abs(_free_gradient(now, box))
    first_optimality, relative_step, change = max(now.optimality, SQRT_EPS), math.inf, math.inf
    while True:
        now.damping = damping
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if stop := first_below(
            now,
            (
                Stop.OPTIMAL if now.iteration else Stop.OPTIMAL_START,
                now.optimality / first_optimality,
                settings.optimality_tolerance,
            ),
            (Stop.SMALL_DIRECTION, relative_step, settings.step_tolerance),
            (Stop.SMALL_CHANGE, change, settings.value_tolerance),
        ):
            return stop, now
        if limit := settings.limits.reached(now.iteration, function.count):
            return limit, now

        failures = 0
        while True:
            x = box.clip(now.x + _damped_step(now, box, damping, scaled=scaled))
            residual, step = function.residual(x), x - now.x
            relative_step = norm(step) / (SQRT_EPS + norm(now.x))
            if residual.dot(residual) < now.value and all_finite(jacobian := function.jacobian(x, residual)):
                break
            failures, damping = failures + 1, FACTOR * damping
            ending = Stop.SMALL_DIRECTION if relative_step < settings.step_tolerance else None
            ending = ending or (None if relative_step > EPS**2 and damping < math.inf else Stop.STALLED)
            if ending := ending or settings.limits.reached(now.iteration, function.count):
                now = attrs.evolve(now, evaluations=function.count, step_norm=norm(step), measure=relative_step)
                if observer and ending is Stop.SMALL_DIRECTION:  # MATLAB shows the step that was too small
                    observer(attrs.evolve(now, iteration=now.iteration + 1, accepted=False))
                return ending, now
        if not failures:
            damping = max(damping / FACTOR, 1e-300)
        before, now = now, residual_progress(now.iteration + 1, function.count, x, residual, jacobian)
        now.optimality, now.step_norm, now.direction = max_abs(_free_gradient(now, box)), norm(step), step
        change = (before.value - now.value) / before.value
