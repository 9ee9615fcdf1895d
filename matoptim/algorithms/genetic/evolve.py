"""The generational loop: keep the elite, and fill up with crossed and mutated children.

Without constraints, the order of the draws is MATLAB's, as inferred from recorded runs.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np

from ...arrays import Indices, Matrix, Vector
from ..common.progress import Observer, Outcome, Stop
from ..stochastic.patience import Patience, Record, why_give_up
from ..stochastic.stream import Stream
from .population import Fitness, Generation, Habitat, Population, generation_of

STEP_FACTOR = 2  # of the adaptive mutation, after a generation that did or did not improve
SHORTEST_STEP = 1e-8

Variation: TypeAlias = Callable[[Indices, Generation, Habitat], Matrix]


@attrs.frozen
class GeneticSettings:
    scale: Callable[[Vector, int], Vector]
    select: Callable[[Vector, int, Stream], Indices]
    cross: Variation
    mutate: Variation
    elite: int
    crossover_fraction: float
    constraint_tolerance: float
    patience: Patience
    weighs_recent_changes: bool = False  # in the stall test


@attrs.frozen
class Breeder:
    """What stays the same through a run. The settings may change between two generations."""

    fitness: Fitness
    habitat: Habitat
    settings: Callable[[], GeneticSettings]

    def children(self, now: Generation, count: int) -> tuple[Matrix, Vector, Indices]:
        """Their genes, and the expectation and the parents behind them."""
        settings, habitat = self.settings(), self.habitat
        crossed = math.floor(settings.crossover_fraction * count + 0.5)
        expectation = settings.scale(now.scores, count + crossed)
        parents = settings.select(expectation, count + crossed, habitat.stream)
        parents = parents[habitat.stream.permutation(parents.size)]
        broods = []
        if crossed:
            broods.append(settings.cross(parents[: 2 * crossed], now, habitat))
        if crossed < count:
            broods.append(settings.mutate(parents[2 * crossed :], now, habitat))
        return np.concatenate(broods), expectation, parents


def evolve(
    breeder: Breeder, population: Population, score: Callable[[Population], Vector], observer: Observer[Generation]
) -> Outcome[Generation]:
    now = generation_of(0, breeder.fitness.count, population, score(population))
    record = Record()
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        settings = breeder.settings()
        if stop := _why_stop(now, record, settings):
            return stop, now

        elite = now.population[np.argsort(now.scores, kind="stable")[: settings.elite]]
        genes, expectation, parents = breeder.children(now, len(population) - len(elite))
        if now.iteration == 0:  # MATLAB evaluates the first elite again
            population = breeder.fitness.evaluate(np.concatenate([elite.genes, genes]))
        else:
            population = elite.joined(breeder.fitness.evaluate(genes))

        step = now.step
        now = generation_of(now.iteration + 1, breeder.fitness.count, population, score(population))
        record.add(now.best_score, settings.patience.stall_iterations)
        now.stalled = record.stalled
        now.step = max(step / STEP_FACTOR, SHORTEST_STEP) if now.stalled else min(step * STEP_FACTOR, 1)
        now.expectation = expectation
        now.parents = parents


def _why_stop(now: Generation, record: Record, settings: GeneticSettings) -> Stop | None:
    patience = settings.patience
    if now.best_score <= patience.target and now.violation <= settings.constraint_tolerance:
        return Stop.TARGET_REACHED
    if now.iteration > patience.stall_iterations:
        change = (
            recent_change(record) if settings.weighs_recent_changes else record.fall / max(1, patience.stall_iterations)
        )
        now.measure = change / max(1, abs(now.best_score))
        if now.measure <= patience.tolerance:
            return Stop.SMALL_CHANGE
    return why_give_up(now, record, patience)


def recent_change(record: Record) -> float:
    """A mean in which each change counts half as much as the next."""
    changes = record.changes
    return float(changes.dot(0.5 ** np.arange(changes.size, 0, -1)))
