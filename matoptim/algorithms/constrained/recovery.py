"""What the two SQP methods do where MATLAB's would crawl on to their limits. No recorded run gets this far.

Both start from B = I, which suits an objective of moderate size; for a far larger one they start afresh in its
own units. Where the constraints contradict each other, their steps shrink while the violation stays. Then the
violation alone is minimized, which either finds the way on or shows a point that no small step improves.
"""

import math

import attrs
import numpy as np

from ...arrays import Matrix, Vector, norm
from ..programs.active_set_qp import solve_qp
from .bfgs import damped_update
from .program import Duals, Iterate, Program
from .subproblems import Direction

CRAWL = 1e-3  # a step length below this hardly moves
PATIENCE = 10  # shortened or relaxed steps without a lower violation; a crawling one counts as half of these
ENOUGH_PROGRESS = 0.9  # a violation is lower if it is below this share of the lowest so far
RESTORED = 0.01  # of the violation, at which the method takes over again
STATIONARY = 1e-8  # the relative fall of the squared violation that counts as none
SUFFICIENT_DECREASE = 1e-4


def natural_hessian(here: Iterate) -> Matrix:
    """The multiple of I with which the first step is about as long as x."""
    return np.eye(here.x.size) * (norm(here.gradient) / max(1, norm(here.x)) or 1)


@attrs.define
class StallWatch:
    tolerance: float
    _lowest: float = math.inf
    _wasted: float = 0

    @property
    def has_been_feasible(self) -> bool:
        return self._lowest <= self.tolerance

    def is_stalled(self, violation: float, direction: Direction, step_length: float) -> bool:
        """Hear of an iteration. A run that has been feasible is never stalled."""
        if min(self._lowest, violation) <= self.tolerance or violation < ENOUGH_PROGRESS * self._lowest:
            self._lowest = min(self._lowest, violation)
            self._wasted = 0
            return False
        if step_length < CRAWL:
            self._wasted += PATIENCE / 2
        elif step_length < 1 or direction.is_relaxed:
            self._wasted += 1
        if self._wasted < PATIENCE:
            return False
        self._wasted = 0
        return True


def _squares(point: Iterate) -> float:
    return norm(point.violations) ** 2 / 2 if point.is_defined else math.inf


def _squares_gradient(point: Iterate) -> Vector:
    return point.combination(Duals(np.maximum(point.c, 0), point.h))


def _step_within_bounds(here: Iterate, hessian: Matrix) -> Vector:
    bounds = here.bounds.matrix, -here.c[: here.bounds.count]
    no_equalities = np.zeros((0, here.x.size)), np.zeros(0)
    return solve_qp(hessian, _squares_gradient(here), bounds, no_equalities).x


def least_violation(program: Program, here: Iterate, evaluation_limit: float) -> tuple[Iterate, bool]:
    """Minimize the sum of the squared violations, by BFGS within the bounds. True if that ends above zero."""
    enough = RESTORED**2 * _squares(here)
    hessian = np.eye(here.x.size) * (norm(_squares_gradient(here)) ** 2 / (2 * _squares(here)) or 1)
    while _squares(here) > enough and program.count < evaluation_limit:
        step = _step_within_bounds(here, hessian)
        while True:
            promised = -float(_squares_gradient(here).dot(step))
            if not promised > STATIONARY * _squares(here):
                return here, True
            trial = program.evaluate(program.region.clip(here.x + step))
            if _squares(trial) <= _squares(here) - SUFFICIENT_DECREASE * promised:
                program.differentiate(trial)
                if trial.has_slopes:
                    break
            step = step / 4
        hessian = damped_update(hessian, trial.x - here.x, _squares_gradient(trial) - _squares_gradient(here))
        here = trial
    return here, False
