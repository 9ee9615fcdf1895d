"""How often each solver reaches the known optimum, with default options and finite differences.

python -m benchmarks.success
"""

import warnings
from functools import partial

import numpy as np
import scipy.optimize

from matoptim import fmincon, lsqnonlin

from . import hock_schittkowski, more_garbow_hillstrom


def by_fmincon(algorithm, problem):
    options = {"Algorithm": algorithm, "Display": "off"}
    return fmincon(problem.objective, problem.start, [], [], [], [], *problem.bounds, problem.nonlcon, options).x


def by_minimize(method, problem):
    kinds = {"ineq": problem.g, "eq": problem.h}
    constraints = [
        {"type": kind, "fun": lambda x, f=f: np.array(f(*x))} for kind, f in kinds.items() if len(f(*problem.start))
    ]
    start, bounds = np.array(problem.start, dtype=float), scipy.optimize.Bounds(*problem.bounds)
    try:
        return scipy.optimize.minimize(
            problem.objective, start, method=method, bounds=bounds, constraints=constraints
        ).x
    except ValueError:  # trust-constr raises once it meets a NaN
        return np.full(start.size, np.nan)


def by_lsqnonlin(algorithm, problem, **options):
    return lsqnonlin(problem.residuals, problem.start, options={"Algorithm": algorithm, "Display": "off", **options}).x


def by_lsqnonlin_as_scipy(problem):
    """With least_squares' defaults: tolerances of 1e-8, and 100 n steps, whose Jacobians it does not count."""
    size = len(problem.start)
    return by_lsqnonlin(None, problem, TolFun=1e-8, TolX=1e-8, MaxIter=100 * size, MaxFunEvals=100 * size * (size + 1))


def by_least_squares(method, problem):
    return scipy.optimize.least_squares(problem.residuals, np.array(problem.start, dtype=float), method=method).x


def print_rates(title, problems, solvers, label):
    print(f"\n| {title} | solved of {len(problems)} | missed |\n|---|---|---|")
    for name, solve in solvers.items():
        missed = [str(label(problem)) for problem in problems if not problem.is_solved_by(solve(problem))]
        print(f"| {name} | {len(problems) - len(missed)} | {'; '.join(missed)} |")


def main():
    warnings.simplefilter("ignore")
    constrained = {f"fmincon {name}": partial(by_fmincon, name) for name in ("interior-point", "sqp", "active-set")}
    constrained |= {f"SciPy {name}": partial(by_minimize, name) for name in ("SLSQP", "trust-constr")}
    print_rates("Hock-Schittkowski", hock_schittkowski.PROBLEMS, constrained, lambda problem: problem.number)
    fits = {
        f"lsqnonlin {name}": partial(by_lsqnonlin, name) for name in ("trust-region-reflective", "levenberg-marquardt")
    }
    fits["lsqnonlin, with SciPy's tolerances and limit"] = by_lsqnonlin_as_scipy
    fits |= {f"SciPy least_squares {name}": partial(by_least_squares, name) for name in ("trf", "lm")}
    print_rates("Moré-Garbow-Hillstrom", more_garbow_hillstrom.PROBLEMS, fits, lambda problem: problem.name)


if __name__ == "__main__":
    main()
