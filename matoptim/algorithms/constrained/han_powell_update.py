"""The BFGS update of the Han-Powell method, with the remarks that MATLAB's table makes on it.

s is a step, and y the change in the Lagrangian's gradient over it. Where s'y is not safely positive, y is
changed as little as possible: first its worst entries are halved, then the constraints' own curvature is added.
"""

import math

import numpy as np

from ...arrays import EPS, Matrix, Vector
from .bfgs import hessian_update
from .program import Duals, Iterate

WEAK_CURVATURE = 1e-3  # s'y below this, times the squared step length, is reported as 'Hessian modified'
SLIGHTLY_NEGATIVE = -1e-5  # halving entries of y stops at this s'y
FIRST_WEIGHT = 0.01  # of the constraints' own curvature, in the second modification


def modified_update(
    hessian: Matrix, before: Iterate, after: Iterate, duals: Duals, length: float
) -> tuple[Matrix, str]:
    s = after.x - before.x
    y = after.lagrangian_gradient(duals) - before.lagrangian_gradient(duals)
    remark = ""
    if not s.dot(y) >= WEAK_CURVATURE * length**2:
        remark = "Hessian modified"
        while -math.inf < s.dot(y) < SLIGHTLY_NEGATIVE:
            y[(s * y).argmin()] /= 2
        least = EPS * float(np.linalg.norm(hessian))
        if not s.dot(y) >= least:
            remark = "Hessian modified twice"
            y = _pushed(s, y, least, before, after)
    return (hessian_update(hessian, s, y), remark) if s.dot(y) > EPS else (hessian, "no update")


def _pushed(s: Vector, y: Vector, least: float, before: Iterate, after: Iterate) -> Vector:
    """y, plus the change in the gradient of ‖constraints‖² / 2 where that helps an entry that needs it."""
    push = after.combination(Duals(after.c, after.h)) - before.combination(Duals(before.c, before.h))
    push = np.where((s * push > 0) & (s * y <= EPS), push, 0)
    if not push.any():
        push = 1e-5 * np.sign(s)
    weight = FIRST_WEIGHT
    while s.dot(y) < least and weight < 1 / EPS:
        y = y + weight * push
        weight *= 2
    return y
