"""The solvers' own overhead beside SciPy's, on objectives that cost about a microsecond.

python -m benchmarks.speed
"""

import os
import subprocess
import sys
from collections.abc import Callable

import attrs
import numpy as np
import scipy.optimize as so

import matoptim as mo

from .timing import best_times, print_versions

OFF = "Display", "off"


@attrs.frozen
class Race:
    """`ours` and `theirs` take the objective and return their iteration count."""

    title: str
    unit: str  # evaluation, iteration or call
    objective: Callable
    ours: Callable[[Callable], int]
    theirs: Callable[[Callable], int]
    rounds: int = 15


def rosenbrock(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def chained_rosenbrock(x):
    gap, rest = x[1:] - x[:-1] ** 2, 1 - x[:-1]
    gradient = np.append(-400 * x[:-1] * gap - 2 * rest, 0)
    gradient[1:] += 200 * gap
    return 100 * gap @ gap + rest @ rest, gradient


def simplex_race(title, objective, x0):
    return Race(
        f"fminsearch, {title} / Nelder-Mead",
        "evaluation",
        objective,
        lambda f: mo.fminsearch(f, x0, mo.optimset(*OFF)).output.iterations,
        lambda f: so.minimize(f, x0, method="Nelder-Mead").nit,
    )


def sphere_race(size):
    weights = np.arange(1.0, size + 1)
    return simplex_race(f"weighted sphere, n = {size}", lambda x: weights.dot(x * x), np.ones(size))


X0, FAR = np.array([-1.2, 1]), np.tile([-1.2, 1], 500)
T = np.linspace(0, 4, 20)
Y = 3 * np.exp(-1.3 * T) + 0.01 * np.sin(7 * T)
DISK = {"type": "ineq", "fun": lambda x: 1 - x @ x}

RACES = [
    simplex_race("Rosenbrock, n = 2", rosenbrock, X0),
    sphere_race(10),
    sphere_race(50),
    Race(
        "fminbnd / minimize_scalar, bounded",
        "call",
        lambda x: 1 / ((x - 0.3) ** 2 + 0.01) + 1 / ((x - 0.9) ** 2 + 0.04),
        lambda f: mo.fminbnd(f, 0.3, 1, mo.optimset(*OFF)).output.iterations,
        lambda f: so.minimize_scalar(f, bounds=(0.3, 1), method="bounded", options={"xatol": 1e-4}).nit,
    ),
    Race(
        "fminunc, Rosenbrock, differences / BFGS",
        "evaluation",
        rosenbrock,
        lambda f: mo.fminunc(f, X0, mo.optimset(*OFF)).output.iterations,
        lambda f: so.minimize(f, X0, method="BFGS").nit,
    ),
    Race(
        "fminunc, gradient, n = 1000 / BFGS",
        "iteration",
        chained_rosenbrock,
        lambda f: mo.fminunc(f, FAR, mo.optimset(*OFF, "GradObj", "on", "MaxIter", 30)).output.iterations,
        lambda f: so.minimize(f, FAR, method="BFGS", jac=True, options={"maxiter": 30}).nit,
        rounds=3,
    ),
    Race(
        "fzero / root_scalar, brentq",
        "call",
        lambda x: x**3 - 2 * x - 5,
        lambda f: mo.fzero(f, [0, 3], mo.optimset(*OFF)).output.iterations,
        lambda f: so.root_scalar(f, bracket=(0, 3), method="brentq").iterations,
    ),
    Race(
        "fsolve / root, hybr",
        "call",
        lambda x: 2 * x - x[::-1] - np.exp(-x),
        lambda f: mo.fsolve(f, [-5, -5], mo.optimset(*OFF)).output.iterations,
        lambda f: so.root(f, [-5, -5]).nfev,
    ),
    Race(
        "lsqcurvefit / least_squares, trf",
        "call",
        lambda x, t: x[0] * np.exp(-x[1] * t),
        lambda f: mo.lsqcurvefit(f, [1, 1], T, Y, options=mo.optimset(*OFF)).output.iterations,
        lambda f: so.least_squares(lambda x: f(x, T) - Y, [1, 1]).njev,
    ),
    Race(
        "fmincon, sqp / SLSQP",
        "call",
        rosenbrock,
        lambda f: (
            mo.fmincon(
                f, [0, 0], nonlcon=lambda x: (x @ x - 1, []), options=mo.optimset(*OFF, "Algorithm", "sqp")
            ).output.iterations
        ),
        lambda f: so.minimize(f, [0, 0], method="SLSQP", constraints=DISK).nit,
    ),
    Race(
        "fmincon, interior-point / trust-constr",
        "call",
        rosenbrock,
        lambda f: mo.fmincon(f, [0, 0], nonlcon=lambda x: (x @ x - 1, []), options=mo.optimset(*OFF)).output.iterations,
        lambda f: so.minimize(f, [0, 0], method="trust-constr", constraints=DISK).nit,
        rounds=5,
    ),
    Race(
        "patternsearch / Powell",
        "evaluation",
        rosenbrock,
        lambda f: mo.patternsearch(f, X0, options=mo.optimset(*OFF)).output.iterations,
        lambda f: so.minimize(f, X0, method="Powell").nit,
    ),
]


def work_done(race, solve):
    """The amount of work in the race's unit, and the arguments of every call of the objective."""
    calls = []
    iterations = solve(lambda *arguments: calls.append(arguments) or race.objective(*arguments))
    return {"evaluation": len(calls), "iteration": iterations, "call": 1}[race.unit], calls


def run(race):
    (our_work, calls), (their_work, _) = work_done(race, race.ours), work_done(race, race.theirs)
    objective = race.objective

    def bare():
        for arguments in calls:
            objective(*arguments)

    ours, theirs, limit = best_times(
        lambda: race.ours(objective), lambda: race.theirs(objective), bare, rounds=race.rounds
    )
    ratio = (theirs / their_work) / (ours / our_work)
    print(f"| {race.title} | {race.unit} | {ratio:.2f} | {ours / limit:.1f} |", flush=True)


def import_seconds(statement):
    """In a new process, with compiled bytecode as after an install."""
    program = f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return float(
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, env=environment).stdout
    )


def main():
    print_versions()
    print("| work | per | SciPy's time ÷ ours | ours ÷ the bare objective calls |\n|---|---|---|---|")
    for race in RACES:
        run(race)
    statements = "import scipy.optimize", "import matoptim", "from matoptim import fminunc, optimset"
    theirs, *ours = np.min([[import_seconds(statement) for statement in statements] for _ in range(10)], axis=0)
    for statement, seconds in zip(statements[1:], ours, strict=True):
        print(f"| `{statement}` / `import scipy.optimize` | call | {theirs / seconds:.2f} | |")


if __name__ == "__main__":
    main()
