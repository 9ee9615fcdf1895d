"""The evidence for each verdict on a program, checked on the user's own numbers.

Every test compares a sum with the sizes of its own terms, so rescaling a row or a variable changes nothing.
Where all those terms should be zero they are noise, and a floor taken in equilibrated units decides.
"""

import numpy as np

from ...arrays import AnyMatrix, Vector, all_finite, max_abs
from ..common.matrices import magnitudes
from ..common.polyhedron import Multipliers, Polyhedron
from .equilibration import Units
from .problem import Answer, Problem

NOISE = 1e-13  # of the largest term in equilibrated units
CANCELLED = 1e-10  # of its terms; a certificate's sum below this is zero


def _pulls(region: Polyhedron, found: Multipliers) -> tuple[Vector, Vector]:
    """A'ineqlin + Aeq'eqlin, and the sizes of its terms."""
    pulls = region.rows.T @ found.ineqlin + region.equal_rows.T @ found.eqlin
    terms = magnitudes(region.rows).T @ np.abs(found.ineqlin) + magnitudes(region.equal_rows).T @ np.abs(found.eqlin)
    return pulls, terms


def is_optimal(problem: Problem, units: Units, answer: Answer, tolerance: float, floor: float = NOISE) -> bool:
    """Whether the optimality conditions hold for data within a relative `tolerance` of the problem's."""
    x, found, region = answer.x, answer.multipliers, problem.region
    if x is None or found is None or not all_finite(x):
        return False
    noise = floor * max_abs(x / units.columns) * units.columns  # in x

    def room(rows: AnyMatrix, right: Vector) -> tuple[Vector, Vector]:
        return right - rows @ x, magnitudes(rows) @ (tolerance * np.abs(x) + noise) + tolerance * np.abs(right)

    slacks, allowed = room(region.rows, region.limits)
    errors, allowed_errors = room(region.equal_rows, region.targets)
    if not ((slacks >= -allowed).all() and (np.abs(errors) <= allowed_errors).all()):
        return False
    # Only a constraint that is active may pull, and a bound pulls as hard as is needed.
    pulls, terms = _pulls(region, found._replace(ineqlin=np.where(slacks <= allowed, found.ineqlin, 0)))
    balance = problem.gradient(x) + pulls
    reach = tolerance * np.abs(x) + noise
    is_held = np.where(balance > 0, x - region.lower <= reach, region.upper - x <= reach)
    terms += problem.gradient_terms(x)
    least = floor * max_abs((terms * units.columns)[~is_held]) / units.columns
    return bool((is_held | (np.abs(balance) <= tolerance * terms + least)).all())


def proves_empty(region: Polyhedron, weights: Multipliers) -> bool:
    """Whether the rows, summed with these weights, ask for what no x within the bounds can give (Farkas)."""
    pulls, terms = _pulls(region, weights)
    best = np.where(pulls > 0, region.lower, region.upper)
    best[(np.abs(pulls) <= CANCELLED * terms) & np.isinf(best)] = 0
    parts = np.concatenate([pulls * best, -weights.ineqlin * region.limits, -weights.eqlin * region.targets])
    return bool(parts.sum() > NOISE * (np.abs(parts).sum() + terms @ np.abs(best)))


def stays_inside(region: Polyhedron, ray: Vector) -> bool:
    """Whether a feasible point can move along the ray for ever."""
    if np.isfinite(np.where(ray > 0, region.upper, region.lower)[ray != 0]).any():
        return False
    rises = region.rows @ ray > CANCELLED * (magnitudes(region.rows) @ np.abs(ray))
    return not rises.any() and _vanishes(region.equal_rows, ray)


def _vanishes(matrix: AnyMatrix, ray: Vector) -> bool:
    return bool((np.abs(matrix @ ray) <= CANCELLED * (abs(matrix) @ np.abs(ray))).all())


def falls_for_ever(problem: Problem, ray: Vector) -> bool:
    """Whether the objective falls without limit along a ray that never leaves the region."""
    if not stays_inside(problem.region, ray):
        return False
    hessian, sizes = problem.hessian, np.abs(ray)
    if hessian is not None and not _vanishes(hessian, ray):
        return bool(ray @ (hessian @ ray) < -CANCELLED * (sizes @ (abs(hessian) @ sizes)))
    return bool(problem.costs @ ray < -CANCELLED * (np.abs(problem.costs) @ sizes))
