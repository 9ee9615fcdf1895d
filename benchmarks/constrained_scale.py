"""fmincon's interior point on a chain of disks, up to 100,000 variables.

    minimize Σ (x[i] - 1)²   subject to   x[i]² + x[i+1]² <= 1

python -m benchmarks.constrained_scale
"""

import numpy as np
import scipy.optimize
import scipy.sparse

from matoptim import fmincon

from .growth import in_new_process, print_growth
from .timing import best_times, print_versions

GRADIENTS = {"Display": "off", "SpecifyObjectiveGradient": True, "SpecifyConstraintGradient": True}


def objective(x):
    return np.sum((x - 1) ** 2), 2 * (x - 1)


def disks(x):
    return x[:-1] ** 2 + x[1:] ** 2 - 1


def disks_jacobian(x):
    return scipy.sparse.diags_array([2 * x[:-1], 2 * x[1:]], offsets=[0, 1], shape=(x.size - 1, x.size), format="csr")


def disks_hessian(multipliers, of_objective=0):
    return scipy.sparse.diags_array(of_objective + 2 * (np.append(multipliers, 0) + np.append(0, multipliers)))


def nonlcon(x):
    return disks(x), [], disks_jacobian(x).T, []


def lagrangian_hessian(x, lambda_):
    return disks_hessian(lambda_.ineqnonlin, of_objective=2)


def assert_solved(x):
    """With an even number of variables, every one ends at 1 / √2."""
    optimum = x.size * (1 - np.sqrt(0.5)) ** 2
    assert disks(x).max() < 1e-6
    assert abs(objective(x)[0] / optimum - 1) < 1e-3


def solve(size, **options):
    result = fmincon(objective, np.zeros(size), nonlcon=nonlcon, options=GRADIENTS | options)
    assert result.exitflag > 0
    assert_solved(result.x)
    return result


def with_hessian(size):
    return solve(size, HessianFcn=lagrangian_hessian)


def with_lbfgs(size):
    return solve(size, HessianApproximation="lbfgs")


def by_trust_constr(size):
    constraint = scipy.optimize.NonlinearConstraint(disks, -np.inf, 0, disks_jacobian, lambda x, v: disks_hessian(v))
    hessian = 2 * scipy.sparse.eye_array(size)
    found = scipy.optimize.minimize(
        objective, np.zeros(size), method="trust-constr", jac=True, hess=lambda x: hessian, constraints=constraint
    )
    assert_solved(found.x)


def main():
    print_versions()
    print_growth(with_hessian, (10**3, 10**4, 10**5))
    ours, theirs = best_times(lambda: with_hessian(1000), lambda: by_trust_constr(1000), rounds=5)
    print(f"\ntrust-constr's time ÷ ours, n = 1,000: {theirs / ours:.1f}")
    limited = in_new_process(with_lbfgs, 10**4)
    print(f"lbfgs, n = 10,000: {limited.iterations} iterations, peak memory {limited.peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
