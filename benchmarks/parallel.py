"""UseParallel on two workers, with an objective that computes for 20 ms.

python -m benchmarks.parallel
"""

import time

import joblib
import numpy as np

from matoptim import fminunc, patternsearch

from .timing import best_times, print_versions


def slow_sphere(x):
    deadline = time.process_time() + 0.02  # processor time, so that sharing a core would show
    while time.process_time() < deadline:
        pass
    return np.arange(1, x.size + 1) @ (x - 0.3) ** 2


RUNS = {
    "patternsearch, complete poll, n = 10": (patternsearch, 10, {"UseCompletePoll": True, "MaxIterations": 8}),
    "fminunc, central differences, n = 20": (fminunc, 20, {"FiniteDifferenceType": "central", "MaxIterations": 3}),
}


def speedup(solver, size, options):
    def run(parallel):
        return solver(slow_sphere, np.ones(size), options={**options, "UseParallel": parallel, "Display": "off"})

    with joblib.parallel_config(n_jobs=2):
        serial, parallel = best_times(lambda: run(False), lambda: run(True), rounds=2)
    return serial / parallel


def main():
    print_versions()
    print("| work | serial time ÷ parallel time |\n|---|---|")
    for title, run in RUNS.items():
        print(f"| {title} | {speedup(*run):.2f} |")


if __name__ == "__main__":
    main()
