"""Golden section search with parabolic interpolation (Brent 1973; Forsythe, Malcolm and Moler 1977).

The minimum lies in [a, b]. x is the best point so far, w the second best and v the previous w. A step goes
to the vertex of the parabola through those three if that is inside the interval and shorter than half the
step before last; otherwise it takes a golden section of the larger part.
"""

import math
from collections.abc import Callable

from ..arrays import SQRT_EPS
from .progress import Limits, Observer, Outcome, Progress, Stop

GOLDEN = 0.5 * (3 - math.sqrt(5))
# While the function has been NaN everywhere, look at these fractions of the interval, coarse to fine.
_SCAN = tuple(odd / 2**level for level in range(1, 6) for odd in range(1, 2**level, 2))


def brent_minimum(
    function: Callable[[float], float], a: float, b: float, tolerance: float, limits: Limits, observer: Observer
) -> Outcome:
    x, procedure = a + GOLDEN * (b - a), "initial"
    fx = function(x)
    count = 1
    while True:
        if observer and observer(Progress(count - 1, count, x, fx, procedure)):
            return Stop.INTERRUPTED, Progress(count - 1, count, x, fx, procedure)
        if fx == fx:
            break
        if count > len(_SCAN) or limits.reached(count - 1, count):
            return limits.reached(count - 1, count) or Stop.UNDEFINED, Progress(count - 1, count, x, fx)
        x, procedure = a + _SCAN[count - 1] * (b - a), "search"
        fx = function(x)
        count += 1

    v, fv, w, fw = x, fx, x, fx
    step = earlier_step = 0.0
    stop, absolute = None, tolerance / 3 or math.ulp(0.0)
    while stop is None:
        middle = 0.5 * (a + b)
        shortest = SQRT_EPS * abs(x) + absolute
        if abs(x - middle) <= 2.0 * shortest - 0.5 * (b - a):
            stop = Stop.OPTIMAL if fx < math.inf else Stop.UNDEFINED
            break
        procedure = "golden"
        if abs(earlier_step) > shortest:
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            p, q = (x - v) * q - (x - w) * r, 2.0 * (q - r)
            p, q = (-p, q) if q > 0.0 else (p, -q)
            if abs(p) < abs(0.5 * q * earlier_step) and q * (a - x) < p < q * (b - x):
                earlier_step, step, procedure = step, p / q, "parabolic"
                if x + step - a < 2.0 * shortest or b - (x + step) < 2.0 * shortest:
                    step = shortest if middle >= x else -shortest
        if procedure == "golden":
            earlier_step = a - x if x >= middle else b - x
            step = GOLDEN * earlier_step
        u = x + (shortest if 0.0 <= step < shortest else -shortest if -shortest < step < 0.0 else step)
        fu = function(u)
        count += 1
        interrupted = observer and observer(Progress(count - 1, count, u, fu, procedure))
        if fu <= fx:
            a, b = (x, b) if u >= x else (a, x)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (u, b) if u < x else (a, u)
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
        stop = Stop.INTERRUPTED if interrupted else limits.reached(count - 1, count)
    return stop, Progress(count - 1, count, x, fx, procedure)
