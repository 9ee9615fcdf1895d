"""Rastrigin's function has a local minimum near every whole point. Four solvers look for the one at 0."""

import numpy as np

from matoptim import MultiStart, createOptimProblem, fminunc, ga, optimset, particleswarm, rng


def rastrigin(x):
    return 10 * len(x) + np.sum(x**2 - 10 * np.cos(2 * np.pi * x))


quiet = optimset("Display", "off")
problem = createOptimProblem("fmincon", objective=rastrigin, x0=[3, 2], lb=[-5, -5], ub=[5, 5])

rng("default")  # as in MATLAB, this makes the random runs repeatable
results = {
    "particleswarm": particleswarm(rastrigin, 2, [], [], quiet),
    "ga": ga(rastrigin, 2, lb=[-5, -5], ub=[5, 5], options=quiet),
    "MultiStart": MultiStart(Display="off").run(problem, 40),
    "fminunc": fminunc(rastrigin, [3, 2], quiet),
}
for name, (x, fval, exitflag, _) in results.items():
    print(f"{name:>14}: x = {x.round(4)}, fval = {fval:.4f}, exitflag = {exitflag}")
