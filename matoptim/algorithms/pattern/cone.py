"""Generators of the cone of directions d with N d <= 0 (Lewis, Shepherd and Torczon 2007).

The cone is a linear space, along which no constraint changes, plus the nonnegative combinations of its
extreme rays. With independent normals the rays are the columns of minus the pseudo-inverse of N. At a
degenerate vertex the further constraints cut that cone one by one: the double description method
(Motzkin et al. 1953; Fukuda and Prodon 1996).
"""

import numpy as np

from ...arrays import Matrix
from ..common.linear_algebra import row_and_null_space

_ON_FACE = 1e-9


def unit_rows(rows: Matrix) -> Matrix:
    """The rows scaled to length 1, without those that are zero."""
    lengths = np.linalg.norm(rows, axis=1)
    unit: Matrix = rows[lengths > 0] / lengths[lengths > 0, None]
    return unit


def _cut(rays: Matrix, faces: Matrix, normal: Matrix) -> Matrix:
    """The extreme rays of the part of a pointed cone, bounded by `faces`, in which normal @ d <= 0."""
    sides = rays @ normal
    touching = np.abs(rays @ faces.T) < _ON_FACE
    kept = [rays[sides < _ON_FACE]]
    for outside in np.flatnonzero(sides >= _ON_FACE):
        for inside in np.flatnonzero(sides <= -_ON_FACE):
            shared = touching[outside] & touching[inside]
            # Two rays span an edge when no third ray lies on all the faces that they share.
            if shared.sum() >= normal.size - 2 and touching[:, shared].all(axis=1).sum() == 2:
                kept.append(sides[outside] * rays[inside] - sides[inside] * rays[outside])
    return unit_rows(np.vstack(kept))


def cone_generators(normals: Matrix) -> tuple[Matrix, Matrix]:
    """In unit rows: a basis of the cone's linear space, and its extreme rays."""
    import scipy.linalg

    normals = unit_rows(normals)
    span, lines = row_and_null_space(normals)
    rank = span.shape[1]
    if not rank:
        return lines.T, span.T
    faces = normals @ span
    order = scipy.linalg.qr(faces.T, mode="r", pivoting=True)[1]
    faces = faces[np.concatenate([np.sort(order[:rank]), order[rank:]])]
    rays = unit_rows(-np.linalg.inv(faces[:rank]).T)
    for count in range(rank, len(faces)):
        rays = _cut(rays, faces[:count], faces[count])
    return lines.T, rays @ span.T
