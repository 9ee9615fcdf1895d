"""fminunc's trust region on the chained Brown function with a sparse Hessian, up to a million variables.

python -m benchmarks.scale
"""

import functools

import numpy as np
import scipy.optimize
import scipy.sparse

from matoptim import fminunc

from .growth import print_growth
from .timing import best_times, print_versions

OPTIMALITY = 1e-6
OPTIONS = {"Algorithm": "trust-region", "GradObj": "on", "Hessian": "on", "Display": "off", "TolX": 0}
OPTIONS |= {"OptimalityTolerance": OPTIMALITY, "FunctionTolerance": 0}


def _terms(u, v):
    """(u²)^(v² + 1), and its derivatives by u, v, uu, vv and uv."""
    p, q = u * u, v * v
    power, log = p**q, np.log(np.maximum(p, 1e-300))
    term = p * power
    yield term
    yield 2 * (q + 1) * u * power
    yield 2 * v * term * log
    yield 2 * (q + 1) * (2 * q + 1) * power
    yield 2 * term * log * (1 + 2 * q * log)
    yield 4 * u * v * power * (1 + (q + 1) * log)


def brown(x, with_hessian=True):
    """Σ (x[i]²)^(x[i+1]² + 1) + (x[i+1]²)^(x[i]² + 1), with its gradient and tridiagonal Hessian."""
    forward, backward = _terms(x[:-1], x[1:]), _terms(x[1:], x[:-1])

    def next_by_variable():
        (first, second), (other_second, other_first) = ((next(terms), next(terms)) for terms in (forward, backward))
        return np.append(first + other_first, 0) + np.append(0, second + other_second)

    value, gradient = np.sum(next(forward) + next(backward)), next_by_variable()
    if not with_hessian:
        return value, gradient
    diagonal, beside = next_by_variable(), next(forward) + next(backward)
    return value, gradient, scipy.sparse.diags_array([beside, diagonal, beside], offsets=[-1, 0, 1], format="csr")


def start(size):
    return np.tile([-1.0, 1.0], size // 2)


def by_matoptim(size):
    result = fminunc(brown, start(size), OPTIONS)
    assert result.output.firstorderopt < OPTIMALITY
    return result


def by_scipy(method, size, shared):
    """Stopped at the same optimality. The Hessian has its own function, or is kept from the call for f and g."""
    latest = {}

    def fun(x):
        latest["x"], latest["outputs"] = x, brown(x, with_hessian=shared)
        return latest["outputs"][:2]

    def hessian_times(x, v):
        if not np.array_equal(x, latest.get("hessian at")):
            kept = shared and np.array_equal(x, latest["x"])
            latest["hessian at"], latest["hessian"] = x.copy(), (latest["outputs"] if kept else brown(x))[2]
        return latest["hessian"] @ v

    def is_optimal():
        return np.abs(latest["outputs"][1]).max() < OPTIMALITY

    def stop_when_optimal(intermediate_result):
        if is_optimal():
            raise StopIteration

    never = {"xtol": 0} if method == "Newton-CG" else {"gtol": 0}
    scipy.optimize.minimize(
        fun, start(size), method=method, jac=True, hessp=hessian_times, callback=stop_when_optimal, options=never
    )
    assert is_optimal()


def main():
    print_versions()
    print_growth(by_matoptim, (10**4, 10**5, 10**6))

    print("\n| SciPy's time ÷ ours, n = 100,000 | Hessian from its own call | Hessian kept from the call for f |")
    print("|---|---|---|")
    for method in ("trust-ncg", "trust-krylov", "Newton-CG"):
        runs = [functools.partial(by_scipy, method, 10**5, shared) for shared in (False, True)]
        ours, separate, shared = best_times(lambda: by_matoptim(10**5), *runs, rounds=7)
        print(f"| {method} | {separate / ours:.2f} | {shared / ours:.2f} |")


if __name__ == "__main__":
    main()
