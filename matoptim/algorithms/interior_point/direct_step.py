"""The interior-point method's preferred step: Newton's method on the primal-dual equations, with a line search.

This is algorithm 2.1 of Waltz, Morales, Nocedal and Orban (2006), steps 4 to 21.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import AnyMatrix, all_finite, norm
from ..common.boundary import to_boundary
from ..constrained.hessian_forms import LowRankHessian
from ..constrained.program import Duals
from .barrier import SUFFICIENT_DECREASE, Barrier, Interior, Step
from .saddle import SaddleSystem, saddle_system

SHORTEST_LENGTH = 1e-5  # alpha-min
TRIALS = 4  # i-max + 1
LARGEST_CORRECTION = 1.5  # times the step, both scaled; recorded runs allow 1.22 to 1.89


class _Newton(NamedTuple):
    system: SaddleSystem
    step: Step
    target: Duals  # the multipliers after a full step
    longest: float  # the length at which a slack nearly vanishes, or 1
    longest_dual: float  # the same for the multipliers
    slope: float  # of φ along the step
    curvature: float


class _Move(NamedTuple):
    step: Step
    duals: Duals


def _dual_length(duals: Duals, target: Duals) -> float:
    return to_boundary(duals.z, target.z - duals.z)


def _newton(barrier: Barrier, at: Interior, duals: Duals, hessian: AnyMatrix | LowRankHessian) -> _Newton | None:
    """None if the step leads to no minimum of the model, or runs into the boundary at once."""
    weights = duals.z / at.slacks
    system = saddle_system(at.point, hessian, weights)
    if system is None:
        return None
    slack_gradient = -barrier.parameter / at.slacks
    step, target = system.solve(at.point.gradient, slack_gradient, at.residuals)
    longest = to_boundary(at.slacks, step.slacks)
    longest_dual = _dual_length(duals, target)
    if not (min(longest, longest_dual) > SHORTEST_LENGTH and all_finite(step.x)):
        return None
    slope = at.point.gradient.dot(step.x) + slack_gradient.dot(step.slacks)
    curvature = step.x.dot(hessian @ step.x) + step.slacks.dot(weights * step.slacks)
    return _Newton(system, step, target, longest, longest_dual, float(slope), max(0.0, float(curvature)))


def _corrected(newton: _Newton, at: Interior, duals: Duals, trial: Interior) -> _Move | None:
    """The whole Newton step, bent to cancel the residuals of a trial: a second-order correction."""
    bend, of_duals = newton.system.solve(np.zeros(at.point.x.size), np.zeros(at.slacks.size), trial.residuals)
    if not bend.scaled_norm(at) <= LARGEST_CORRECTION * newton.longest * newton.step.scaled_norm(at):
        return None
    target = Duals(newton.target.z + of_duals.z, newton.target.y + of_duals.y)
    return _Move(newton.step.plus(bend).cut_to_boundary(at), duals.towards(target, _dual_length(duals, target)))


def _first_backtrack(barrier: Barrier, at: Interior, newton: _Newton) -> float:
    """After a trust-region step, the second trial stays within the radius."""
    first_norm = newton.longest * newton.step.scaled_norm(at)
    return min(0.5, barrier.radius / first_norm) if first_norm else 0.5


def direct_step(
    barrier: Barrier, at: Interior, duals: Duals, hessian: AnyMatrix | LowRankHessian, *, cautious: bool
) -> tuple[Interior, Duals] | None:
    """The next point, or None if the trust-region step must take over. `cautious` follows such a step."""
    newton = _newton(barrier, at, duals, hessian)
    if newton is None:
        return None
    infeasibility = norm(at.residuals)
    first_penalty = barrier.penalty
    share = 1.0  # of the longest step
    for attempt in range(TRIALS):
        length = share * newton.longest
        move = _Move(newton.step.times(length), duals.towards(newton.target, share * newton.longest_dual))
        # Each trial asks afresh for the penalty that its own length needs.
        barrier.set_penalty(first_penalty, newton.slope + length * newton.curvature / 2, infeasibility)
        merit = barrier.merit(at)
        merit_slope = newton.slope - barrier.penalty * infeasibility

        trial = barrier.trial(at, move.step)
        accepted = barrier.merit(trial) <= merit + SUFFICIENT_DECREASE * length * merit_slope
        if not accepted and attempt == 0 and barrier.deserves_correction(at, trial):
            corrected = _corrected(newton, at, duals, trial)
            if corrected:
                move = corrected
                trial = barrier.trial(at, move.step)
                accepted = barrier.merit(trial) < merit
        if accepted and barrier.completes(trial):
            barrier.radius = 2 * move.step.scaled_norm(at)
            return trial, move.duals

        share = _first_backtrack(barrier, at, newton) if cautious and attempt == 0 else share / 2
        if share < SHORTEST_LENGTH or barrier.is_exhausted:
            break
    return None
