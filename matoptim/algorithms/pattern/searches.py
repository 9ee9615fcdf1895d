"""Search steps. Each looks for a lower feasible point before the poll, and returns it or None."""

import math

import attrs
import numpy as np

from ...arrays import Matrix, Vector
from ..common.progress import Limits
from ..genetic.creation import uniform_population
from ..genetic.crossover import intermediate, scattered
from ..genetic.evolve import Breeder, GeneticSettings, evolve
from ..genetic.mutation import adaptive
from ..genetic.population import Habitat, Population
from ..genetic.selection import by_rank, stochastic_universal
from ..programs.active_set_qp import nearest_point
from ..simplex.nelder_mead import SimplexSettings, nelder_mead
from ..stochastic.patience import Patience, sampling_box
from ..stochastic.stream import Stream
from .directions import Basis, feasible_points
from .poll import Found, PatternProgress, PatternSearch


def feasible_value(search: PatternSearch, x: Vector) -> float:
    """The objective; inf where it is undefined, or outside the constraints, where it is not evaluated."""
    if not feasible_points(search.directions.region, x[None])[0]:
        return math.inf
    value = search.function.value(x)
    return value if math.isfinite(value) else math.inf


@attrs.frozen
class PollSearch:
    basis: Basis

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        points = search.pattern(now, self.basis)
        return search.lower_point(points, now.value, complete=search.settings().complete_search)


@attrs.frozen
class LatinHypercubeSearch:
    """A stratified sample (McKay, Beckman and Conover 1979) of the bounds, or of a box around x."""

    iterations: float = 1  # it runs in this many first iterations
    points_per_variable: int = 15

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        if now.iteration >= self.iterations:
            return None
        region, random = search.directions.region, search.directions.random
        count = int(self.points_per_variable) * now.x.size
        reach = np.maximum(np.abs(now.x), 1) * max(now.mesh, 1)
        low = np.where(np.isfinite(region.lower), region.lower, now.x - reach)
        high = np.where(np.isfinite(region.upper), region.upper, now.x + reach)
        strata = random.permuted(np.tile(np.arange(count), (now.x.size, 1)), axis=1).T
        points = low + (high - low) * (strata + random.random(strata.shape)) / count
        if region.has_rows:  # a sample would rarely, or never, be feasible by chance
            nearest = (nearest_point(region, x) for x in points)
            points = np.array([now.x if x is None else x for x in nearest])
        return search.lower_point(points, now.value, complete=search.settings().complete_search)


@attrs.frozen
class SimplexSearch:
    iterations: float = 1  # it runs in this many first iterations

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        if now.iteration >= self.iterations:
            return None
        budget = min(200 * now.x.size, search.settings().limits.evaluations - now.evaluations)
        settings = SimplexSettings(1e-4, 1e-4, Limits(evaluations=budget))
        _, best = nelder_mead(lambda x: feasible_value(search, np.array(x)), now.x, settings, None)
        return Found(best.x.copy(), best.value) if best.value < now.value else None


@attrs.frozen
class GeneticSearch:
    iterations: float = 1  # it runs in this many first iterations

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        if now.iteration >= self.iterations:
            return None
        region = search.directions.region
        reach = 10 * np.maximum(np.abs(now.x), 1)
        low, high = sampling_box(region, now.x - reach, now.x + reach)
        stream = Stream(int(search.directions.random.integers(2**32)))
        habitat = Habitat(region, low, high, np.zeros(now.x.size, dtype=bool), stream)
        budget = (search.settings().limits.evaluations - now.evaluations) / 2  # the rest is for the poll
        patience = Patience(Limits(100 * now.x.size, budget), stall_iterations=20, tolerance=1e-6)
        cross = intermediate if region.has_rows else scattered
        settings = GeneticSettings(by_rank, stochastic_universal, cross, adaptive, 3, 0.8, math.inf, patience)
        fitness = _SearchFitness(search)
        first = fitness.evaluate(np.vstack([now.x, uniform_population(habitat, 49)]))
        _, best = evolve(Breeder(fitness, habitat, lambda: settings), first, lambda each: each.values[:, 0], None)
        return Found(best.x.copy(), best.value) if best.value < now.value else None


@attrs.define
class _SearchFitness:
    search: PatternSearch
    count: int = 0

    def evaluate(self, genes: Matrix) -> Population:
        self.count += len(genes)
        values = np.array([[feasible_value(self.search, x)] for x in genes])
        none = np.zeros((len(genes), 0))
        return Population(genes, values, none, none, none)
