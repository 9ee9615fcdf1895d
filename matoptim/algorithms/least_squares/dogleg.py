"""Powell's dogleg trust-region method (1970) for n equations F(x) = 0 in n unknowns.

The constants are those that reproduce MATLAB's runs. A rejected step is an iteration too.
"""

import math

import attrs

from ...arrays import EPS, SQRT_EPS, Vector, all_finite, max_abs, norm
from ..common.linear_algebra import solve_square
from ..common.matrices import scale_columns
from ..common.progress import Observer, Outcome, Stop, first_below
from ..trust_region.dogleg_step import cauchy_point, dogleg_step
from .residuals import Linearization, ResidualProgress, Residuals, ResidualSettings, residual_progress

FIRST_RADIUS = 1.0
ACCEPTABLE_RATIO = 0.05
GOOD_RATIO = 0.9
SHRINK = 0.25  # times the length of the step
GROW = 2.5


class _Model:
    """F + J d at one point, with d scaled, and the two ends of its dogleg."""

    def __init__(self, now: ResidualProgress, scales: Vector | None) -> None:
        self._now = now
        self._jacobian = now.jacobian if scales is None else scale_columns(now.jacobian, scales)
        self._is_scaled = scales is not None
        newton = solve_square(self._jacobian, -now.residual)
        self.newton = newton if newton is not None and all_finite(newton) else self._cauchy()

    def _cauchy(self) -> Vector:
        gradient = self._jacobian.T @ self._now.residual if self._is_scaled else self._now.gradient
        return cauchy_point(gradient, self._jacobian.dot)

    def step(self, radius: float) -> Vector:
        return self.newton if norm(self.newton) < radius else dogleg_step(self._cauchy(), self.newton, radius)

    def ratio(self, step: Vector, residual: Vector) -> float:
        """The actual fall of the sum of squares over the predicted one."""
        modelled = self._now.residual + self._jacobian.dot(step)
        predicted = self._now.value - float(modelled.dot(modelled))
        return (self._now.value - float(residual.dot(residual))) / predicted if predicted > 0 else 0.0


def dogleg(
    function: Residuals,
    start: Linearization,
    scales: Vector | None,
    settings: ResidualSettings,
    observer: Observer[ResidualProgress],
) -> Outcome[ResidualProgress]:
    """The trust region is a ball in x / scales."""
    now = residual_progress(0, function.count, start)
    now.radius = radius = FIRST_RADIUS
    relative_step = change = math.inf
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if stop := _why_stop(now, relative_step, change, radius, settings):
            return stop, now

        if now.accepted:
            model = _Model(now, scales)
        scaled_step = model.step(radius)
        step = scaled_step if scales is None else scales * scaled_step
        x = now.x + step
        residual = function.residual(x)
        ratio = model.ratio(scaled_step, residual)

        before = now
        jacobian = function.jacobian(x, residual) if ratio >= ACCEPTABLE_RATIO else None
        if jacobian is not None and all_finite(jacobian):
            now = residual_progress(now.iteration + 1, function.count, Linearization(x, residual, jacobian))
        else:
            now = attrs.evolve(now, iteration=now.iteration + 1, evaluations=function.count, accepted=False)
        now.step_norm = norm(step)
        now.radius = radius

        radius = _next_radius(radius, now.step_norm if scales is None else norm(scaled_step), ratio, now.accepted)
        relative_step = max_abs(step) / (SQRT_EPS + max_abs(now.x))
        # A small change means nothing after a step that the radius cut short.
        is_full = now.accepted and scaled_step is model.newton
        change = (before.value - now.value) / before.value if is_full else math.inf


def _next_radius(radius: float, length: float, ratio: float, accepted: bool) -> float:
    if not accepted:
        return SHRINK * length if length < math.inf else 0.0
    return max(radius, GROW * length) if ratio >= GOOD_RATIO else radius


def _why_stop(
    now: ResidualProgress, relative_step: float, change: float, radius: float, settings: ResidualSettings
) -> Stop | None:
    # Near a root the sum of squares changes like the square of the step, so the tolerances are squared.
    stop = first_below(
        now,
        (Stop.OPTIMAL if now.iteration else Stop.OPTIMAL_START, now.optimality, settings.optimality_tolerance),
        (Stop.SMALL_STEP, relative_step, max(settings.step_tolerance * settings.step_tolerance, EPS)),
        (Stop.SMALL_CHANGE, change, max(settings.value_tolerance * settings.value_tolerance, EPS)),
        (Stop.SMALL_RADIUS, radius, 2 * EPS),
    )
    return stop or settings.limits.reached(now.iteration, now.evaluations)
