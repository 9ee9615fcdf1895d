"""Why a program has no minimum. A method's failure is no verdict: a linear program must find the proof."""

import numpy as np

from ...arrays import AnyMatrix, Vector, max_abs
from ..common.matrices import as_csr, stack_rows
from ..common.polyhedron import Multipliers, Polyhedron
from ..common.progress import Stop
from .checks import NOISE, falls_for_ever, proves_empty
from .equilibration import Units, equilibrate
from .highs import TIGHTEST, run_linear
from .problem import Problem

FEASIBLE = 1e-9  # of a row's terms: near enough to start a ray from


def _with_last_column(rows: AnyMatrix, entry: float) -> AnyMatrix:
    return stack_rows(as_csr(rows).T, np.full((1, rows.shape[0]), entry)).T


def _least_violation(region: Polyhedron) -> tuple[Vector, Multipliers] | None:
    """The point within the bounds whose largest violation t is least, and the rows' multipliers there."""
    size = region.lower.size
    rows = stack_rows(region.rows, region.equal_rows, -region.equal_rows)
    relaxed = Polyhedron(
        _with_last_column(rows, -1.0),
        np.concatenate([region.limits, region.targets, -region.targets]),
        np.zeros((0, size + 1)),
        np.zeros(0),
        np.append(region.lower, 0),
        np.append(region.upper, np.inf),
    )
    found = run_linear(Problem(np.append(np.zeros(size), 1), relaxed), TIGHTEST)
    if found.x is None or found.multipliers is None:
        return None
    weights = _without_noise(found.multipliers.ineqlin)
    of_rows, above, below = np.split(weights, [region.limits.size, region.limits.size + region.targets.size])
    return found.x[:size], Multipliers(np.zeros(size), np.zeros(size), of_rows, above - below)


def _without_noise(v: Vector) -> Vector:
    return np.where(np.abs(v) > NOISE * max_abs(v), v, 0)


def _candidate_units(problem: Problem) -> list[Units]:
    fitted = equilibrate(problem)
    return [fitted] if fitted.is_unchanged else [fitted, Units.unchanged(problem)]


def has_no_point(region: Polyhedron) -> bool | None:
    """True with a proof, False with a feasible point, and None with neither."""
    if region.is_inconsistent or not region.has_rows:
        return region.is_inconsistent
    problem = Problem(np.zeros(region.lower.size), region)
    for units in _candidate_units(problem):
        scaled = units.applied_to(problem).region
        if found := _least_violation(scaled):
            x, weights = found
            if proves_empty(region, units.restored_multipliers(weights)):
                return True
            if scaled.holds(x, FEASIBLE * max_abs(x)):
                return False
    return None


def has_descent_ray(problem: Problem) -> bool:
    """Whether the costs fall along a direction d that never leaves the region, and has H d = 0."""
    region = problem.region
    flat = region.equal_rows if problem.hessian is None else stack_rows(region.equal_rows, problem.hessian)
    cone = Polyhedron(
        region.rows,
        np.zeros(region.limits.size),
        flat,
        np.zeros(flat.shape[0]),
        np.where(np.isinf(region.lower), -np.inf, 0),
        np.where(np.isinf(region.upper), np.inf, 0),
    )
    directions = Problem(problem.costs, cone)
    for units in _candidate_units(directions):
        scaled = units.applied_to(directions)
        found = run_linear(Problem(scaled.costs, scaled.region.within(-1.0, 1.0)), TIGHTEST)
        if found.x is not None and falls_for_ever(problem, units.columns * _without_noise(found.x)):
            return True
    return False


def why_no_minimum(problem: Problem) -> Stop | None:
    """INFEASIBLE or UNBOUNDED, if that can be shown."""
    empty = has_no_point(problem.region)
    if empty:
        return Stop.INFEASIBLE
    return Stop.UNBOUNDED if empty is False and has_descent_ray(problem) else None
