"""Inputs on which a plain implementation would do far more work than the job needs.

python -m benchmarks.costs
"""

import numpy as np
import scipy.optimize
import scipy.sparse

import matoptim as mo

from .growth import in_new_process
from .timing import best_times, print_versions

OFF = {"Display": "off"}
SIZE = 10**4


def banded(size):
    return scipy.sparse.diags_array([-1.0, 4.0, -2.0], offsets=[-1, 0, 1], shape=(size, size), format="csr")


def with_dense_row(size):
    return scipy.sparse.vstack([scipy.sparse.csr_array(np.ones((1, size))), banded(size)[1:]], format="csr")


def root_of(matrix):
    def fun(x):
        return matrix @ x + x**3, matrix + scipy.sparse.diags_array(3 * x**2)

    result = mo.fsolve(fun, np.full(matrix.shape[0], 0.01), OFF | {"Jacobian": "on"})
    assert result.exitflag > 0
    return result


def root_with_dense_row(size):
    return root_of(with_dense_row(size))


def fit_with_dense_row(size):
    result = mo.lsqlin(with_dense_row(size), np.ones(size), options=OFF)
    assert result.resnorm < 1e-12
    return result


def reflective_on_a_plane(size):
    pairs = scipy.sparse.kron(scipy.sparse.eye_array(size // 2), [[1.0, 1.0]], format="csr")
    options = OFF | {"Algorithm": "trust-region-reflective"}
    result = mo.quadprog(
        banded(size) + banded(size).T, np.ones(size), [], [], pairs, np.ones(size // 2), options=options
    )
    assert result.exitflag > 0
    return result


def polled(cache):
    weights = np.arange(1.0, 31)
    return mo.patternsearch(lambda x: weights @ (x - 0.3) ** 2, np.ones(30), options=OFF | {"Cache": cache})


def main():
    print_versions()
    random = np.random.default_rng(0)
    C, d = random.normal(size=(1200, 600)), random.normal(size=1200)
    band, bordered = banded(SIZE), with_dense_row(SIZE)
    print("| work | against | ours ÷ that, in time |\n|---|---|---|")
    for title, other, ours, theirs in (
        ("lsqnonneg, 1200 by 600", "SciPy's nnls", lambda: mo.lsqnonneg(C, d), lambda: scipy.optimize.nnls(C, d)),
        ("patternsearch with the cache, n = 30", "without", lambda: polled("on"), lambda: polled("off")),
        ("fsolve, a dense row in the Jacobian, n = 10⁴", "banded", lambda: root_of(bordered), lambda: root_of(band)),
    ):
        first, second = best_times(ours, theirs, rounds=3)
        print(f"| {title} | {other} | {first / second:.1f} |", flush=True)
    print("\n| work, n = 10⁴ | added memory, MB |\n|---|---|")
    for title, solve in (
        ("lsqlin, a dense row in C", fit_with_dense_row),
        ("fsolve, a dense row in the Jacobian", root_with_dense_row),
        ("trust-region-reflective quadprog, sparse Aeq", reflective_on_a_plane),
    ):
        print(f"| {title} | {in_new_process(solve, SIZE).added / 1e6:.0f} |", flush=True)


if __name__ == "__main__":
    main()
