"""Methods that only compare values."""

import math
from collections.abc import Callable

import numpy as np

from ..algorithms.pattern.directions import positive_basis
from ..arrays import Data, Matrix, Vector
from ..options.container import parse_value
from ..options.kinds import POSITIVE, choice
from .run import Function, Run, Solution, method


def _regular_vertices(base: Vector, edge: float) -> Matrix:
    n = base.size
    across = edge * (math.sqrt(n + 1) - 1) / (n * math.sqrt(2))
    return np.vstack([base, base + across + edge / math.sqrt(2) * np.eye(n)])


@method
def regular_simplex(
    fun: Function, x0: Data, *, edge: float = 1.0, tolerance: float = 1e-6, max_iterations: float = 10000
) -> Solution:
    """Spendley, Hext and Himsworth's simplex: reflect the worst vertex, but never the newest one.

    When a vertex has survived M = round(1.65 n + 0.05 n²) steps, the simplex is rebuilt at its best vertex
    with half the edge, until that is `tolerance` long. x is the best vertex, and `new` the one just made.
    """
    run = Run("regular_simplex", fun, x0, tolerance, max_iterations)
    best = run.start
    n = run.start.size
    edge = parse_value(POSITIVE, "edge", edge, run.name)
    longest_life = max(2, math.floor(1.65 * n + 0.05 * n**2 + 0.5))
    while True:
        vertices = _regular_vertices(best, edge)
        ages = np.zeros(n + 1)
        newest = None
        values = np.nan_to_num([run.value(vertex) for vertex in vertices], nan=math.inf, posinf=math.inf)
        best = vertices[values.argmin()].copy()
        lowest = values.min()
        run.record(best, lowest, edge=edge)
        if not run.goes_on(edge):
            return run.solution()
        while ages.max() < longest_life and run.goes_on(edge):
            worst = next(i for i in np.argsort(-values, kind="stable") if i != newest)
            vertices[worst] = 2 * (vertices.sum(axis=0) - vertices[worst]) / n - vertices[worst]
            values[worst] = np.nan_to_num(run.value(vertices[worst]), nan=math.inf, posinf=math.inf)
            ages = np.where(np.arange(n + 1) == worst, 0, ages + 1)
            newest = worst
            if values[worst] < lowest:
                best = vertices[worst].copy()
                lowest = values[worst]
            run.record(best, lowest, edge=edge, new=vertices[worst], f_new=values[worst])
            if n == 1 and values[worst] > lowest:  # with two vertices none survives, so turn at once
                break
        edge /= 2


@method
def pattern_search(
    fun: Function,
    x0: Data,
    *,
    step: float = 1.0,
    directions: str = "2n",
    sufficient_decrease: Callable[[float], float] = lambda step: 10 * step**1.5,
    tolerance: float = 1e-5,
    max_iterations: float = 100000,
) -> Solution:
    """Move to the first x + step d that is lower by `sufficient_decrease(step)`; if there is none, halve the step.

    The directions d are ±eᵢ ('2n'), or the eᵢ and minus their sum ('n+1'). It ends at a step of `tolerance`.
    """
    run = Run("pattern_search", fun, x0, tolerance, max_iterations)
    x = run.start
    axes = np.eye(run.start.size)
    step = parse_value(POSITIVE, "step", step, run.name)
    minimal = parse_value(choice("2n", "n+1"), "directions", directions, run.name) == "n+1"
    pattern = positive_basis(axes, minimal=minimal)
    value = run.value(x)
    run.record(x, value, step=step)
    while run.goes_on(step):
        for d in pattern:
            if (tried := run.value(x + step * d)) < value - sufficient_decrease(step):
                x = x + step * d
                value = tried
                break
        else:
            step /= 2
        run.record(x, value, step=step)
    return run.solution()
