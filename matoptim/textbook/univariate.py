"""Minimization in one variable. In each table, x is the best estimate of that iteration."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..algorithms.univariate.brent_minimum import GOLDEN
from ..arrays import EPS, Data
from ..problem.data import real_vector
from .run import Function, Run, Solution, method

_NO_MINIMUM = "The bracket holds no minimum: {}. Widen or move it."


class _ScalarRun(Run):
    def f(self, x: float) -> float:
        return self.value(np.array([x]))

    def slope(self, x: float) -> float:
        return float(self.gradient(np.array([x]))[0])

    def curvature(self, x: float) -> float:
        return float(self.hessian(np.array([x]))[0, 0])

    def finish_inside(self, first: tuple[float, float], last: tuple[float, float]) -> Solution:
        """For methods that only compare values: an end that never moved, and is lowest, has no minimum beside it."""
        for end, still in zip(first, last, strict=True):
            if end == still and self.f(end) < min(self.f(sum(last) / 2), self.f(sum(last) - end)):
                self.halt(_NO_MINIMUM.format(f"f falls all the way to its end {end:g}"))
        return self.solution()


def _points(given: Data, count: int, name: str) -> list[float]:
    points: list[float] = real_vector(given, "the start", name).tolist()
    if len(set(points)) != count or len(points) != count:
        raise ValueError(f"{name}: the start must be {count} different numbers; got {given!r}.")
    return points


def parabola_vertex(points: list[float], values: list[float]) -> float:
    """The minimum of the parabola through three points; NaN if it opens downwards or is a line."""
    (a, b, c), (fa, fb, fc) = points, values
    slope = (fb - fa) / (b - a)
    bend = ((fc - fb) / (c - b) - slope) / (c - a)
    return (a + b) / 2 - slope / (2 * bend) if bend > 0 else math.nan


def golden_intervals(f: Callable[[float], float], a: float, b: float) -> Iterator[tuple[float, ...]]:
    """(a, left, right, b, f(left), f(right)) for ever. Each interval reuses one inner point of the last."""
    left = a + GOLDEN * (b - a)
    right = b - GOLDEN * (b - a)
    f_left = f(left)
    f_right = f(right)
    while True:
        yield a, left, right, b, f_left, f_right
        if f_left > f_right:
            a, left, f_left, right = left, right, f_right, b - GOLDEN * (b - left)
            f_right = f(right)
        else:
            b, right, f_right, left = right, left, f_left, a + GOLDEN * (right - a)
            f_left = f(left)


@method
def bisection(
    fun: Function,
    interval: Data,
    *,
    gradient: Function | None = None,
    tolerance: float = 1e-6,
    slope_tolerance: float = 0.0,
    max_iterations: float = 1000,
) -> Solution:
    """Halve [a, b] by the sign of f' at its middle, until it is `tolerance` long or |f'| <= `slope_tolerance`."""
    a, b = sorted(_points(interval, 2, "bisection"))
    run = _ScalarRun("bisection", fun, a, tolerance, max_iterations, gradient)
    while True:
        x = (a + b) / 2
        run.record(x, run.f(x), a=a, b=b, slope=(slope := run.slope(x)))
        if run.history.rows == 1 and not run.slope(a) <= 0 <= run.slope(b):
            run.halt(_NO_MINIMUM.format("f' must be negative at its left end and positive at its right"))
        if abs(slope) <= slope_tolerance or not run.goes_on(b - a):
            return run.solution()
        a, b = (a, x) if slope > 0 else (x, b)


@method
def golden_section(fun: Function, interval: Data, *, tolerance: float = 1e-6, max_iterations: float = 1000) -> Solution:
    """Drop the part of [a, b] beyond the higher of two inner points, until it is `tolerance` long."""
    first, last = sorted(_points(interval, 2, "golden_section"))
    run = _ScalarRun("golden_section", fun, first, tolerance, max_iterations)
    for a, left, right, b, f_left, f_right in golden_intervals(run.f, first, last):
        run.record((a + b) / 2, run.f((a + b) / 2), a=a, left=left, right=right, b=b, f_left=f_left, f_right=f_right)
        if not run.goes_on(b - a):
            break
    return run.finish_inside((first, last), (a, b))


@method
def equal_interval(
    fun: Function, interval: Data, *, parts: int = 4, tolerance: float = 1e-6, max_iterations: float = 1000
) -> Solution:
    """Cut [a, b] into equal parts and keep the two beside the lowest point, until it is `tolerance` long."""
    if parts < 3:
        raise ValueError(f"equal_interval: parts must be 3 or more, or the interval cannot shrink; got {parts}.")
    first, last = a, b = sorted(_points(interval, 2, "equal_interval"))
    run = _ScalarRun("equal_interval", fun, a, tolerance, max_iterations)
    while True:
        grid = np.linspace(a, b, parts + 1).tolist()
        value, lowest = min((run.f(grid[i]), i) for i in range(1, parts))
        run.record(grid[lowest], value, a=a, b=b)
        if not run.goes_on(b - a):
            return run.finish_inside((first, last), (a, b))
        a = grid[lowest - 1]
        b = grid[lowest + 1]


@method
def quadratic_fit(fun: Function, pattern: Data, *, tolerance: float = 1e-6, max_iterations: float = 1000) -> Solution:
    """Fit a parabola to a < b < c with f(b) lowest, and keep such a pattern, until x moves less than `tolerance`."""
    points = sorted(_points(pattern, 3, "quadratic_fit"))
    run = _ScalarRun("quadratic_fit", fun, points[1], tolerance, max_iterations)
    values = [run.f(x) for x in points]
    if not (values[0] >= values[1] <= values[2] and max(values) > values[1]):
        run.record(points[1], values[1], a=points[0], b=points[1], c=points[2])
        run.halt(_NO_MINIMUM.format("f must be lowest at the middle one of the three points"))
    while True:
        x = parabola_vertex(points, values)
        x = x if points[0] < x < points[2] else points[1]  # the values agree to rounding
        run.record(x, value := run.f(x), a=points[0], b=points[1], c=points[2])
        if not run.goes_on(abs(x - points[1])):
            return run.solution()
        four = sorted([*zip(points, values, strict=True), (x, value)])
        points, values = map(list, zip(*(four[:3] if four[1][1] <= four[2][1] else four[1:]), strict=True))


@method
def powell_quadratic(
    fun: Function, x0: float, *, step: float = 1.0, tolerance: float = 1e-6, max_iterations: float = 1000
) -> Solution:
    """Powell's parabolas, from x0, x0 + step and a third point downhill. Each vertex replaces the highest point."""
    run = _ScalarRun("powell_quadratic", fun, x0, tolerance, max_iterations)
    first, second = _points([x0, x0 + step], 2, "powell_quadratic")
    third = first + 2 * step if run.f(second) < run.f(first) else first - step
    best = sorted((run.f(x), x) for x in (first, second, third))
    while True:
        values, points = map(list, zip(*best, strict=True))
        x = parabola_vertex(points, values)
        reach = 2 * (max(points) - min(points))
        if not abs(x - points[0]) <= reach:  # no vertex, or one too far to trust: walk on downhill
            x = points[0] + math.copysign(reach, points[0] - points[2])
        run.record(x, value := run.f(x), **dict(zip("abc", sorted(points), strict=True)))
        if not run.goes_on(min(abs(x - point) for point in points)):
            return run.solution()
        best = sorted([*best[:2], (value, x)])


@method
def newton_1d(
    fun: Function,
    x0: float,
    *,
    gradient: Function | None = None,
    hessian: Function | None = None,
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """x - f'(x) / f''(x), until |f'| <= `tolerance`."""
    run = _ScalarRun("newton_1d", fun, x0, tolerance, max_iterations, gradient, hessian)
    x = float(run.start.item())
    while True:
        slope = run.slope(x)
        curvature = run.curvature(x)
        run.record(x, run.f(x), slope=slope, curvature=curvature)
        if not run.goes_on(abs(slope)):
            return run.solution() if curvature >= 0 else run.halt("f' is zero here, but f'' < 0: this is a maximum.")
        if abs(curvature) <= EPS * abs(slope):
            run.halt("The Hessian f'' is singular here, so Newton's step does not exist. Start elsewhere.")
        x -= slope / curvature


@method
def secant(
    fun: Function,
    points: Data,
    *,
    gradient: Function | None = None,
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """Newton's method with f'' estimated from the last two values of f', until |f'| <= `tolerance`."""
    before, x = _points(points, 2, "secant")
    run = _ScalarRun("secant", fun, x, tolerance, max_iterations, gradient)
    slope_before = run.slope(before)
    while True:
        run.record(x, run.f(x), slope=(slope := run.slope(x)))
        if not run.goes_on(abs(slope)):
            rising = (slope - slope_before) * (x - before) >= 0
            return run.solution() if rising else run.halt("f' is zero here, but falling: this is a maximum.")
        if slope == slope_before:
            run.halt("f' is the same at the last two points, so the secant has no zero. Start elsewhere.")
        before, slope_before, x = x, slope, x - slope * (x - before) / (slope - slope_before)
