"""The calls of SciPy's HiGHS. What comes back from here is a claim, which the callers check."""

import math

import attrs
import numpy as np

from ...arrays import Mask
from ...silence import without_lines_from
from ..common.matrices import stack_rows
from ..common.polyhedron import Multipliers
from ..common.progress import Stop
from .problem import Answer, Problem

_LARGEST_COUNT = 2**31 - 1
_INFINITE = 1e20  # to HiGHS
TIGHTEST_TOLERANCE = 1e-10  # HiGHS refuses less
_CLAIMS = {2: Stop.INFEASIBLE, 3: Stop.UNBOUNDED}  # by SciPy's status


@attrs.frozen
class LinearSettings:
    interior_point: bool = False
    iteration_limit: float = math.inf
    seconds: float = math.inf
    optimality_tolerance: float = 1e-7
    constraint_tolerance: float = 1e-7
    presolve: bool = True


TIGHTEST = LinearSettings(optimality_tolerance=0, constraint_tolerance=0)


def run_linear(problem: Problem, settings: LinearSettings) -> Answer:
    import scipy.optimize

    region = problem.region
    found = scipy.optimize.linprog(
        problem.costs,
        region.rows,
        region.limits,
        region.equal_rows,
        region.targets,
        np.column_stack([region.lower, region.upper]),
        "highs-ipm" if settings.interior_point else "highs-ds",
        options={
            "maxiter": int(min(settings.iteration_limit, _LARGEST_COUNT)),
            "time_limit": max(settings.seconds, 0),
            "presolve": settings.presolve,
            "dual_feasibility_tolerance": min(max(settings.optimality_tolerance, TIGHTEST_TOLERANCE), _INFINITE),
            "primal_feasibility_tolerance": min(max(settings.constraint_tolerance, TIGHTEST_TOLERANCE), _INFINITE),
        },
    )
    if found.status == 1:
        return Answer(Stop.TIME_LIMIT if "Time" in found.message else Stop.ITERATION_LIMIT, found.nit)
    if found.status != 0:
        return Answer(_CLAIMS.get(found.status, Stop.STALLED), found.nit)
    # Adding 0.0 turns -0.0 into 0.0.
    multipliers = Multipliers(
        np.maximum(found.lower.marginals, 0) + 0.0,
        np.maximum(-found.upper.marginals, 0) + 0.0,
        np.maximum(-found.ineqlin.marginals, 0) + 0.0,
        0.0 - found.eqlin.marginals,
    )
    return Answer(Stop.OPTIMAL, found.nit, region.clip(found.x) + 0.0, multipliers)


def run_integer(problem: Problem, integer: Mask, *, gap: float, nodes: float, seconds: float, presolve: bool) -> Answer:
    """x is whole and feasible only to HiGHS's tolerance of 1e-6, which SciPy does not let us change."""
    import scipy.optimize

    region = problem.region
    rows = scipy.optimize.LinearConstraint(
        stack_rows(region.rows, region.equal_rows),
        np.concatenate([np.full(region.limits.size, -np.inf), region.targets]),
        np.concatenate([region.limits, region.targets]),
    )
    options = {
        "mip_rel_gap": min(gap, _INFINITE),
        "node_limit": int(np.clip(nodes, 0, _LARGEST_COUNT)),
        "time_limit": max(seconds, 0),
        "presolve": presolve,
    }
    with without_lines_from(b"Highs"):  # some versions print the names of their own functions
        found = scipy.optimize.milp(
            problem.costs, integrality=integer, bounds=(region.lower, region.upper), constraints=rows, options=options
        )
    if "limit" in found.message:
        stop = Stop.TIME_LIMIT if "Time" in found.message else Stop.NODE_LIMIT
    else:
        stop = Stop.OPTIMAL if found.status == 0 else _CLAIMS.get(found.status, Stop.STALLED)
    if found.x is None:
        return Answer(stop, found.mip_node_count or 0)
    bound = found.fun if found.mip_dual_bound is None else min(found.fun, found.mip_dual_bound)
    return Answer(stop, found.mip_node_count or 0, found.x, bound=bound)
