"""Golden section search with parabolic interpolation (Brent 1973; Forsythe, Malcolm and Moler 1977).

The minimum lies in [a, b]. x is the best point so far, w the second best and v the previous w. A step goes
to the vertex of the parabola through those three if that is inside the interval and shorter than half the
step before last; otherwise it takes a golden section of the larger part.
"""

import math
from collections.abc import Callable

import attrs

from ...arrays import SQRT_EPS
from ..common.progress import Limits, Observer, Outcome, Progress, Stop

GOLDEN = 0.5 * (3 - math.sqrt(5))
# While the function has been NaN everywhere, look at these fractions of the interval, coarse to fine.
_SCAN = tuple(odd / 2**level for level in range(1, 6) for odd in range(1, 2**level, 2))
_SHARES = (GOLDEN, *_SCAN)


def brent_minimum(
    function: Callable[[float], float],
    interval: tuple[float, float],
    tolerance: float,
    limits: Limits,
    observer: Observer[Progress[float]],
) -> Outcome[Progress[float]]:
    stop, first = _first_defined_point(function, interval, limits, observer)
    if stop:
        return stop, first
    search = _Search(interval, first.x, first.value, tolerance)
    count = first.evaluations
    procedure = first.procedure
    last_count = min(limits.evaluations, limits.iterations + 1)
    while stop is None and not search.has_converged():
        procedure = "parabolic" if search.plan_parabolic_step() else search.plan_golden_step()
        u = search.next_point()
        fu = function(u)
        count += 1
        search.narrow(u, fu)
        if observer and observer(Progress(count - 1, count, u, fu, procedure)):
            stop = Stop.INTERRUPTED
        elif count >= last_count:
            stop = limits.reached(count - 1, count)
    stop = stop or (Stop.OPTIMAL if search.fx < math.inf else Stop.UNDEFINED)
    return stop, Progress(count - 1, count, search.x, search.fx, procedure)


def _first_defined_point(
    function: Callable[[float], float],
    interval: tuple[float, float],
    limits: Limits,
    observer: Observer[Progress[float]],
) -> tuple[Stop | None, Progress[float]]:
    a, b = interval
    for index, share in enumerate(_SHARES):
        x = a + share * (b - a)
        now = Progress(index, index + 1, x, function(x), "search" if index else "initial")
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if not math.isnan(now.value):
            return None, now
        if limit := limits.reached(now.iteration, now.evaluations):
            return limit, now
    return Stop.UNDEFINED, attrs.evolve(now, procedure="")


class _Search:
    """The interval, the three points, and the last two steps."""

    __slots__ = ("a", "absolute", "b", "earlier_step", "fv", "fw", "fx", "middle", "shortest", "step", "v", "w", "x")

    def __init__(self, interval: tuple[float, float], x: float, fx: float, tolerance: float) -> None:
        self.a, self.b = interval
        self.x = self.w = self.v = x
        self.fx = self.fw = self.fv = fx
        self.step = self.earlier_step = 0.0
        self.absolute = tolerance / 3 or math.ulp(0.0)

    def has_converged(self) -> bool:
        """This also measures the interval for the next step."""
        self.middle = 0.5 * (self.a + self.b)
        self.shortest = SQRT_EPS * abs(self.x) + self.absolute
        return abs(self.x - self.middle) <= 2.0 * self.shortest - 0.5 * (self.b - self.a)

    def plan_parabolic_step(self) -> bool:
        """The vertex is at x + p / q. False if that is no safe step."""
        x, shortest = self.x, self.shortest
        if not abs(self.earlier_step) > shortest:
            return False
        r = (x - self.w) * (self.fx - self.fv)
        q = (x - self.v) * (self.fx - self.fw)
        p = (x - self.v) * q - (x - self.w) * r
        q = 2.0 * (q - r)
        if q > 0.0:
            p = -p
        q = abs(q)
        if not (abs(p) < abs(0.5 * q * self.earlier_step) and q * (self.a - x) < p < q * (self.b - x)):
            return False
        self.earlier_step = self.step
        self.step = p / q
        if x + self.step - self.a < 2.0 * shortest or self.b - (x + self.step) < 2.0 * shortest:
            self.step = shortest if self.middle >= x else -shortest
        return True

    def plan_golden_step(self) -> str:
        self.earlier_step = (self.a if self.x >= self.middle else self.b) - self.x
        self.step = GOLDEN * self.earlier_step
        return "golden"

    def next_point(self) -> float:
        if abs(self.step) < self.shortest:
            return self.x + (self.shortest if self.step >= 0.0 else -self.shortest)
        return self.x + self.step

    def narrow(self, u: float, fu: float) -> None:
        x = self.x
        if fu <= self.fx:
            if u >= x:
                self.a = x
            else:
                self.b = x
            self.v, self.fv = self.w, self.fw
            self.w, self.fw = x, self.fx
            self.x, self.fx = u, fu
            return
        if u < x:
            self.a = u
        else:
            self.b = u
        if fu <= self.fw or self.w == x:
            self.v, self.fv = self.w, self.fw
            self.w, self.fw = u, fu
        elif fu <= self.fv or self.v in (x, self.w):
            self.v, self.fv = u, fu
