"""The line search of sqp, on the merit function f + ρ ‖violations‖₁ (Nocedal and Wright, section 18.3)."""

from typing import NamedTuple

import attrs

from ...arrays import EPS, Matrix, Vector, norm
from ..common.progress import Stop
from .program import Iterate, Program, relative_step
from .subproblems import Direction, linearized

BACKTRACK = 0.7  # the step lengths in MATLAB's tables are its powers
SUFFICIENT_DECREASE = 1e-4
PENALTY_MARGIN = 1.5  # 1 / (1 - rho) in (18.36); recorded runs allow 1.42 to 1.53
PENALTY_EXCESS = 1.5  # a penalty above this times what is needed falls; recorded runs need 1.43, and rule out 2
LARGEST_CORRECTION = 2  # times the direction


@attrs.define
class Merit:
    penalty: float  # rho
    slope: float  # along the direction

    def at(self, point: Iterate) -> float:
        return point.value + self.penalty * point.total_violation


class Search(NamedTuple):
    reached: Iterate | None  # with its derivatives; None once the step is negligible
    length: float


def merit_for(direction: Direction, here: Iterate, hessian: Matrix, penalty: float) -> Merit:
    """A merit function that falls along the direction, with the last penalty if that suits."""
    step = direction.step
    slope = float(here.gradient.dot(step))
    gain = here.total_violation
    if direction.is_relaxed:
        gain -= float(here.violations_after(step).sum())
    if gain > EPS:
        needed = PENALTY_MARGIN * (slope + float(step @ hessian @ step) / 2) / gain
        may_fall = needed > 0 and not direction.is_relaxed
        if penalty < needed or (may_fall and penalty > PENALTY_EXCESS * needed):
            penalty = needed
    return Merit(penalty, slope - penalty * gain)


def _correction(here: Iterate, hessian: Matrix, direction: Direction, trial: Iterate) -> Vector | None:
    """What to add to a full step that the constraints' curvature spoiled (section 18.3)."""
    if not (trial.value < here.value and trial.total_violation > here.total_violation):
        return None
    step = direction.step
    curved = trial.c - here.c_change(step), trial.h - here.h_jacobian @ step
    corrected = linearized(here, hessian, direction.working, curved)
    bend = corrected.x - step
    return bend if corrected.stop is Stop.OPTIMAL and 0 < norm(bend) <= LARGEST_CORRECTION * norm(step) else None


def line_search(
    program: Program, here: Iterate, hessian: Matrix, direction: Direction, merit: Merit, step_tolerance: float
) -> Search:
    """Backtrack along the direction; after a correction, along the arc that it bends the direction to."""
    first_merit = merit.at(here)
    first_merit += EPS * abs(first_merit)  # a rise of one rounding is none
    full_size = relative_step(direction.step, here.x)
    length = 1.0
    bend = None
    while True:
        step = length * (direction.step if bend is None else direction.step + length * bend)
        trial = program.evaluate(program.region.clip(here.x + step))
        if trial.is_defined:
            if merit.at(trial) <= first_merit + SUFFICIENT_DECREASE * length * merit.slope:
                program.differentiate(trial, call_again=True)
                if trial.has_slopes:
                    return Search(trial, length)
            elif length == 1 and bend is None:
                bend = _correction(here, hessian, direction, trial)
                if bend is not None:
                    continue
        length *= BACKTRACK
        if not length * full_size >= max(step_tolerance, EPS):
            return Search(None, length)
