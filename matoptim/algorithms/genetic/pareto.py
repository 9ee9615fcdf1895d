"""Several objectives: Deb's (2001) controlled elitist variant of NSGA-II."""

import itertools
import math
from collections import deque
from collections.abc import Callable

import attrs
import numpy as np

from ...arrays import Indices, Matrix, Vector
from ..common.progress import Observer, Outcome, Stop
from ..stochastic.patience import Record, why_give_up
from .evolve import Breeder
from .population import Generation, Population

MUTATION_STEP = 0.01  # of the range; the adaptive mutation adds longer ones
RANK_DECAY = 0.8  # each further rank gets this share of the places of the one before


@attrs.frozen
class ParetoSettings:
    front_share: float  # of the population, unless the other ranks run short
    crowding: Callable[[Population], Vector]  # within one rank; larger is lonelier


@attrs.define
class ParetoGeneration(Generation):
    ranks: Indices = attrs.field(kw_only=True)  # from 1
    distances: Vector = attrs.field(kw_only=True)
    average_distance: float = math.nan
    spread: float = math.nan

    @property
    def front(self) -> Population:
        """Without repeated points."""
        first = self.population[np.flatnonzero(self.ranks == 1)]
        return first[np.sort(np.unique(first.genes, axis=0, return_index=True)[1])]


def pareto_ranks(population: Population, tolerance: float) -> Indices:
    """Infeasible and undefined individuals follow all others, in the order of their violation."""
    values = population.values
    violations = np.where(population.violations <= tolerance, 0, population.violations)
    violations[np.isnan(values).any(axis=1)] = math.inf
    no_worse = np.ones((len(values), len(values)), dtype=bool)
    for column in values.T:
        no_worse &= column[:, None] <= column
    both_feasible = (violations == 0)[:, None] & (violations == 0)
    dominates = (both_feasible & no_worse & ~no_worse.T) | (violations[:, None] < violations)
    ranks = np.zeros(len(values), dtype=np.intp)
    dominators = dominates.sum(axis=0)
    for rank in itertools.count(1):
        is_next = (dominators == 0) & (ranks == 0)
        if not is_next.any():
            break
        ranks[is_next] = rank
        dominators -= dominates[is_next].sum(axis=0)
    return ranks


def crowding_distances(points: Matrix) -> Vector:
    """The scaled gap between each point's two neighbours, summed over the coordinates."""
    distances = np.zeros(len(points))
    for column in points.T:
        order = np.argsort(column, kind="stable")
        ordered = column[order]
        extent = ordered[-1] - ordered[0]
        if 0 < extent < math.inf:
            distances[order[1:-1]] += (ordered[2:] - ordered[:-2]) / extent
        distances[order[[0, -1]]] = math.inf
    return distances


def _quotas(sizes: Indices, places: int, front_share: float) -> Indices:
    """How many of each rank survive."""
    quotas = np.zeros_like(sizes)
    quotas[0] = min(sizes[0], max(1, round(front_share * places)))
    shares = RANK_DECAY ** np.arange(sizes.size - 1)
    wanted = np.ceil((places - quotas[0]) * shares / max(shares.sum(), 1)).astype(np.intp)
    for rank in range(1, sizes.size):
        quotas[rank] = min(sizes[rank], wanted[rank - 1], places - quotas.sum())
    for rank in [*range(1, sizes.size), 0]:
        quotas[rank] = min(sizes[rank], quotas[rank] + places - quotas.sum())
    return quotas


def _thinned(population: Population, members: Indices, count: int, settings: ParetoSettings) -> Indices:
    """Drop the most crowded, a few at a time: dropping all at once would open gaps."""
    while members.size > count:
        kept = members.size - max(1, (members.size - count) // 4)
        members = members[np.sort(np.argsort(-settings.crowding(population[members]), kind="stable")[:kept])]
    return members


def _survivors(
    population: Population, places: int, tolerance: float, settings: ParetoSettings
) -> tuple[Population, Indices]:
    ranks = pareto_ranks(population, tolerance)
    quotas = _quotas(np.bincount(ranks)[1:], places, settings.front_share)
    kept = [
        _thinned(population, np.flatnonzero(ranks == rank), quota, settings)
        for rank, quota in enumerate(quotas, 1)
        if quota
    ]
    return population[np.concatenate(kept)], ranks[np.concatenate(kept)]


def _generation(
    number: int, evaluations: int, population: Population, ranks: Indices, settings: ParetoSettings
) -> ParetoGeneration:
    distances = np.zeros(len(population))
    for rank in np.unique(ranks):
        members = np.flatnonzero(ranks == rank)
        distances[members] = settings.crowding(population[members])
    scores = ranks + 0.5 / (1 + distances)  # by rank, and then the lonelier first
    best = int(scores.argmin())
    return ParetoGeneration(
        number,
        evaluations,
        population.genes[best],
        float(np.abs(population.values[best]).max()),
        population=population,
        scores=scores,
        violation=float(population.violations[ranks == 1].max()),
        step=MUTATION_STEP,
        ranks=ranks,
        distances=distances,
    )


def _measure_spread(now: ParetoGeneration, before: ParetoGeneration) -> None:
    """Small when the front is even and its ends have stopped moving."""
    ends, earlier = (each.population.values[each.ranks == 1].min(axis=0) for each in (now, before))
    movement = float(np.nan_to_num(np.abs(ends - earlier)).sum())
    inner = now.distances[(now.ranks == 1) & np.isfinite(now.distances)]
    now.average_distance = float(inner.mean()) if inner.size else 0.0
    deviation = float(inner.std()) if inner.size else 0.0
    total = movement + inner.size * now.average_distance
    now.spread = (movement + deviation) / total if total else 0.0


def evolve_front(
    breeder: Breeder, population: Population, settings: ParetoSettings, observer: Observer[ParetoGeneration]
) -> Outcome[ParetoGeneration]:
    size = len(population)
    tolerance = breeder.settings().constraint_tolerance
    now = _generation(0, breeder.fitness.count, population, pareto_ranks(population, tolerance), settings)
    spreads: deque[float] = deque()
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        patience = breeder.settings().patience
        while len(spreads) > patience.stall_iterations + 1:
            spreads.popleft()
        if now.iteration > patience.stall_iterations:
            now.measure = abs(spreads[-1] - spreads[0]) / max(1, patience.stall_iterations)
            if now.measure <= patience.tolerance and now.spread <= sum(spreads) / len(spreads):
                return Stop.SMALL_CHANGE, now
        if stop := why_give_up(now, Record(), patience):
            return stop, now

        genes, _, parents = breeder.children(now, size)
        everyone = now.population.joined(breeder.fitness.evaluate(genes))
        before = now
        now = _generation(
            now.iteration + 1, breeder.fitness.count, *_survivors(everyone, size, tolerance, settings), settings
        )
        now.parents = parents
        _measure_spread(now, before)
        spreads.append(now.spread)
