"""Linear algebra."""

import functools
import importlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...algorithms.common.linear_algebra import scipy_linalg
from ...arrays import EPS
from ..arithmetic import left_quotient
from ..declare import Gives, Topic, whole
from ..errors import MatlabError
from ..subscripts import Block, flat, is_vector
from ..values import Value
from .reductions import along

topic = Topic("Linear algebra")


@topic.numeric("norm", Gives.NUMBER)
def _norm(data: Block, kind: Any = 2) -> float:
    order: Any = {"inf": math.inf, "fro": "fro"}[kind.lower()] if isinstance(kind, str) else np.asarray(kind).item()
    if not data.size:
        return 0.0
    if is_vector(data) or order == "fro":
        return float(np.linalg.norm(data.ravel(), 2 if order == "fro" else order))
    return float(np.linalg.norm(data, order) if np.isfinite(data).all() else np.abs(data).max())


@topic.numeric("eig")
def _eig(matrix: Block, other: Any = None, *, nargout: int) -> Any:
    """A symmetric matrix's eigenvalues ascend."""
    is_symmetric = other is None and np.array_equal(matrix, matrix.conj().T)
    values, vectors = (
        scipy_linalg().eigh(matrix, driver="ev", lower=False) if is_symmetric else scipy_linalg().eig(matrix, other)
    )
    return values[:, None] if nargout < 2 else (vectors, np.diag(values))


@topic.numeric("eigs")
def _eigs(matrix: Block, count: Value = 6, which: str = "largestabs", *, nargout: int) -> Any:
    vectors, values = _eig(matrix, nargout=2)
    values = values.diagonal()
    keys = {
        "largestabs": -abs(values),
        "lm": -abs(values),
        "smallestabs": abs(values),
        "sm": abs(values),
        "largestreal": -values.real,
        "smallestreal": values.real,
    }
    chosen = np.argsort(keys[which.lower()], kind="stable")[: whole(count)]
    return values[chosen, None] if nargout < 2 else (vectors[:, chosen], np.diag(values[chosen]))


@topic.numeric("svd")
def _svd(matrix: Block, economy: Any = None, *, nargout: int) -> Any:
    if nargout < 2:
        return np.linalg.svd(matrix, compute_uv=False)[:, None]
    left, values, right = np.linalg.svd(matrix, full_matrices=economy is None)
    return left, scipy_linalg().diagsvd(values, left.shape[1], len(right)), right.conj().T


@topic.numeric("qr")
def _qr(matrix: Block, economy: Any = None, *, nargout: int) -> Any:
    factors = scipy_linalg().qr(matrix, mode="full" if economy is None else "economic", pivoting=nargout > 2)
    if nargout > 2:
        return *factors[:2], np.eye(matrix.shape[1])[:, factors[2]] if economy is None else factors[2] + 1.0
    return factors if nargout == 2 else factors[1]


@topic.numeric("lu")
def _lu(matrix: Block, *, nargout: int) -> Any:
    permutation, lower, upper = scipy_linalg().lu(matrix)
    if nargout < 2:
        return scipy_linalg().lu_factor(matrix)[0]
    return (lower, upper, permutation.T) if nargout > 2 else (permutation @ lower, upper)


@topic.numeric("chol")
def _chol(matrix: Block, side: str = "upper", *, nargout: int) -> Any:
    (factorize,) = scipy_linalg().get_lapack_funcs(["potrf"], [matrix])
    factor, failure = factorize(matrix, lower=side == "lower")
    if failure and nargout < 2:
        raise MatlabError("Matrix must be positive definite.", "MATLAB:posdef")
    return factor[: failure - 1, : failure - 1] if failure else factor, float(failure)


@topic.numeric("rref")
def _rref(matrix: Block) -> tuple[Block, Block]:
    rows, pivots = matrix.copy(), list[int]()
    tolerance = max(rows.shape) * EPS * _norm(rows, math.inf)
    for column in range(rows.shape[1]):
        top = len(pivots)
        if top == len(rows) or np.abs(rows[top:, column]).max() <= tolerance:
            rows[top:, column] = 0
            continue
        best = top + int(np.abs(rows[top:, column]).argmax())
        rows[[top, best], :] = rows[[best, top], :]
        pivot_row = rows[top] / rows[top, column]
        rows -= np.outer(rows[:, column], pivot_row)
        rows[top] = pivot_row
        pivots.append(column + 1)
    return rows, np.array(pivots, dtype=float)


@topic.numeric("null")
def _null(matrix: Block, kind: str = "") -> Any:
    if not kind:
        return scipy_linalg().null_space(matrix)
    rows, pivots = _rref(matrix)
    basis = np.eye(matrix.shape[1])
    basis[pivots.astype(int) - 1] -= rows[: pivots.size]
    return np.delete(basis, pivots.astype(int) - 1, axis=1) + 0.0


@topic.numeric("dot")
def _dot(first: Block, second: Block, dimension: Value = None) -> Any:
    if is_vector(first) and is_vector(second) and dimension is None:
        return np.vdot(first, second)
    return (first.conj() * second).sum(along(first, dimension)[1], keepdims=True)


@topic.numeric("cross")
def _cross(first: Block, second: Block, dimension: Value = None) -> Block:
    axis = first.shape.index(3) if dimension is None else whole(dimension) - 1
    return np.cross(first, second.reshape(first.shape), axis=axis)


def _inverse(matrix: Block) -> Block:
    if matrix.shape[0] != matrix.shape[1]:
        raise MatlabError("Matrix must be square.", "MATLAB:square")
    return left_quotient(matrix, np.eye(len(matrix)))


def _determinant(matrix: Block) -> Any:
    return scipy_linalg().det(matrix, check_finite=False)


def _regulator(a: Block, b: Block, q: Block, r: Block, *, is_discrete: bool) -> tuple[Block, Block, Block]:
    """The gain, the Riccati solution and the poles of the closed loop."""
    if is_discrete:
        cost = scipy_linalg().solve_discrete_are(a, b, q, r)
        gain = np.linalg.solve(r + b.T @ cost @ b, b.T @ cost @ a)
    else:
        cost = scipy_linalg().solve_continuous_are(a, b, q, r)
        gain = np.linalg.solve(r, b.T @ cost)
    return gain, cost, np.linalg.eigvals(a - b @ gain)[:, None]


def _riccati(order: tuple[int, ...], is_discrete: bool, *system: Block) -> tuple[Block, ...]:
    results = _regulator(*system, is_discrete=is_discrete)
    return tuple(results[place] for place in order)


def _polynomial_of(matrix: Block, coefficients: Block) -> Block:
    return functools.reduce(
        lambda total, c: total @ matrix + c * np.eye(len(matrix)), coefficients, np.zeros_like(matrix)
    )


def _powers_times(a: Block, b: Block) -> Block:
    return np.hstack([np.linalg.matrix_power(a, k) @ b for k in range(len(a))])


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "inv": _inverse,
    "det": _determinant,
    "trace": np.trace,
    "pinv": lambda a: scipy_linalg().pinv(a),
    "rank": lambda a, tolerance=None: float(np.linalg.matrix_rank(a, None if tolerance is None else tolerance.item())),
    "cond": lambda a, p=2: np.linalg.cond(a, np.asarray(p).item()),
    "rcond": lambda a: 1 / np.linalg.cond(a, 1),
    "orth": lambda a: scipy_linalg().orth(a),
    "expm": lambda a: scipy_linalg().expm(a),
    "logm": lambda a: scipy_linalg().logm(a),
    "sqrtm": lambda a: scipy_linalg().sqrtm(a),
    "schur": lambda a, *, nargout: scipy_linalg().schur(a)[::-1] if nargout > 1 else scipy_linalg().schur(a)[0],
    "linsolve": left_quotient,
    "lsqminnorm": lambda a, b: np.linalg.lstsq(a, b)[0],
    "sylvester": lambda a, b, c: scipy_linalg().solve_sylvester(a, b, c),
    "lyap": lambda a, q: scipy_linalg().solve_continuous_lyapunov(a, -q),
    "dlyap": lambda a, q: scipy_linalg().solve_discrete_lyapunov(a, q),
    "lqr": functools.partial(_regulator, is_discrete=False),
    "dlqr": functools.partial(_regulator, is_discrete=True),
    "ctrb": _powers_times,
    "obsv": lambda a, c: _powers_times(a.T, c.T).T,
    "place": lambda a, b, poles: importlib.import_module("scipy.signal").place_poles(a, b, flat(poles)).gain_matrix,
}
for _name, _function in _FUNCTIONS.items():
    topic.add_numeric(_name, _function)
topic.add_numeric("issymmetric", lambda a: np.array_equal(a, a.T), Gives.TRUTH)
topic.add_numeric("ishermitian", lambda a: np.array_equal(a, a.conj().T), Gives.TRUTH)
topic.add_numeric("isdiag", lambda a: np.count_nonzero(a) == np.count_nonzero(a.diagonal()), Gives.TRUTH)
topic.add_numeric("normest", lambda a, *_: _norm(a))
topic.add_numeric("regress", lambda y, x: left_quotient(x, y))
topic.add_numeric("pagemtimes", lambda a, b: np.einsum("ij...,jk...->ik...", a, b))
topic.add_numeric(
    "acker", lambda a, b, poles: np.linalg.solve(_powers_times(a, b), _polynomial_of(a, np.poly(flat(poles))))[-1:]
)
for _name in ("care", "dare", "icare", "idare"):
    topic.add_numeric(_name, functools.partial(_riccati, (1, 0, 2) if _name[0] == "i" else (1, 2, 0), "d" in _name))
