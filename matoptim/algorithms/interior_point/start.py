"""Where the interior-point method starts. Recorded runs fix each constant."""

import numpy as np

from ...arrays import Vector
from ..constrained.program import Duals, Iterate
from .barrier import Interior

START_SHIFT = 0.99  # how far a start on or beyond a bound is moved
START_SHARE = 0.45  # of the interval between two bounds, if that is less
LEAST_FIRST_SLACK = 0.1
LEAST_FIRST_MULTIPLIER = 0.1


def inside_bounds(x: Vector, lower: Vector, upper: Vector) -> Vector:
    """Entries on or beyond a bound move inside it. The others stay."""
    near = np.where(x <= lower, lower, upper)
    shift = np.maximum(START_SHIFT, 1e-8 * np.abs(near))  # beside a huge bound, 0.99 would round away
    shift = np.minimum(shift, START_SHARE * upper - START_SHARE * lower)
    return np.where(x <= lower, lower + shift, np.where(x >= upper, upper - shift, x))


def with_first_slacks(start: Iterate, *, honors_bounds: bool) -> Interior:
    slacks = np.maximum(-start.c, LEAST_FIRST_SLACK)
    if honors_bounds:  # as true distances, their slacks keep x inside
        count = start.bounds.count
        slacks[:count] = np.maximum(-start.c[:count], 1e-300)
    return Interior(start, slacks)


def raised_for_first_step(duals: Duals) -> Duals:
    return Duals(np.maximum(duals.z, LEAST_FIRST_MULTIPLIER), duals.y)
