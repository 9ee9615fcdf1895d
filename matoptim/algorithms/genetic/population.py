"""Individuals, and the space that they live in."""

import math
from typing import Protocol

import attrs
import numpy as np

from ...arrays import Indices, Mask, Matrix, Vector
from ..common.polyhedron import Polyhedron
from ..common.progress import Progress
from ..pattern.directions import feasible_points
from ..programs.active_set_qp import nearest_point
from ..stochastic.patience import nan_last
from ..stochastic.stream import Stream


@attrs.frozen
class Population:
    """A row for each individual."""

    genes: Matrix
    values: Matrix  # a column for each objective
    c: Matrix  # the nonlinear inequalities
    h: Matrix  # the nonlinear equalities
    excess: Matrix  # by how much it breaks each constraint, the linear ones and the bounds included

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, rows: Indices | slice) -> "Population":
        return Population(self.genes[rows], self.values[rows], self.c[rows], self.h[rows], self.excess[rows])

    def joined(self, other: "Population") -> "Population":
        pairs = zip(attrs.astuple(self, recurse=False), attrs.astuple(other, recurse=False), strict=True)
        return Population(*map(np.concatenate, pairs))

    @property
    def violations(self) -> Vector:
        largest: Vector = self.excess.max(axis=1, initial=0)
        return largest


class Fitness(Protocol):
    @property
    def count(self) -> int: ...

    def evaluate(self, genes: Matrix) -> Population: ...


def population_of(genes: Matrix, values: Matrix, c: Matrix, h: Matrix, region: Polyhedron) -> Population:
    parts = [c, np.abs(h)]
    if region.is_bounded:
        parts.append(np.maximum(region.lower - genes, genes - region.upper))
    if region.has_rows:
        parts.append(genes @ np.asarray(region.rows).T - region.limits)
        parts.append(np.abs(genes @ np.asarray(region.equal_rows).T - region.targets))
    return Population(genes, values, c, h, np.maximum(nan_last(np.hstack(parts)), 0))


def penalized(population: Population, tolerance: float) -> Vector:
    """Deb's (2000) score: the value if feasible, else the worst feasible value plus the summed violations."""
    values = nan_last(population.values[:, 0])
    is_feasible = population.violations <= tolerance
    if is_feasible.all():
        return values
    finite = values[is_feasible & np.isfinite(values)]
    worst = finite.max() if finite.size else 0.0
    behind = np.maximum(worst + population.excess.sum(axis=1), np.nextafter(worst, math.inf))
    return np.where(is_feasible, values, behind)


@attrs.frozen
class Habitat:
    region: Polyhedron
    low: Vector  # the range of the first population, which also scales mutations
    high: Vector
    integer: Mask
    stream: Stream
    is_binary: bool = False

    @property
    def widths(self) -> Vector:
        return self.high - self.low

    def repaired(self, genes: Matrix) -> Matrix:
        """The nearest points within the linear constraints. Integer genes are then rounded, up or down by chance."""
        region = self.region
        genes = region.clip(genes)
        if region.has_rows:
            for row in np.flatnonzero(~feasible_points(region, genes)):
                nearest = nearest_point(region, genes[row])
                genes[row] = genes[row] if nearest is None else nearest
        if self.integer.any():
            fractional = genes[:, self.integer]
            genes[:, self.integer] = np.floor(fractional + self.stream.by_rows(*fractional.shape))
            genes = region.clip(genes)
        return genes


@attrs.define
class Generation(Progress[Vector]):
    """`x` and `value` are those of the best individual."""

    population: Population = attrs.field(kw_only=True)
    scores: Vector = attrs.field(kw_only=True)  # lower is fitter
    violation: float = attrs.field(kw_only=True)
    stalled: int = 0
    step: float = 1.0  # of the adaptive mutation, as a share of the range
    expectation: Vector | None = None  # these two are of the selection that led here
    parents: Indices | None = None

    @property
    def best_score(self) -> float:
        return float(self.scores.min())

    @property
    def mean_score(self) -> float:
        finite = self.scores[np.isfinite(self.scores)]
        return float(finite.mean()) if finite.size else math.nan


def generation_of(number: int, evaluations: int, population: Population, scores: Vector) -> Generation:
    best = int(scores.argmin())
    return Generation(
        number,
        evaluations,
        population.genes[best],
        float(population.values[best, 0]),
        population=population,
        scores=scores,
        violation=float(population.excess[best].max(initial=0)),
    )
