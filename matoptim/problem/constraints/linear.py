"""A, b, Aeq, beq, lb and ub, checked against each other and against the number of variables."""

import math

import numpy as np

from ...algorithms.common.matrices import scale_columns
from ...algorithms.common.polyhedron import Polyhedron
from ...arrays import AnyMatrix, Data, Mask, Vector, dense, is_empty
from ...notices import warn
from ..data import real_matrix, real_vector


def _read_rows(matrix: Data, right: Data, names: tuple[str, str], size: int, solver: str) -> tuple[AnyMatrix, Vector]:
    limits = real_vector(right, names[1], solver, infinite=names[1] == "b")
    rows = np.zeros((0, size)) if is_empty(matrix) else real_matrix(matrix, names[0], solver)
    if size == 1 and np.ndim(matrix) == 1:
        rows = dense(rows).reshape(-1, 1)
    if rows.shape[1] != size:
        raise ValueError(
            f"{solver}: {names[0]} has shape {rows.shape}, but the variables have shape ({size},). "
            f"{names[0]} needs {size} columns, one for each variable, and a row for each constraint."
        )
    if rows.shape[0] != limits.size:
        raise ValueError(
            f"{solver}: {names[0]} has shape {rows.shape}, but {names[1]} has shape {limits.shape}. "
            f"{names[1]} needs one entry for each row of {names[0]}."
        )
    if (lifted := limits == math.inf).any():
        # As 0 <= 1 such a row keeps its place among the multipliers, and needs no special case.
        rows = scale_columns(rows.T, 1.0 - lifted).T
        limits = np.where(lifted, 1, limits)
    return rows, limits


def _read_bound(bound: Data, name: str, absent: float, size: int, solver: str) -> Vector:
    given = real_vector(bound, name, solver, infinite=True)
    if 0 < given.size < size:
        warn(
            f"{solver}: {name} has shape {given.shape}, but the variables have shape ({size},). "
            f"As in MATLAB, the missing entries of {name} are {absent}: those variables have no such bound."
        )
    elif given.size > size:
        warn(
            f"{solver}: {name} has shape {given.shape}, but the variables have shape ({size},). "
            f"As in MATLAB, the extra entries of {name} are ignored."
        )
    return np.concatenate([given[:size], np.full(max(0, size - given.size), absent)])


def read_polyhedron(solver: str, size: int, A: Data, b: Data, Aeq: Data, beq: Data, lb: Data, ub: Data) -> Polyhedron:
    return Polyhedron(
        *_read_rows(A, b, ("A", "b"), size, solver),
        *_read_rows(Aeq, beq, ("Aeq", "beq"), size, solver),
        _read_bound(lb, "lb", -math.inf, size, solver),
        _read_bound(ub, "ub", math.inf, size, solver),
    )


def read_costs(f: Data, solver: str, *constraints: Data) -> Vector:
    """A linear objective. An empty one asks for any feasible point, of the size that the constraints have."""
    if not is_empty(f):
        return real_vector(f, "f", solver)
    shapes = [np.shape(given) for given in constraints if not is_empty(given)]
    if not shapes:
        raise ValueError(f"{solver}: f is empty. Give a cost for each variable.")
    return np.zeros(shapes[0][-1] if shapes[0] else 1)


def read_linear_system(C: Data, d: Data, solver: str) -> tuple[AnyMatrix, Vector]:
    """The matrix and the target of linear least squares. A flat C as long as d is a column."""
    matrix = real_matrix(np.zeros((0, 0)) if is_empty(C) else C, "C", solver)
    target = real_vector(d, "d", solver)
    if np.ndim(C) == 1 and matrix.shape[1] == target.size:
        matrix = dense(matrix).reshape(-1, 1)
    if matrix.shape[0] != target.size or not target.size:
        raise ValueError(
            f"{solver}: C has shape {matrix.shape}, but d has shape {target.shape}. "
            "d needs one entry for each row of C."
        )
    return matrix, target


def read_integers(intcon: Data, size: int, solver: str) -> Mask:
    if np.asarray(intcon).dtype == bool and np.size(intcon):
        raise ValueError(f"{solver}: intcon holds indices, not a mask. Use np.flatnonzero(mask) + 1.")
    indices = real_vector(intcon, "intcon", solver)
    if (indices == 0).any():
        raise ValueError(f"{solver}: intcon holds a 0, but its indices are 1-based, as in MATLAB. Add 1 to each.")
    if (wrong := indices[(indices < 1) | (indices > size) | (indices % 1 != 0)]).size:
        raise ValueError(f"{solver}: intcon must hold whole numbers from 1 to {size}; it holds {wrong[0]:g}.")
    return np.isin(np.arange(1, size + 1), indices)
