"""The trust-region loop of fminunc, fmincon, fsolve, lsqnonlin and quadprog.

Each iteration minimizes a quadratic model in a plane, within a radius; evaluates the objective there; moves
if it fell; and fits the radius to how well the model predicted the fall. A rejected step is an iteration too.
"""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import attrs
import numpy as np

from ...arrays import Vector, all_finite, max_abs, norm
from ..common.progress import Limits, Observer, Outcome, SmoothProgress, Stop, first_below
from .curvature import Curvature
from .reflection import Box, reflective_step
from .subspace import DirectionSettings, Subspace

FIRST_RADIUS = 10.0
POOR_RATIO = 0.25
GOOD_RATIO = 0.75
NEAR_BOUNDARY = 0.9  # of the radius
SMALLEST_RADIUS = 1e-300


@attrs.define
class Sample:
    """The objective at one point. Curvature can cost evaluations, so it is asked for only when needed."""

    x: Vector
    value: float
    gradient: Vector
    curvature: Callable[[], Curvature]


_Sample = TypeVar("_Sample", bound=Sample)
_Made = TypeVar("_Made", bound=Sample, covariant=True)


class SampledFunction(Protocol[_Made]):
    model_weight: float  # the model is of this times the value: 1/2 for a sum of squares

    @property
    def count(self) -> int: ...

    def sample(self, x: Vector) -> _Made: ...


@attrs.frozen
class TrustRegionSettings:
    optimality_tolerance: float
    value_tolerance: float
    step_tolerance: float
    limits: Limits
    direction: DirectionSettings
    objective_limit: float = -math.inf


@attrs.define
class TrustRegionProgress(SmoothProgress, Generic[_Made]):
    sample: _Made = attrs.field(kw_only=True)
    degeneracy: float | None = attrs.field(
        kw_only=True
    )  # the least |g[i]| + distance to a bound; 0 where both vanish together
    radius: float = FIRST_RADIUS  # for the next step
    ratio: float | None = None  # the actual over the predicted decrease; NaN at an undefined trial
    convex: bool = True  # no negative curvature was met
    cg_iterations: int = 0
    total_cg_iterations: int = 0


class _Proposal(NamedTuple):
    x: Vector
    step_norm: float  # in the scaled variables
    predicted: float  # the change of the model
    correction: float  # what the bounds' own curvature adds to that


def trust_region(
    function: SampledFunction[_Sample],
    here: _Sample,
    box: Box | None,
    settings: TrustRegionSettings,
    observer: Observer[TrustRegionProgress[_Sample]],
) -> Outcome[TrustRegionProgress[_Sample]]:
    now = _progress(here, box, 0, function.count)
    if observer and observer(now):
        return Stop.INTERRUPTED, now
    stop = _why_stop_at_start(now, settings)
    model = None

    while stop is None:
        is_new_model = model is None
        model = model or _Model(here, box, settings.direction)
        proposal = model.propose(now.radius, now.optimality)
        trial = function.sample(proposal.x)
        ratio = _ratio(here, trial, proposal, function.model_weight)
        accepted = not math.isnan(ratio) and trial.value < here.value

        before = now
        now = _progress(trial if accepted else here, box, now.iteration + 1, function.count)
        now.step_norm = proposal.step_norm
        now.ratio = ratio
        now.radius = next_radius(before.radius, ratio, proposal.step_norm)
        now.convex = model.direction.convex
        now.cg_iterations = model.direction.iterations if is_new_model else 0
        now.total_cg_iterations = before.total_cg_iterations + now.cg_iterations
        if observer and observer(now):
            return Stop.INTERRUPTED, now

        # A small change counts only after a good step that the radius did not cut short.
        is_free = accepted and ratio > POOR_RATIO and proposal.step_norm < NEAR_BOUNDARY * now.radius
        change = abs(trial.value - here.value) / (1 + abs(here.value)) if is_free else math.inf
        stop = _why_stop(now, change, proposal.step_norm, settings)
        if accepted:
            here = trial
            model = None
    return stop, now


class _Model:
    """The quadratic model at one point; under bounds, in the scaled variables of `reflection`."""

    def __init__(self, here: Sample, box: Box | None, settings: DirectionSettings) -> None:
        self._x = here.x
        self._box = box
        gradient, curvature = here.gradient, here.curvature()
        if box:
            distances, is_bounded = box.distances(here.x, gradient)
            self._scales = np.sqrt(distances)
            self._barrier = np.abs(gradient) * is_bounded
            gradient = self._scales * gradient
            curvature = curvature.rescaled(self._scales, self._barrier)
        self._subspace = Subspace(gradient, curvature, settings)
        self.direction = self._subspace.direction

    def propose(self, radius: float, optimality: float) -> _Proposal:
        if self._box is None:
            step, predicted = self._subspace.step(radius)
            return _Proposal(self._x + step, norm(step), predicted, 0.0)
        step = reflective_step(self._subspace, self._x, self._scales, self._box, radius, optimality)
        x = self._box.strictly_inside(self._x + self._scales * step)
        return _Proposal(x, norm(step), self._subspace.model_change(step), 0.5 * step.dot(self._barrier * step))


def _ratio(here: Sample, trial: Sample, proposal: _Proposal, weight: float) -> float:
    if not (math.isfinite(trial.value) and all_finite(trial.gradient)):
        return math.nan
    actual = weight * (trial.value - here.value) + proposal.correction
    return float(actual / proposal.predicted) if -math.inf < proposal.predicted < 0 else 0.0


def next_radius(radius: float, ratio: float, step_norm: float) -> float:
    if math.isnan(ratio):
        return min(step_norm, radius) / 20
    if ratio <= POOR_RATIO:
        return min(step_norm, radius) / 4
    return 2 * radius if ratio >= GOOD_RATIO and step_norm >= NEAR_BOUNDARY * radius else radius


def _progress(here: _Sample, box: Box | None, iteration: int, evaluations: int) -> TrustRegionProgress[_Sample]:
    gradient = here.gradient
    return TrustRegionProgress(
        iteration,
        evaluations,
        here.x,
        here.value,
        gradient=gradient,
        optimality=max_abs(box.distances(here.x, gradient)[0] * gradient if box else gradient),
        sample=here,
        degeneracy=box.degeneracy(here.x, gradient) if box else None,
    )


def _why_stop_at_start(now: SmoothProgress, settings: TrustRegionSettings) -> Stop | None:
    stop = first_below(now, (Stop.OPTIMAL_START, now.optimality, settings.optimality_tolerance))
    return stop or settings.limits.reached(0, now.evaluations)


def _why_stop(
    now: TrustRegionProgress[Sample], change: float, step_norm: float, settings: TrustRegionSettings
) -> Stop | None:
    stop = first_below(
        now,
        (Stop.OPTIMAL, now.optimality if now.convex else math.inf, settings.optimality_tolerance),
        (Stop.UNBOUNDED, now.value, settings.objective_limit),
        (Stop.SMALL_CHANGE, change, settings.value_tolerance),
        (Stop.SMALL_STEP, step_norm, settings.step_tolerance),
    )
    if stop is None and not now.radius > SMALLEST_RADIUS:
        return Stop.STALLED
    return stop or settings.limits.exceeded(now.iteration, now.evaluations)
