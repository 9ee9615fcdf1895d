"""The constraints that the active-set method holds as equalities, and the steps that they leave free."""

import math
from collections.abc import Iterable

import numpy as np

from ...arrays import EPS, Matrix, Vector, max_abs, norm
from ..common.linear_algebra import scipy_linalg

INDEPENDENT = 1e-11  # how far a unit normal must be from the span of the working set
DOUBTFUL = 1e8  # times the curvature that counts as none


class WorkingSet:
    """Independent rows of `normals`, with normals[members].T = Q R."""

    def __init__(self, normals: Matrix, rows: Iterable[int] = ()) -> None:
        self.normals = normals
        self.members: list[int] = []
        self._q = np.eye(normals.shape[1])
        self._r = np.zeros((normals.shape[1], 0))
        for row in rows:
            self.add(row)

    @property
    def free_steps(self) -> Matrix:
        """Z, an orthonormal basis in columns."""
        return self._q[:, len(self.members) :]

    def add(self, row: int) -> None:
        """Add a row, unless it depends on the members."""
        normal = self.normals[row]
        if norm(normal @ self.free_steps) > INDEPENDENT:
            place = len(self.members)
            self._q, self._r = scipy_linalg().qr_insert(self._q, self._r, normal, place, "col", check_finite=False)
            self.members.append(row)

    def drop(self, place: int) -> None:
        self._q, self._r = scipy_linalg().qr_delete(self._q, self._r, place, which="col", check_finite=False)
        del self.members[place]

    def multipliers(self, gradient: Vector) -> Vector:
        return self._solve(-gradient @ self._q[:, : len(self.members)], transposed=False)

    def onto(self, x: Vector, limits: Vector) -> Vector:
        """The nearest point at which all members hold as equalities."""
        if not self.members:
            return x
        gaps = limits[self.members] - self.normals[self.members] @ x
        return x + self._q[:, : gaps.size] @ self._solve(gaps, transposed=True)

    def free_step(self, hessian: Matrix, gradient: Vector, noise: float) -> tuple[Vector, float]:
        """The step to the minimum along Z, and the multiple of it that is best: 1, or inf along a ray."""
        lapack, basis = scipy_linalg().lapack, self.free_steps
        if not basis.shape[1]:
            return np.zeros(gradient.size), 1.0
        slope = gradient @ basis
        reduced = basis.T @ hessian @ basis
        flat = 10 * gradient.size * EPS * max_abs(np.abs(basis).T @ np.abs(hessian.diagonal()))
        factor, failure = lapack.dpotrf(reduced)
        least_pivot = 0.0 if failure else min(factor.diagonal().tolist()) ** 2
        # A pivot can exceed the least eigenvalue by far, so a small one proves nothing.
        if least_pivot > DOUBTFUL * flat or (least_pivot > flat and np.linalg.eigvalsh(reduced)[0] > flat):
            return -basis @ lapack.dpotrs(factor, slope)[0], 1.0
        eigenvalues, eigenvectors = np.linalg.eigh(reduced)
        parts = slope @ eigenvectors
        is_curved = eigenvalues > flat
        if max_abs(parts[~is_curved]) > noise:
            ray = -basis @ (eigenvectors[:, ~is_curved] @ parts[~is_curved])
            return ray / norm(ray), math.inf
        return -basis @ (eigenvectors[:, is_curved] @ (parts[is_curved] / eigenvalues[is_curved])), 1.0

    def _solve(self, right: Vector, *, transposed: bool) -> Vector:
        if not right.size:
            return right
        solution: Vector = scipy_linalg().lapack.dtrtrs(self._r[: right.size], right, trans=transposed)[0]
        return solution
