"""The trust-region loop of fminunc, fmincon, fsolve, lsqnonlin and quadprog.

Each iteration minimizes a quadratic model in a plane, within a radius; evaluates the objective there; moves
if it fell; and fits the radius to how well the model predicted the fall. A rejected step is an iteration too.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import attrs
import numpy as np

from ...arrays import Vector, all_finite, max_abs, norm
from ..progress import Limits, Observer, Outcome, Progress, Stop
from .curvature import Curvature
from .reflection import Box, reflective_step
from .subspace import DirectionSettings, Subspace

FIRST_RADIUS = 10.0
POOR_RATIO, GOOD_RATIO = 0.25, 0.75
NEAR_BOUNDARY = 0.9  # of the radius


class Sample(NamedTuple):
    """The objective at one point. Curvature can cost evaluations, so it is asked for only when needed."""

    x: Vector
    value: float
    gradient: Vector
    curvature: Callable[[], Curvature]
    residual: Any = None
    derivative: Any = None  # the Hessian or Jacobian as the solver will return it


class SampledFunction(Protocol):
    model_weight: float  # the model is of this times the value: 1/2 for a sum of squares

    @property
    def count(self) -> int: ...

    def sample(self, x: Vector) -> Sample: ...


@attrs.frozen
class TrustRegionSettings:
    optimality_tolerance: float
    value_tolerance: float
    step_tolerance: float
    limits: Limits
    direction: DirectionSettings
    objective_limit: float = -math.inf


class TrustRegionDetails(NamedTuple):
    total_cg_iterations: int
    degeneracy: float | None  # the least |g[i]| + distance to a bound; 0 where both vanish together


def next_radius(radius: float, ratio: float, step_norm: float) -> float:
    if ratio != ratio:  # the objective was undefined
        return min(step_norm, radius) / 20
    if ratio <= POOR_RATIO:
        return min(step_norm, radius) / 4
    return 2 * radius if ratio >= GOOD_RATIO and step_norm >= NEAR_BOUNDARY * radius else radius


def _report(here: Sample, box: Box | None, iteration: int, evaluations: int, cg_total: int) -> Progress:
    optimality, degeneracy = max_abs(here.gradient), None
    if box:
        optimality = max_abs(box.distances(here.x, here.gradient)[0] * here.gradient)
        degeneracy = float((np.abs(here.gradient) + np.minimum(here.x - box.lower, box.upper - here.x)).min())
    return Progress(
        iteration,
        evaluations,
        here.x,
        here.value,
        "",
        here.gradient,
        optimality,
        residual=here.residual,
        jacobian=here.derivative,
        details=TrustRegionDetails(cg_total, degeneracy),
    )


def _why_stop(now: Progress, change: float, inside: bool, settings: TrustRegionSettings) -> Stop | None:
    if now.optimality < settings.optimality_tolerance and now.convex:
        now.measure = now.optimality
        return Stop.OPTIMAL
    if now.value < settings.objective_limit:
        return Stop.UNBOUNDED
    if inside and now.accepted and now.ratio > POOR_RATIO and change < settings.value_tolerance:
        now.measure = change
        return Stop.SMALL_CHANGE
    if now.step_norm < settings.step_tolerance:
        now.measure = now.step_norm
        return Stop.SMALL_STEP
    if not now.radius > 1e-300:
        return Stop.STALLED
    return settings.limits.exceeded(now.iteration, now.evaluations)


def trust_region(
    function: SampledFunction, here: Sample, box: Box | None, settings: TrustRegionSettings, observer: Observer
) -> Outcome:
    radius, model, cg_total = FIRST_RADIUS, None, 0
    now = _report(here, box, 0, function.count, 0)
    now.radius, now.cg_iterations, now.convex, now.measure = radius, 0, True, now.optimality
    if observer and observer(now):
        return Stop.INTERRUPTED, now
    stop = Stop.OPTIMAL_START if now.optimality < settings.optimality_tolerance else None
    stop = stop or settings.limits.reached(0, function.count)

    while stop is None:
        cg_iterations = 0
        if box:
            distances, bounded = box.distances(here.x, here.gradient)
            scales, barrier = np.sqrt(distances), np.abs(here.gradient) * bounded
        if model is None:
            gradient, curvature = here.gradient, here.curvature()
            if box:
                gradient, curvature = scales * gradient, curvature.rescaled(scales, barrier)
            model = Subspace(gradient, curvature, settings.direction)
            cg_iterations = model.direction.iterations
        if box:
            step = reflective_step(model, here.x, scales, box, radius, now.optimality)
            predicted = model.model_change(step)
            trial, correction = (function.sample(box.strictly_inside(here.x + scales * step)), step.dot(barrier * step))
        else:
            step, predicted = model.step(radius)
            trial, correction = function.sample(here.x + step), 0.0

        ratio = math.nan
        if math.isfinite(trial.value) and all_finite(trial.gradient):
            actual = function.model_weight * (trial.value - here.value) + 0.5 * correction
            ratio = float(actual / predicted) if -math.inf < predicted < 0 else 0.0
        step_norm, change = norm(step), abs(trial.value - here.value) / (1 + abs(here.value))
        radius = next_radius(radius, ratio, step_norm)
        accepted, convex = ratio == ratio and trial.value < here.value, model.direction.convex
        if accepted:
            here, model = trial, None
        cg_total += cg_iterations
        now = _report(here, box, now.iteration + 1, function.count, cg_total)
        now.step_norm, now.radius, now.ratio = step_norm, radius, ratio
        now.cg_iterations, now.convex, now.accepted = cg_iterations, convex, accepted
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        stop = _why_stop(now, change, step_norm < NEAR_BOUNDARY * radius, settings)
    return stop, now
