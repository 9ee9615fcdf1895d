"""Quasi-Newton estimates B of the Lagrangian's Hessian, kept positive definite.

s is a step, and y the change in the Lagrangian's gradient over it.
"""

import numpy as np

from ...arrays import EPS, Matrix, Vector, all_finite

DAMPING = 0.2  # Powell (1978): s'y is kept above this share of s'Bs


def hessian_update(hessian: Matrix, s: Vector, y: Vector) -> Matrix:
    """The BFGS formula; the estimate stays as it is where the formula has no meaning."""
    bs = hessian @ s
    sy, sbs = s.dot(y), s.dot(bs)
    if not (sy > 0 and sbs > 0):
        return hessian
    gain, loss = y / np.sqrt(sy), bs / np.sqrt(sbs)
    updated = hessian + gain[:, None] * gain - loss[:, None] * loss
    return updated if all_finite(updated) else hessian


def damped_update(hessian: Matrix, s: Vector, y: Vector) -> Matrix:
    """BFGS, with y moved towards Bs as far as needed (Nocedal and Wright, procedure 18.2)."""
    bs = hessian @ s
    sy, sbs = s.dot(y), s.dot(bs)
    if sy < DAMPING * sbs:
        weight = (1 - DAMPING) * sbs / (sbs - sy)
        y = weight * y + (1 - weight) * bs
    return hessian_update(hessian, s, y) if s.dot(y) > EPS * sbs else hessian
