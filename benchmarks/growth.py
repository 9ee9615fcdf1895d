"""How a solver's time and memory grow with the size of the problem. Each size runs in a process of its own."""

import multiprocessing
import resource
import sys
from pathlib import Path
from typing import NamedTuple

from .timing import best_times


class Cost(NamedTuple):
    seconds: float
    iterations: int
    peak: int  # bytes of the whole process
    added: int  # the part of the peak that the solve added


def peak_bytes():
    if sys.platform == "linux":  # there ru_maxrss starts at the peak of the parent process
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _measure(solve, size):
    solve(10)  # imports
    before = peak_bytes()
    iterations = solve(size).output.iterations
    peak = peak_bytes()
    (seconds,) = best_times(lambda: solve(size), rounds=3)
    return Cost(seconds, iterations, peak, peak - before)


def in_new_process(solve, size):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (solve, size))


def print_growth(solve, sizes):
    print("| n | iterations | time ÷ the row above | added memory ÷ the row above | peak memory, MB |")
    print("|---|---|---|---|---|")
    previous = None
    for size in sizes:
        cost = in_new_process(solve, size)
        time = f"{cost.seconds / previous.seconds:.1f}" if previous else ""
        memory = f"{cost.added / previous.added:.1f}" if previous else ""
        print(f"| {size:,} | {cost.iterations} | {time} | {memory} | {cost.peak / 1e6:.0f} |", flush=True)
        previous = cost
