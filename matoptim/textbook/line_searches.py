"""Line searches. Each takes a Line, which starts downhill, and returns a step length α > 0."""

import math
from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np

from ..algorithms.common.progress import Point
from ..algorithms.quasi_newton.line_search import Line as WolfeLine
from ..algorithms.quasi_newton.line_search import wolfe_search
from ..algorithms.univariate.brent_zero import Bracket, brent_zero
from ..arrays import EPS, Data, Vector
from ..problem.data import real_vector
from .run import Function, Run, Solution, method
from .univariate import golden_intervals, parabola_vertex

ARMIJO_FRACTION = 1e-4
GOLDEN_ACCURACY = 1e-6  # of the bracket
LONGEST = 1e30  # a step beyond this makes the method report divergence


@attrs.frozen
class Line:
    """φ(α) = f(x + α d) and its derivative, for 0 <= α <= limit."""

    value: Callable[[float], float]
    slope: Callable[[float], float]
    limit: float = LONGEST


LineSearch: TypeAlias = str | Callable[[Line], float]


def _bracket(line: Line) -> tuple[float, float]:
    """Halve α from 1 until φ(α) < φ(0), then double it until φ rises: the minimum lies between the two ends."""
    start = line.value(0)
    low = 0.0
    middle = min(1, line.limit)
    while not (value := line.value(middle)) < start and middle > 1e-30:
        middle /= 2
    while middle < line.limit and (further := line.value(min(2 * middle, line.limit))) < value:
        low = middle
        middle = min(2 * middle, line.limit)
        value = further
    return low, min(2 * middle, line.limit)


def golden(line: Line) -> float:
    """Golden section on a bracket."""
    low, high = _bracket(line)
    intervals = golden_intervals(line.value, low, high)
    a, b = next((a, b) for a, _, _, b, *_ in intervals if b - a <= GOLDEN_ACCURACY * high)
    return b if b == line.limit else (a + b) / 2


def exact(line: Line) -> float:
    """The zero of φ', to rounding."""
    low, high = _bracket(line)
    ends = Bracket(low / high, line.slope(low), 1, line.slope(high))
    if not ends.fa <= 0 < ends.fb < math.inf:
        return golden(line)
    return high * float(brent_zero(lambda share: line.slope(high * share), ends, 0, 100 * EPS, None)[1].x)


def quadratic(line: Line) -> float:
    """The vertex of the parabola through α = 0, t and 2t, with t = 1, or less until that is a descent."""
    step = min(1, line.limit / 2)
    start = line.value(0)
    while step > 1e-30:
        values = [start, line.value(step), line.value(2 * step)]
        vertex = min(parabola_vertex([0, step, 2 * step], values), line.limit)
        if vertex > 0 and line.value(vertex) < start:
            return vertex
        if values[2] < values[1] < start:
            return 2 * step
        step /= 2
    return step


def armijo(line: Line) -> float:
    """Halve α from 1 until φ(α) <= φ(0) + 1e-4 α φ'(0)."""
    step = min(1, line.limit)
    start = line.value(0)
    slope = line.slope(0)
    while not line.value(step) <= start + ARMIJO_FRACTION * step * slope and step > 1e-30:
        step /= 2
    return step


@attrs.define
class _OnLine:
    line: Line
    count: int = 0

    def point(self, x: Vector) -> Point:
        self.count += 1
        return Point(x, self.line.value(x.item()), np.array([self.line.slope(x.item())]))


def wolfe(line: Line) -> float:
    """fminunc's search for the strong Wolfe conditions."""
    function = _OnLine(line)
    origin = function.point(np.zeros(1))
    found = wolfe_search(WolfeLine(function, origin, np.ones(1), 200), min(1, line.limit))
    return min(found[0].length, line.limit)


_BY_NAME = {search.__name__: search for search in (exact, golden, quadratic, armijo, wolfe)}


def choose(line_search: LineSearch, name: str) -> Callable[[Line], float]:
    if callable(line_search):
        return line_search
    if str(line_search).lower() not in _BY_NAME:
        raise ValueError(
            f"{name}: line_search must be {', '.join(map(repr, _BY_NAME))} or a function; got {line_search!r}."
        )
    return _BY_NAME[line_search.lower()]


def line_through(run: Run, x: Vector, direction: Vector, limit: float = LONGEST) -> Line:
    return Line(
        lambda a: run.value(x + a * direction), lambda a: float(run.gradient(x + a * direction) @ direction), limit
    )


def take_step(run: Run, x: Vector, direction: Vector, length: float) -> Vector:
    """Note the direction and the step length in the table, and move."""
    run.history.fill_row(d=direction, alpha=float(length))
    if np.array_equal(moved := x + length * direction, x):
        run.halt("The line search found no lower point: the tolerance is below the noise, or the gradient is wrong.")
    return moved


@method
def search_line(
    fun: Function, x: Data, direction: Data, *, line_search: LineSearch = "exact", gradient: Function | None = None
) -> Solution:
    """One line search from x along a direction. The table lists its trials, and the step taken last."""
    run = Run("search_line", fun, x, 0, math.inf, gradient)
    search = choose(line_search, "search_line")
    along = real_vector(direction, "direction", "search_line")
    if along.size != run.start.size:
        raise ValueError(f"search_line: direction has {along.size} entries, but x has {run.start.size}.")
    line = line_through(run, run.start, along)
    seen = dict[float, float]()

    def noted(length: float) -> float:
        if length not in seen:
            seen[length] = line.value(length)
            run.history.add_row(
                iteration=run.history.rows, x=run.start + length * along, f=seen[length], alpha=float(length)
            )
        return seen[length]

    if not line.slope(0) < 0:
        run.record(run.start, line.value(0), alpha=0.0)
        run.halt("The direction does not lead downhill. Negate it, or choose another.")
    length = search(attrs.evolve(line, value=noted))
    run.record(run.start + length * along, line.value(length), alpha=length)
    return run.solution()
