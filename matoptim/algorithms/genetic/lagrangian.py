"""Nonlinear constraints by the augmented Lagrangian of Powell, Hestenes and Rockafellar.

Each outer generation is a whole run of the genetic algorithm on one subproblem.
"""

import math

import attrs
import numpy as np

from ...arrays import Matrix, Vector, all_finite
from ..common.progress import Limits, Observer, Outcome, Stop
from ..stochastic.patience import Record, nan_last, why_give_up
from .evolve import Breeder, GeneticSettings, evolve
from .population import Fitness, Generation, Population, generation_of, penalized

WANTED_REDUCTION = 0.25  # of the violation; with less, the penalty grows
LARGEST_PENALTY = 1e12


@attrs.define
class _Lagrangian:
    penalty: float
    z: Vector
    y: Vector

    def scores(self, population: Population) -> Vector:
        shifted_c = np.maximum(population.c + self.z / self.penalty, 0)
        shifted_h = population.h + self.y / self.penalty
        squares = np.square(shifted_c).sum(axis=1) + np.square(shifted_h).sum(axis=1)
        offset = (self.z.dot(self.z) + self.y.dot(self.y)) / self.penalty
        return nan_last(population.values[:, 0] + (self.penalty * squares - offset) / 2)

    def update(self, c: Vector, h: Vector) -> None:
        if all_finite(c) and all_finite(h):
            self.z = np.maximum(self.z + self.penalty * c, 0)
            self.y = self.y + self.penalty * h


class _Archive:
    """A fitness that remembers the best individual by the true problem's measure."""

    def __init__(self, fitness: Fitness, population: Population, tolerance: float) -> None:
        self._fitness = fitness
        self._tolerance = tolerance
        self.best = self._best_of(population)

    @property
    def count(self) -> int:
        return self._fitness.count

    def evaluate(self, genes: Matrix) -> Population:
        population = self._fitness.evaluate(genes)
        self.best = self._best_of(self.best.joined(population))
        return population

    def generation(self, number: int, population: Population) -> Generation:
        """The population, with the best individual in the place of its last."""
        population = self.best.joined(population[:-1])
        return generation_of(number, self.count, population, penalized(population, self._tolerance))

    def _best_of(self, population: Population) -> Population:
        return population[np.array([penalized(population, self._tolerance).argmin()])]


def evolve_with_multipliers(
    breeder: Breeder, population: Population, first_penalty: float, growth: float, observer: Observer[Generation]
) -> Outcome[Generation]:
    tolerance = breeder.settings().constraint_tolerance
    archive = _Archive(breeder.fitness, population, tolerance)
    inner = Breeder(archive, breeder.habitat, lambda: _inner_settings(breeder.settings(), population.genes.shape[1]))
    lagrangian = _Lagrangian(first_penalty, np.zeros(population.c.shape[1]), np.zeros(population.h.shape[1]))
    now = archive.generation(0, population)
    record = Record()
    violation = math.inf  # of the last subproblem's answer
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        patience = breeder.settings().patience
        if now.violation <= tolerance and now.value <= patience.target:
            return Stop.TARGET_REACHED, now
        if now.iteration > 2 and (violation <= tolerance or lagrangian.penalty > LARGEST_PENALTY):
            now.measure = record.fall / (max(1, patience.stall_iterations) * max(1, abs(now.best_score)))
            if now.measure <= patience.tolerance:
                return Stop.SMALL_CHANGE, now
        if stop := why_give_up(now, record, patience):
            return stop, now

        _, solved = evolve(inner, population, lagrangian.scores, None)
        population = solved.population
        best = int(solved.scores.argmin())
        lagrangian.update(population.c[best], population.h[best])
        if solved.violation > max(tolerance, WANTED_REDUCTION * violation) and lagrangian.penalty <= LARGEST_PENALTY:
            lagrangian.penalty *= growth
        violation = solved.violation

        now = archive.generation(now.iteration + 1, population)
        record.add(now.best_score, 1)
        now.stalled = record.stalled


def _inner_settings(outer: GeneticSettings, size: int) -> GeneticSettings:
    patience = attrs.evolve(outer.patience, limits=Limits(100 * size), target=-math.inf)
    return attrs.evolve(outer, patience=patience)
