"""Linear and mixed-integer programs, handed to SciPy's HiGHS."""

import math
from typing import Any

import attrs
import numpy as np

from ..arrays import AnyMatrix, Mask, Vector, max_abs
from .linear_algebra import stack_rows
from .polyhedron import Multipliers, Polyhedron
from .progress import Outcome, Progress, Stop

_LARGEST_COUNT = 2**31 - 1
_TIGHTEST_TOLERANCE = 1e-10  # HiGHS refuses less
INTEGER_FEASIBILITY = 1e-6  # HiGHS's own, which SciPy does not let us change


@attrs.frozen
class LinearSettings:
    interior_point: bool = False
    iteration_limit: float = math.inf
    seconds: float = math.inf
    optimality_tolerance: float = 1e-7
    constraint_tolerance: float = 1e-7
    presolve: bool = True


def no_point(iterations: int = 0) -> Progress:
    empty: Any = np.zeros(0)
    return Progress(iterations, 0, empty, empty)


def _linprog(costs: Vector, region: Polyhedron, settings: LinearSettings) -> Any:
    import scipy.optimize

    return scipy.optimize.linprog(
        costs,
        region.rows,
        region.limits,
        region.equal_rows,
        region.targets,
        np.column_stack([region.lower, region.upper]),
        "highs-ipm" if settings.interior_point else "highs-ds",
        options={
            "maxiter": int(min(settings.iteration_limit, _LARGEST_COUNT)),
            "time_limit": settings.seconds,
            "presolve": settings.presolve,
            "dual_feasibility_tolerance": min(max(settings.optimality_tolerance, _TIGHTEST_TOLERANCE), 1e20),
            "primal_feasibility_tolerance": min(max(settings.constraint_tolerance, _TIGHTEST_TOLERANCE), 1e20),
        },
    )


def is_empty_region(region: Polyhedron) -> bool:
    return region.is_inconsistent or _linprog(np.zeros(region.lower.size), region, LinearSettings()).status == 2


def has_descent_ray(costs: Vector, region: Polyhedron, flat: AnyMatrix | None = None) -> bool:
    """Whether the costs fall along a direction d that never leaves the region, and has flat @ d = 0."""
    equal_rows = region.equal_rows if flat is None else stack_rows(region.equal_rows, flat)
    rays = Polyhedron(
        region.rows,
        np.zeros(region.limits.size),
        equal_rows,
        np.zeros(equal_rows.shape[0]),
        -1.0 * np.isinf(region.lower),
        1.0 * np.isinf(region.upper),
    )
    found = _linprog(costs / (max_abs(costs) or 1), rays, LinearSettings(constraint_tolerance=0))
    return bool(found.status == 0 and found.fun < -1e-8)


def _why_unsolved(costs: Vector, region: Polyhedron) -> Stop | None:
    """HiGHS's presolve may not tell infeasible from unbounded."""
    if is_empty_region(region):
        return Stop.INFEASIBLE
    return Stop.UNBOUNDED if has_descent_ray(costs, region) else None


def solve_linear(costs: Vector, region: Polyhedron, settings: LinearSettings) -> Outcome:
    if region.is_inconsistent:
        return Stop.INCONSISTENT, no_point()
    found = _linprog(costs, region, settings)
    if found.status == 1:
        return Stop.TIME_LIMIT if "Time" in found.message else Stop.ITERATION_LIMIT, no_point(found.nit)
    if found.status != 0:
        return _why_unsolved(costs, region) or Stop.STALLED, no_point(found.nit)
    x = region.clip(found.x) + 0.0
    multipliers = Multipliers(
        np.maximum(found.lower.marginals, 0),
        np.maximum(-found.upper.marginals, 0) + 0.0,
        np.maximum(-found.ineqlin.marginals, 0) + 0.0,
        0.0 - found.eqlin.marginals,
    )
    now = Progress(found.nit, 0, x, float(costs.dot(x)), violation=region.violation(x), multipliers=multipliers)
    now.optimality = region.optimality(x, costs, multipliers)
    feasible = region.holds(x, max(settings.constraint_tolerance, _TIGHTEST_TOLERANCE))
    return Stop.OPTIMAL if feasible else Stop.STALLED, now


def solve_integer(
    costs: Vector, integer: Mask, region: Polyhedron, gap: float, nodes: float, seconds: float
) -> Outcome:
    """The progress counts nodes as iterations, and holds the relative gap as `measure`."""
    import scipy.optimize

    if region.is_inconsistent:
        return Stop.INCONSISTENT, no_point()
    rows = stack_rows(region.rows, region.equal_rows)
    below = np.concatenate([np.full(region.limits.size, -np.inf), region.targets])
    found = scipy.optimize.milp(
        costs,
        integrality=integer,
        bounds=(region.lower, region.upper),
        constraints=scipy.optimize.LinearConstraint(rows, below, np.concatenate([region.limits, region.targets])),
        options={"mip_rel_gap": min(gap, 1e20), "node_limit": int(min(nodes, _LARGEST_COUNT)), "time_limit": seconds},
    )
    limit = None if "limit" not in found.message else Stop.TIME_LIMIT if "Time" in found.message else Stop.NODE_LIMIT
    if found.x is None:
        return limit or _why_unsolved(costs, region) or Stop.INFEASIBLE, no_point(found.mip_node_count or 0)
    x = region.clip(np.where(integer, np.round(found.x), found.x)) + 0.0
    if not region.holds(x, INTEGER_FEASIBILITY):
        x = found.x
    now = Progress(found.mip_node_count or 0, 0, x, float(costs.dot(x)), violation=region.violation(x))
    bound = now.value if found.mip_dual_bound is None else found.mip_dual_bound
    now.details = max(0.0, found.fun - bound)  # the absolute gap
    now.measure = now.details / (1 + abs(now.value))
    return (limit or Stop.OPTIMAL) if region.holds(x, INTEGER_FEASIBILITY) else Stop.STALLED, now
