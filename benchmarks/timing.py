"""Timing that is fair between contenders: interleaved in one process, best of several rounds."""

import platform
import time
from collections.abc import Callable

import numpy as np
import scipy


def best_times(*contenders: Callable[[], object], rounds: int = 15, seconds: float = 0.02) -> list[float]:
    """Seconds per call of each. A round repeats a call for about `seconds`."""
    repeats = []
    for call in contenders:
        call()  # imports and caches
        started = time.perf_counter()
        call()
        repeats.append(max(1, int(seconds / (time.perf_counter() - started))))
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, (call, count) in enumerate(zip(contenders, repeats, strict=True)):
            started = time.perf_counter()
            for _ in range(count):
                call()
            best[index] = min(best[index], (time.perf_counter() - started) / count)
    return best


def print_versions() -> None:
    print(f"Python {platform.python_version()}, numpy {np.__version__}, SciPy {scipy.__version__}\n")
