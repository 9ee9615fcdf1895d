"""Linear programs. HiGHS solves the equilibrated one, and tries again in other ways until its claim is proved."""

import time
from collections.abc import Iterator

import attrs

from ..common.progress import Stop
from .certificates import why_no_minimum
from .checks import is_optimal
from .equilibration import Units, around, equilibrate
from .highs import TIGHTEST_TOLERANCE, LinearSettings, run_linear
from .problem import Answer, Problem

LEAST_TOLERANCE = 1e-9  # relative, for the optimality conditions
COARSE_FLOOR = 1e-7  # the same in equilibrated units, which must do if no attempt does better


def _attempts(problem: Problem, units: Units, settings: LinearSettings) -> Iterator[Answer]:
    deadline = time.monotonic() + settings.seconds

    def attempt(units: Units, settings: LinearSettings) -> Answer:
        settings = attrs.evolve(settings, seconds=deadline - time.monotonic())
        return units.restored(run_linear(units.applied_to(problem), settings))

    yield attempt(units, settings)
    tight = attrs.evolve(settings, optimality_tolerance=0, constraint_tolerance=0, presolve=False, interior_point=False)
    second = attempt(units, tight)
    yield second
    if second.x is not None:
        yield attempt(around(problem, units, second.x), tight)
    if not units.is_unchanged:
        yield attempt(Units.unchanged(problem), tight)


def solve_linear(problem: Problem, settings: LinearSettings) -> Answer:
    if problem.region.is_inconsistent:
        return Answer(Stop.INCONSISTENT)
    units = equilibrate(problem)
    tolerance = max(settings.optimality_tolerance, settings.constraint_tolerance, LEAST_TOLERANCE)
    fallback = None
    is_examined = False
    for answer in _attempts(problem, units, settings):
        if answer.stop in (Stop.ITERATION_LIMIT, Stop.TIME_LIMIT):
            return fallback or answer
        if answer.x is not None and problem.region.holds(
            answer.x, max(settings.constraint_tolerance, TIGHTEST_TOLERANCE)
        ):
            if is_optimal(problem, units, answer, tolerance):
                return answer
            if is_optimal(problem, units, answer, tolerance, COARSE_FLOOR):
                fallback = answer
        if not is_examined:
            is_examined = True
            if verdict := why_no_minimum(problem):
                return answer.because(verdict)
    return fallback or answer.because(Stop.STALLED)
