"""Objectives and helpers that several test files use."""

import numpy as np
import scipy.sparse

QUIET = {"Display": "off"}


def quiet(**options):
    return {**QUIET, **options}


def banana(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def banana_derivatives(x):
    gradient = np.array([-400 * (x[1] - x[0] ** 2) * x[0] - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)])
    return banana(x), gradient, np.array([[1200 * x[0] ** 2 - 400 * x[1] + 2, -400 * x[0]], [-400 * x[0], 200]])


def banana_residuals(x):
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]]), np.array([[-20 * x[0], 10], [-1, 0]])


def disk(x):
    return x @ x - 1, [], 2 * x, []


def chain(x):
    """A convex quartic with a sparse tridiagonal Hessian and its minimum at all ones."""
    e = x - 1
    laplacian = scipy.sparse.diags_array([-1.0, 2.5, -1.0], offsets=[-1, 0, 1], shape=(x.size, x.size))
    return (
        e @ (laplacian @ e) / 2 + np.sum(e**4) / 4,
        laplacian @ e + e**3,
        laplacian + scipy.sparse.diags_array(3 * e**2),
    )


def broyden(x):
    values = (3 - 2 * x) * x + 1 - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0)
    ones = np.ones(x.size - 1)
    return values, scipy.sparse.diags_array([-ones, 3 - 4 * x, -2 * ones], offsets=[-1, 0, 1], format="csr")


class Spy:
    """A function that keeps the points at which it was called."""

    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x, *args):
        self.points.append(np.copy(x))
        return self.function(x, *args)


def random_qp(seed, size=None, *, singular=False):
    """H, f, A, b, Aeq, beq, lb, ub of a feasible convex QP that has a minimum."""
    random = np.random.default_rng(seed)
    size = size or int(random.integers(2, 7))
    root = random.normal(size=(size // 2 if singular else size + 2, size))
    inside = random.uniform(-0.5, 0.5, size)
    A, Aeq = random.normal(size=(random.integers(1, 2 * size), size)), random.normal(size=(seed % 2, size))
    lb, ub = -random.uniform(1, 2, size), random.uniform(1, 2, size)
    if not singular:
        lb[::3], ub[1::3] = -np.inf, np.inf
    b = A @ inside + random.uniform(0.05, 1, len(A))
    return root.T @ root, 5 * random.normal(size=size), A, b, Aeq, Aeq @ inside, lb, ub


def assert_kkt(x, gradient, found, A, b, Aeq, beq, lb, ub, tolerance):
    balance = gradient + A.T @ found.ineqlin + Aeq.T @ found.eqlin - found.lower + found.upper
    assert np.abs(balance).max() <= tolerance * max(1, np.abs(gradient).max())
    assert np.abs(Aeq @ x - beq).max(initial=0) <= 1e-6
    for multiplier, slack in ((found.ineqlin, b - A @ x), (found.lower, x - lb), (found.upper, ub - x)):
        assert (slack >= -1e-6).all()
        assert (multiplier >= 0).all()
        assert (multiplier * np.minimum(slack, 1) <= tolerance * max(1, np.abs(gradient).max())).all()
