"""A zero of a function of one variable: the search for a sign change, then Dekker and Brent's method.

In the second part (Brent 1973; Forsythe, Malcolm and Moler 1977) b is the best point, c the other end of the
bracket and a the previous b. A step interpolates, by the secant or inversely through all three, if that stays
well inside the bracket and shrinks fast enough; otherwise it bisects. Zero counts as negative.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .progress import Observer, Outcome, Progress, Stop

FIRST_REACH = 1 / 50  # of x0, or absolute if x0 is 0
GROWTH = math.sqrt(2)


class Bracket(NamedTuple):
    a: float
    fa: float
    b: float
    fb: float
    searches: int = 0  # the rounds of widening that found it


def find_bracket(
    function: Callable[[float], float], x: float, value: float, observer: Observer
) -> tuple[Stop | None, Progress]:
    """Widen an interval around x until the values at its ends differ in sign. `details` is the Bracket."""
    a, fa, b, fb, reach = x, value, x, value, x * FIRST_REACH or FIRST_REACH
    count, searches, stop = 1, 0, None
    while True:
        if observer or stop or (fa > 0) != (fb > 0):
            now = Progress(0, count, x, value, "search" if searches else "initial interval")
            now.details = Bracket(a, fa, b, fb, searches)
            if stop is None and observer and observer(now):
                return Stop.INTERRUPTED, now
            if stop or (fa > 0) != (fb > 0):
                return stop, now
        reach, searches = reach * GROWTH if reach * GROWTH != reach else 2 * reach, searches + 1
        if not math.isfinite(abs(x) + abs(reach)):
            stop = Stop.NO_SIGN_CHANGE
            continue
        a, count = x - reach, count + 1
        if not math.isfinite(fa := function(a)):
            stop, x, value = Stop.UNDEFINED, a, fa
        elif (fa > 0) == (fb > 0):
            b, count = x + reach, count + 1
            if not math.isfinite(fb := function(b)):
                stop, x, value = Stop.UNDEFINED, b, fb


def brent_zero(
    function: Callable[[float], float], bracket: Bracket, count: int, tolerance: float, observer: Observer
) -> Outcome:
    a, fa, b, fb, _ = bracket
    c, fc, step, earlier_step = b, fb, 0.0, 0.0
    iteration, procedure = 0, "initial"
    while True:
        if (fb > 0) == (fc > 0):
            c, fc = a, fa
            step = earlier_step = b - a
        if abs(fc) < abs(fb):
            a, fa, b, fb, c, fc = b, fb, c, fc, b, fb
        if observer and observer(Progress(iteration, count, b, fb, procedure, details=bracket)):
            stop = Stop.INTERRUPTED
            break
        half, shortest = 0.5 * c - 0.5 * b, max(2 * tolerance * max(abs(b), 1), math.ulp(b))
        if abs(half) <= shortest or fb == 0:
            # At a pole the values grow as the bracket shrinks.
            stop = Stop.SINGULAR if abs(fb) > max(abs(bracket.fa), abs(bracket.fb)) else Stop.OPTIMAL
            break
        procedure = "bisection"
        if abs(earlier_step) >= shortest and abs(fa) > abs(fb):
            s = fb / fa
            if a == c:
                p, q = 2 * half * s, 1 - s
            else:
                q, r = fa / fc, fb / fc
                p, q = s * (2 * half * q * (q - r) - (b - a) * (r - 1)), (q - 1) * (r - 1) * (s - 1)
            p, q = (p, -q) if p > 0 else (-p, q)
            if 2 * p < 3 * half * q - abs(shortest * q) and p < abs(0.5 * earlier_step * q):
                earlier_step, step, procedure = step, p / q, "interpolation"
        if procedure == "bisection":
            step = earlier_step = half
        a, fa = b, fb
        b += step if abs(step) > shortest else math.copysign(shortest, half)
        fb, count, iteration = function(b), count + 1, iteration + 1
        if fb != fb:
            stop = Stop.UNDEFINED
            break
    return stop, Progress(iteration, count, b, fb, procedure, details=bracket)
