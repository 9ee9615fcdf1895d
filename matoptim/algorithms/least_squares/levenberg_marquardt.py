"""The Levenberg-Marquardt method: the step solves (J'J + λ D) d = -J'F, with D = I or diag(J'J).

λ grows tenfold until a step lowers the sum of squares, and falls tenfold after a step that succeeded at once.
Under bounds a trial point is projected on the box (Kanzow, Yamashita and Fukushima 2004), and a variable that
the gradient holds against a bound takes no part in the step.
"""

import math

import attrs
import numpy as np

from ...arrays import EPS, SQRT_EPS, Vector, all_finite, max_abs, norm
from ..common.linear_algebra import least_squares
from ..common.matrices import column_norms, diagonal_like, scale_columns, stack_rows
from ..common.polyhedron import Polyhedron
from ..common.progress import Observer, Outcome, Stop, first_below
from .residuals import Linearization, ResidualProgress, Residuals, ResidualSettings, residual_progress

FACTOR = 10
LEAST_DAMPING = 1e-300


@attrs.frozen
class DampingSettings:
    common: ResidualSettings
    first_damping: float
    is_scaled: bool  # D is diag(J'J)


def levenberg_marquardt(
    function: Residuals,
    start: Linearization,
    box: Polyhedron,
    settings: DampingSettings,
    observer: Observer[ResidualProgress],
) -> Outcome[ResidualProgress]:
    run = _Run(function, start, box, settings)
    while True:
        if observer and observer(run.now):
            return Stop.INTERRUPTED, run.now
        if stop := run.why_stop():
            return stop, run.now

        failures = 0
        while not run.takes_step(is_first_try=failures == 0):
            failures += 1
            run.damping *= FACTOR
            if stop := run.why_give_up():
                if observer and stop is Stop.SMALL_DIRECTION:  # MATLAB shows the step that was too small
                    observer(attrs.evolve(run.now, iteration=run.now.iteration + 1, accepted=False))
                return stop, run.now


class _Run:
    """The state between two trials, and the steps of the main loop."""

    now: ResidualProgress

    def __init__(self, function: Residuals, start: Linearization, box: Polyhedron, settings: DampingSettings) -> None:
        self._function = function
        self._box = box
        self._settings = settings.common
        self._is_scaled = settings.is_scaled
        self.damping = settings.first_damping
        self._move_to(start, 0)
        self._first_optimality = max(self.now.optimality, SQRT_EPS)
        self._step_norm = self._relative_step = self._change = math.inf

    def why_stop(self) -> Stop | None:
        now, settings = self.now, self._settings
        optimal = Stop.OPTIMAL if now.iteration else Stop.OPTIMAL_START
        stop = first_below(
            now,
            (optimal, now.optimality / self._first_optimality, settings.optimality_tolerance),
            (Stop.SMALL_DIRECTION, self._relative_step, settings.step_tolerance),
            (Stop.SMALL_CHANGE, self._change, settings.value_tolerance),
        )
        return stop or settings.limits.reached(now.iteration, self._function.count)

    def takes_step(self, *, is_first_try: bool) -> bool:
        """Try the damped step, and move if it lowers the sum of squares."""
        before = self.now
        x = self._box.clip(before.x + self._damped_step())
        residual = self._function.residual(x)
        step = x - before.x
        self._step_norm = norm(step)
        self._relative_step = self._step_norm / (SQRT_EPS + norm(before.x))
        if not residual.dot(residual) < before.value:
            return False
        jacobian = self._function.jacobian(x, residual)
        if not all_finite(jacobian):
            return False
        if is_first_try:
            self.damping = max(self.damping / FACTOR, LEAST_DAMPING)
        self._move_to(Linearization(x, residual, jacobian), before.iteration + 1)
        self.now.step_norm = self._step_norm
        self.now.direction = step
        self._change = (before.value - self.now.value) / before.value
        return True

    def why_give_up(self) -> Stop | None:
        """After a failed trial."""
        if self._relative_step < self._settings.step_tolerance:
            stop: Stop | None = Stop.SMALL_DIRECTION
        elif not (self._relative_step > EPS**2 and self.damping < math.inf):
            stop = Stop.STALLED
        else:
            stop = self._settings.limits.reached(self.now.iteration, self._function.count)
        if stop:
            self.now = attrs.evolve(
                self.now, evaluations=self._function.count, step_norm=self._step_norm, measure=self._relative_step
            )
        return stop

    def _move_to(self, at: Linearization, iteration: int) -> None:
        self.now = now = residual_progress(iteration, self._function.count, at)
        is_held = np.where(now.gradient > 0, now.x <= self._box.lower, now.x >= self._box.upper)
        self._free_gradient = np.where(is_held, 0.0, now.gradient)
        now.optimality = max_abs(self._free_gradient)
        now.damping = self.damping

    def _damped_step(self) -> Vector:
        now = self.now
        jacobian = now.jacobian
        if self._box.is_bounded:
            jacobian = scale_columns(jacobian, 1.0 * (self._free_gradient == now.gradient))
        weights = math.sqrt(self.damping) * (column_norms(jacobian) if self._is_scaled else np.ones(now.x.size))
        stacked = stack_rows(jacobian, diagonal_like(jacobian, weights))
        return least_squares(stacked, np.concatenate([-now.residual, np.zeros(now.x.size)]))
