"""Integer programs. HiGHS solves the equilibrated one, and its point is then made exactly whole.

HiGHS takes 1e-6 for 0, which a big-M row turns into a real gain. So the integers are rounded, and a linear
program finds the other variables. If that is infeasible, or worse than HiGHS's bound allows, the region is
split at the variable that leaked, and each part is solved in the same way (branch and bound).
"""

import heapq
import itertools
import math
import time

import attrs
import numpy as np

from ...arrays import Mask, Vector
from ..common.matrices import column_norms, magnitudes, stack_rows
from ..common.polyhedron import Polyhedron
from ..common.progress import Stop
from .certificates import has_descent_ray, has_no_point
from .checks import NOISE
from .equilibration import equilibrate
from .highs import LinearSettings, run_integer
from .linear import solve_linear
from .problem import Answer, Problem

WHOLE = 1e-9  # a bound this near a whole number is one, with rounding
EXACT = 1e-9  # of its terms; a row that is off by less holds
ABSOLUTE_GAP = 1e-6  # HiGHS's own, in equilibrated units
SEARCH_NODES = 10_000  # for any whole point of an unbounded program, a search that might never end
_LIMITS = Stop.NODE_LIMIT, Stop.TIME_LIMIT


@attrs.frozen
class IntegerSettings:
    gap: float  # relative
    nodes: float
    seconds: float
    constraint_tolerance: float


def solve_integer(problem: Problem, integer: Mask, settings: IntegerSettings) -> Answer:
    region = problem.region
    if region.is_inconsistent:
        return Answer(Stop.INCONSISTENT)
    lower = np.where(integer, np.ceil(region.lower - WHOLE), region.lower)
    upper = np.where(integer, np.floor(region.upper + WHOLE), region.upper)
    if (lower > upper).any():
        return Answer(Stop.INFEASIBLE)
    problem = Problem(problem.costs, attrs.evolve(region, lower=lower, upper=upper))
    is_boxed = np.isfinite(upper - lower).all()
    if is_boxed or not has_descent_ray(problem):
        return _Search(problem, integer, settings).run()
    # With a ray, one whole point makes the program unbounded.
    search = attrs.evolve(settings, nodes=min(settings.nodes, SEARCH_NODES))
    found = _Search(Problem(0 * problem.costs, problem.region), integer, search).run()
    return found.because(Stop.UNBOUNDED if found.x is not None else found.stop)


class _Search:
    def __init__(self, problem: Problem, integer: Mask, settings: IntegerSettings) -> None:
        self._problem = problem
        self._integer = integer
        self._settings = settings
        self._units = equilibrate(problem, integer)
        self._deadline = time.monotonic() + settings.seconds
        self._nodes = 0
        self._best: Vector | None = None
        self._best_value = math.inf

    def run(self) -> Answer:
        order = itertools.count()
        waiting = [(-math.inf, next(order), self._problem.region)]  # each part of the region, by its bound
        least_bound = math.inf  # of the parts that are done
        stop = Stop.OPTIMAL
        while waiting and not self._is_close_to(waiting[0][0]):
            bound, _, region = heapq.heappop(waiting)
            found = self._by_highs(region)
            bound = max(bound, found.bound)
            if found.x is not None:
                self._make_whole(found.x)
            if found.stop is Stop.INFEASIBLE:
                continue
            if found.stop is not Stop.OPTIMAL or found.x is None:
                stop = found.stop if found.stop in _LIMITS else Stop.STALLED
                least_bound = min(least_bound, bound)
                break
            parts = [] if self._is_close_to(bound) else self._split(region, found.x)
            for part in parts:
                heapq.heappush(waiting, (bound, next(order), part))
            self._nodes += len(parts)
            if not parts and self._is_close_to(bound):
                least_bound = min(least_bound, bound)
        if self._best is None:
            return Answer(Stop.INFEASIBLE if stop is Stop.OPTIMAL else stop, self._nodes)
        bound = min([self._best_value, least_bound, *(bound for bound, _, _ in waiting)])
        return Answer(stop, self._nodes, self._best, bound=bound)

    def _by_highs(self, region: Polyhedron) -> Answer:
        """A claim that there is no point stands if the relaxation proves it, or a search without presolve agrees."""
        scaled = self._units.applied_to(Problem(self._problem.costs, region))
        for presolve in (True, False):
            found = run_integer(
                scaled,
                self._integer,
                gap=self._settings.gap,
                nodes=self._settings.nodes - self._nodes,
                seconds=self._deadline - time.monotonic(),
                presolve=presolve,
            )
            self._nodes += found.iterations
            if found.x is not None or found.stop in _LIMITS:
                break
            if presolve and has_no_point(region):
                return found.because(Stop.INFEASIBLE)
        return self._units.restored(found)

    def _is_close_to(self, bound: float) -> bool:
        """Whether the best point is within the gap of a lower bound."""
        if self._best is None:
            return False
        rounding = EXACT * float(np.abs(self._problem.costs) @ np.abs(self._best))
        gap = max(self._settings.gap * abs(self._best_value), ABSOLUTE_GAP / self._units.objective)
        return self._best_value - bound <= gap + rounding

    def _make_whole(self, x: Vector) -> None:
        """Round the integers, solve for the rest, and keep the point if it is feasible and the best."""
        region, integer = self._problem.region, self._integer
        x = region.clip(np.where(integer, np.round(x), x)) + 0.0
        if not integer.all():
            fixed = region.within(np.where(integer, x, -np.inf), np.where(integer, x, np.inf))
            settings = LinearSettings(constraint_tolerance=min(self._settings.constraint_tolerance, EXACT))
            rest = solve_linear(Problem(self._problem.costs, fixed), settings).x
            if rest is None:
                return
            x = rest
        elif self._broken_rows(x).any():
            return
        if self._problem.value(x) < self._best_value:
            self._best = x
            self._best_value = self._problem.value(x)

    def _broken_rows(self, x: Vector) -> Mask:
        """Those off by more than the tolerance, taken both absolutely and against their own terms."""
        excess, terms = self._problem.region.row_excess(x)
        allowed = self._settings.constraint_tolerance * np.minimum(1, terms)
        return excess > np.maximum(allowed, NOISE * terms)

    def _split(self, region: Polyhedron, x: Vector) -> list[Polyhedron]:
        """Below, at and above the rounded value of one integer variable. No part at all once they are all fixed."""
        free = self._integer & (region.lower < region.upper)
        if not free.any():
            return []
        whole = region.clip(np.where(self._integer, np.round(x), x))
        rows = stack_rows(region.rows, region.equal_rows)
        leaks = np.abs(x - whole) * column_norms(rows)
        if not leaks[free].any():  # a row's tolerance leaked instead
            leaks = magnitudes(rows).T @ self._broken_rows(whole).astype(float)
        chosen = np.arange(x.size) == np.where(free, leaks, -1).argmax()
        ranges = (-np.inf, whole - 1), (whole, whole), (whole + 1, np.inf)
        parts = (region.within(np.where(chosen, low, -np.inf), np.where(chosen, high, np.inf)) for low, high in ranges)
        return [part for part in parts if not part.is_inconsistent]
