"""The exact minimizer of g's + s'Hs / 2 over ‖s‖ <= Δ, for a small dense H (Moré and Sorensen 1983).

s is optimal exactly when (H + λI) s = -g for some λ >= 0 with H + λI positive semidefinite and λ (Δ - ‖s‖) = 0.
In the eigenvectors of H, s[i] = -g[i] / (eigenvalue[i] + λ), and ‖s‖ = Δ is one equation in λ. In the hard
case g has no part along the lowest eigenvector, which is then added to reach the boundary.
"""

import math

import numpy as np

from ...arrays import EPS, Matrix, Vector, max_abs, norm

_NEWTON_STEPS = 100


def solve_subproblem(gradient: Vector, hessian: Matrix, radius: float, slack: float = 1.0) -> Vector:
    """The minimizer within the radius. A Newton step is taken as it is up to `slack` times that long."""
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    pull = -eigenvectors.T.dot(gradient)
    if eigenvalues[0] > 0:
        newton = pull / eigenvalues
        if norm(newton) <= slack * radius:
            return np.asarray(eigenvectors.dot(newton))

    # Scaled to a unit radius and a unit model, with λ counted from its least allowed value.
    size = max(max_abs(pull) / radius, max_abs(eigenvalues))
    if not 0 < size < math.inf:
        return -radius * (gradient / norm(gradient)) if gradient.any() else np.zeros_like(gradient)
    pull = pull / radius / size
    gaps = (eigenvalues - min(eigenvalues[0], 0)) / size
    pulled = np.abs(pull) > 1e-300
    pull, gaps = pull[pulled], gaps[pulled]
    shift = np.max(np.abs(pull) - gaps, initial=0)  # any smaller, and one entry alone exceeds the radius
    for _ in range(_NEWTON_STEPS):
        part = pull / (gaps + shift)
        length = norm(part)
        if length <= 1 + 2 * EPS:
            break
        # Newton's method on 1/‖s‖, which is concave in λ: it converges from the left without overshooting.
        shift += (length - 1) * length**2 / part.dot(part / (gaps + shift))
    step = np.zeros(gradient.size)
    step[pulled] = part / max(length, 1)
    if shift == 0 and eigenvalues[0] < 0:
        step[0] += math.sqrt(max(0, 1 - length**2))
    return np.asarray(radius * eigenvectors.dot(step))
