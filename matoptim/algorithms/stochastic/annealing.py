"""Simulated annealing with a temperature for each variable, and Ingber's (1996) reannealing.

The order of the draws is inferred from recorded runs.
"""

import math
from collections.abc import Callable
from typing import Protocol

import attrs
import numpy as np

from ...arrays import SQRT_EPS, Vector, norm
from ..common.polyhedron import Polyhedron
from ..common.progress import Observer, Outcome, Progress, Stop
from .patience import Patience, Record, why_give_up
from .stream import Stream

COOLING = 0.95
SENSITIVITY_STEP = 1e-4  # one recorded run fixes its size, but not how it depends on x


@attrs.define
class AnnealingProgress(Progress[Vector]):
    """`x` and `value` are the best so far."""

    current: Vector = attrs.field(kw_only=True)
    current_value: float = attrs.field(kw_only=True)
    temperature: Vector = attrs.field(kw_only=True)
    age: Vector = attrs.field(kw_only=True)  # the k of the cooling schedule
    is_reannealed: bool = False

    @property
    def mean_temperature(self) -> float:
        return float(self.temperature.mean())


@attrs.frozen
class AnnealingSettings:
    first_temperature: Vector
    propose: Callable[[AnnealingProgress, Stream], Vector]
    accept: Callable[[AnnealingProgress, Vector, float, Stream], bool]
    cool: Callable[[AnnealingProgress, Vector], Vector]  # from the first temperature
    reanneal_interval: float  # in accepted points
    patience: Patience
    # A local search from the best point, with the iterations between two of them.
    refine: Callable[[Vector, float], tuple[Vector, float]] | None = None
    refine_interval: int = 0


class CountedFunction(Protocol):
    count: int

    def value(self, x: Vector) -> float: ...


def _unit_direction(size: int, stream: Stream) -> Vector:
    direction = stream.normal(size)
    return direction / norm(direction)


def fast_step(now: AnnealingProgress, stream: Stream) -> Vector:
    return now.current + now.temperature * _unit_direction(now.x.size, stream)


def boltzmann_step(now: AnnealingProgress, stream: Stream) -> Vector:
    return now.current + np.sqrt(now.temperature) * _unit_direction(now.x.size, stream)


def exponential_cooling(now: AnnealingProgress, first: Vector) -> Vector:
    return first * COOLING**now.age


def fast_cooling(now: AnnealingProgress, first: Vector) -> Vector:
    return first / np.maximum(now.age, 1)


def boltzmann_cooling(now: AnnealingProgress, first: Vector) -> Vector:
    return first / np.log(np.maximum(now.age, 2))


def logistic_acceptance(now: AnnealingProgress, trial: Vector, value: float, stream: Stream) -> bool:
    rise = value - now.current_value
    if rise < 0:
        return True
    draw = stream.one()
    hottest = max(now.temperature.tolist())
    return rise < 700 * hottest and 1 / (1 + math.exp(rise / hottest)) > draw


def anneal(
    function: CountedFunction,
    start: Vector,
    value: float,
    box: Polyhedron,
    current_settings: Callable[[], AnnealingSettings],
    stream: Stream,
    observer: Observer[AnnealingProgress],
) -> Outcome[AnnealingProgress]:
    """One record is updated in place, so an observer must copy what it keeps."""
    temperature = current_settings().first_temperature
    now = AnnealingProgress(
        0,
        function.count,
        start,
        value,
        current=start,
        current_value=value,
        temperature=temperature,
        age=np.ones(start.size),
    )
    record = Record()
    accepted = 1
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        settings = current_settings()
        if stop := _why_stop(now, record, settings.patience):
            return stop, now

        accepted += _try_step(now, function, box, settings, stream)
        now.is_reannealed = accepted >= settings.reanneal_interval
        if now.is_reannealed:
            accepted = 0
            now.age = _reannealed_age(now, function, box, settings.first_temperature)
        else:
            now.age = now.age + 1.0
        now.temperature = settings.cool(now, settings.first_temperature)
        now.iteration += 1
        if settings.refine and now.iteration % settings.refine_interval == 0:
            now.x, now.value = settings.refine(now.x, now.value)
        now.evaluations = function.count
        record.add(now.value, settings.patience.stall_iterations)


def _why_stop(now: AnnealingProgress, record: Record, patience: Patience) -> Stop | None:
    if now.value <= patience.target:
        return Stop.TARGET_REACHED
    if now.iteration > patience.stall_iterations:
        now.measure = record.fall
        if now.measure < patience.tolerance:
            return Stop.SMALL_CHANGE
    return why_give_up(now, record, patience)


def _try_step(
    now: AnnealingProgress, function: CountedFunction, box: Polyhedron, settings: AnnealingSettings, stream: Stream
) -> bool:
    trial = settings.propose(now, stream)
    if box.is_bounded:
        share = stream.one()  # drawn even for a trial inside the bounds
        clipped = box.clip(trial)
        if clipped.tolist() != trial.tolist():
            trial = box.clip(share * clipped + (1 - share) * now.current)
    value = function.value(trial)
    if value < now.value:
        now.x, now.value = trial, value
    if math.isnan(value) or not settings.accept(now, trial, value, stream):
        return False
    now.current, now.current_value = trial, value
    return True


def _reannealed_age(now: AnnealingProgress, function: CountedFunction, box: Polyhedron, first: Vector) -> Vector:
    """Warm every variable up again, and least those to which the objective is least sensitive."""
    x = now.current
    steps = np.maximum(SENSITIVITY_STEP, SQRT_EPS * np.abs(x))
    probes = box.clip(x + np.diag(np.where(x + steps <= box.upper, steps, -steps)))
    changes = np.array([function.value(probe) - now.current_value for probe in probes])
    widths = box.upper - box.lower
    sensitivity = np.abs(changes / steps) * np.where(np.isfinite(widths), widths, 1)
    age = np.abs(np.log(first / now.temperature * sensitivity.max() / sensitivity))
    return np.where(np.isfinite(age), age, 1)
