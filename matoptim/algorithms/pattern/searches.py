"""Search steps. Each looks for a lower feasible point before the poll, and returns it or None."""

import math

import attrs
import numpy as np

from ...arrays import Vector
from ..common.progress import Limits
from ..programs.active_set_qp import nearest_point
from ..simplex.nelder_mead import SimplexSettings, nelder_mead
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
