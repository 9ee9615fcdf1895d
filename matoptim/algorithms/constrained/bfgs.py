"""Quasi-Newton estimates B of the Lagrangian's Hessian, kept positive definite.

s is a step, and y the change in the Lagrangian's gradient over it. The BFGS formula adds two terms,
B + a a' - b b', with a = y / √(s'y) and b = Bs / √(s'Bs).
"""

import numpy as np

from ...arrays import EPS, Matrix, Vector, all_finite

DAMPING = 0.2  # Powell (1978): s'y is kept above this share of s'Bs


def _terms(s: Vector, y: Vector, bs: Vector) -> tuple[Vector, Vector] | None:
    """a and b; None where the formula has no meaning."""
    sy = s.dot(y)
    sbs = s.dot(bs)
    if not (0 < sy < np.inf and 0 < sbs < np.inf):
        return None
    return y / np.sqrt(sy), bs / np.sqrt(sbs)


def damped_terms(s: Vector, y: Vector, bs: Vector) -> tuple[Vector, Vector] | None:
    """a and b, with y moved towards Bs as far as needed (Nocedal and Wright, procedure 18.2)."""
    sy = s.dot(y)
    sbs = s.dot(bs)
    if sy < DAMPING * sbs:
        weight = (1 - DAMPING) * sbs / (sbs - sy)
        y = weight * y + (1 - weight) * bs
    return _terms(s, y, bs) if s.dot(y) > EPS * sbs else None


def _with_terms(hessian: Matrix, terms: tuple[Vector, Vector] | None) -> Matrix:
    if terms is None:
        return hessian
    gain, loss = terms
    updated = hessian + gain[:, None] * gain - loss[:, None] * loss
    return updated if all_finite(updated) else hessian


def hessian_update(hessian: Matrix, s: Vector, y: Vector) -> Matrix:
    return _with_terms(hessian, _terms(s, y, hessian @ s))


def damped_update(hessian: Matrix, s: Vector, y: Vector) -> Matrix:
    return _with_terms(hessian, damped_terms(s, y, hessian @ s))
