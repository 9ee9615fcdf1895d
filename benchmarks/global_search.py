"""The global solvers beside SciPy's: the share of problems solved, and the time per evaluation.

python -m benchmarks.global_search
"""

import math
import warnings

import attrs
import numpy as np
import scipy.optimize as so

import matoptim as mo

from .timing import best_times, print_versions

OFF = {"Display": "off"}
SEEDS = range(20)


@attrs.frozen
class Problem:
    title: str
    fun: object
    lb: list
    ub: list
    optimum: float
    A: object = None
    b: object = None
    Aeq: object = None
    beq: object = None
    c: object = None
    intcon: object = None

    def is_solved(self, x):
        parts = [np.subtract(self.lb, x), np.subtract(x, self.ub)]
        parts += [np.dot(self.A, x) - self.b] if self.A else []
        parts += [np.abs(np.dot(self.Aeq, x) - self.beq)] if self.Aeq else []
        parts += [self.c(x)] if self.c else []
        return np.concatenate(parts).max() <= 1e-3 and self.fun(x) <= self.optimum + 1e-2 * max(1, abs(self.optimum))


def rastrigin(x):
    return 10 * len(x) + np.sum(x**2 - 10 * np.cos(2 * np.pi * x))


def ackley(x):
    return 20 + math.e - 20 * math.exp(-0.2 * math.sqrt(np.mean(x**2))) - math.exp(np.mean(np.cos(2 * np.pi * x)))


def hs35(x):
    return 9 - x @ [8, 6, 4] + x**2 @ [2, 2, 1] + 2 * x[0] * (x[1] + x[2])


def hs43(x):
    return x**2 @ [1, 1, 2, 1] + x @ [-5, -5, -21, 7]


def hs43_limits(x):
    squares = np.dot([[1, 1, 1, 1], [1, 2, 1, 2], [2, 1, 1, 0]], x**2)
    return squares + np.dot([[1, -1, 1, -1], [-1, 0, 0, -1], [2, -1, 0, -1]], x) - [8, 10, 5]


def hs48(x):
    return (x[0] - 1) ** 2 + (x[1] - x[2]) ** 2 + (x[3] - x[4]) ** 2


GAINS, WEIGHTS = np.array([15, 100, 90, 60, 40, 15, 10, 1]), [2, 20, 20, 30, 40, 30, 60, 10]
PLANE = {"Aeq": [[1, 1, 1, 1, 1], [0, 0, 1, -2, -2]], "beq": [5, -3]}
PROBLEMS = [
    Problem("Rastrigin, n = 5", rastrigin, [-5.12] * 5, [6.12] * 5, 0),
    Problem("Ackley, n = 5", ackley, [-30] * 5, [35] * 5, 0),
    Problem("HS 35, a linear inequality", hs35, [0] * 3, [3] * 3, 1 / 9, A=[[1, 1, 2]], b=[3]),
    Problem("HS 48, linear equalities", hs48, [-10] * 5, [10] * 5, 0, **PLANE),
    Problem("HS 43, nonlinear inequalities", hs43, [-5] * 4, [5] * 4, -44, c=hs43_limits),
    Problem("a plane over the unit disk", np.sum, [-2] * 2, [2] * 2, -math.sqrt(2), c=lambda x: [x @ x - 1]),
    Problem(
        "HS 22, both kinds",
        lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2,
        [-5] * 2,
        [5] * 2,
        1,
        A=[[1, 1]],
        b=[2],
        c=lambda x: [x[0] ** 2 - x[1]],
    ),
    Problem(
        "a knapsack of 8 items", lambda x: -GAINS @ x, [0] * 8, [1] * 8, -280, A=[WEIGHTS], b=[102], intcon=range(1, 9)
    ),
    Problem("Rastrigin, 2 of 4 variables whole", rastrigin, [-5] * 4, [6] * 4, 0, intcon=[1, 2]),
]


def by_ga(p, seed):
    mo.rng(seed)
    nonlcon = p.c and (lambda x: (p.c(x), []))
    return mo.ga(p.fun, len(p.lb), p.A, p.b, p.Aeq, p.beq, p.lb, p.ub, nonlcon, p.intcon, OFF)


def by_differential_evolution(p, seed, evaluations):
    """Without its local polish. Equalities get the width that counts as feasible."""
    constraints = [so.LinearConstraint(p.A, -np.inf, p.b)] if p.A else []
    constraints += [so.LinearConstraint(p.Aeq, np.subtract(p.beq, 1e-3), np.add(p.beq, 1e-3))] if p.Aeq else []
    constraints += [so.NonlinearConstraint(p.c, -np.inf, 0)] if p.c else []
    size = len(p.lb)
    with warnings.catch_warnings(action="ignore"):
        return so.differential_evolution(
            p.fun,
            so.Bounds(p.lb, p.ub),
            maxiter=evaluations // (15 * size) - 1,
            tol=0,
            polish=False,
            constraints=constraints,
            integrality=np.isin(np.arange(1, size + 1), p.intcon or []),
            callback=lambda x, convergence: p.is_solved(x),  # only to save time
            rng=seed,
        ).x


def print_shares():
    print("| problem | mean evaluations | ga | differential_evolution | particleswarm |\n|---|---|---|---|---|")
    for p in PROBLEMS:
        runs = [by_ga(p, seed) for seed in SEEDS]
        counts = [run.output.funccount for run in runs]
        ours = sum(p.is_solved(run.x) for run in runs)
        theirs = sum(p.is_solved(by_differential_evolution(p, seed, counts[seed])) for seed in SEEDS)
        swarm = ""
        if not (p.A or p.Aeq or p.c or p.intcon):
            swarm = sum(
                p.is_solved(mo.rng(seed) and mo.particleswarm(p.fun, len(p.lb), p.lb, p.ub, OFF).x) for seed in SEEDS
            )
        print(f"| {p.title} | {np.mean(counts):,.0f} | {ours} | {theirs} | {swarm} |", flush=True)


def print_speeds():
    lb, ub = np.full(10, -5.0), np.full(10, 5.0)
    box = so.Bounds(lb, ub)

    def sphere(x):
        return x.dot(x)

    def evolution():
        return so.differential_evolution(sphere, box, maxiter=30, tol=0, polish=False, rng=0).nfev

    def annealing():
        return so.dual_annealing(sphere, box, maxiter=200, no_local_search=True, rng=0).nfev

    print("\n| per evaluation, sphere in 10 variables | SciPy's time ÷ ours |\n|---|---|")
    for title, solve, theirs in (
        ("ga / differential_evolution", lambda: mo.ga(sphere, 10, lb=lb, ub=ub, options=OFF), evolution),
        ("particleswarm / differential_evolution", lambda: mo.particleswarm(sphere, 10, lb, ub, OFF), evolution),
        ("simulannealbnd / dual_annealing", lambda: mo.simulannealbnd(sphere, ub / 2, lb, ub, OFF), annealing),
    ):

        def ours(solve=solve):
            mo.rng(0)
            return solve().output.funccount

        our_time, their_time = best_times(ours, theirs, rounds=3)
        print(f"| {title} | {(their_time / theirs()) / (our_time / ours()):.1f} |", flush=True)
    normal = np.random.default_rng(0).standard_normal
    our_time, their_time = best_times(lambda: mo.randn(10**6, 1), lambda: normal(10**6), rounds=5)
    print(f"\nA million values of `randn` take {our_time / their_time:.1f} times as long as numpy's.")


if __name__ == "__main__":
    print_versions()
    print_shares()
    print_speeds()
