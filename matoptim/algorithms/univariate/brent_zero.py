"""A zero of a function of one variable: the search for a sign change, then Dekker and Brent's method.

In the second part (Brent 1973; Forsythe, Malcolm and Moler 1977) b is the best point, c the other end of the
bracket and a the previous b. A step interpolates, by the secant or inversely through all three, if that stays
well inside the bracket and shrinks fast enough; otherwise it bisects. Zero counts as negative.
"""

import math
from collections.abc import Callable

import attrs

from ...arrays import EPS
from ..common.progress import Observer, Outcome, Progress, Stop

FIRST_REACH = 1 / 50  # of x0, or absolute if x0 is 0
GROWTH = math.sqrt(2)


@attrs.define
class Bracket:
    a: float
    fa: float
    b: float
    fb: float
    searches: int = 0  # the rounds of widening that found it

    @property
    def changes_sign(self) -> bool:
        return (self.fa > 0) != (self.fb > 0)


@attrs.define
class ZeroProgress(Progress[float]):
    bracket: Bracket = attrs.field(kw_only=True)  # as the search left it


def find_bracket(
    function: Callable[[float], float], x: float, value: float, observer: Observer[ZeroProgress]
) -> tuple[Stop | None, ZeroProgress]:
    """Widen an interval around x until the values at its ends differ in sign."""
    bracket = Bracket(x, value, x, value)
    now = ZeroProgress(0, 1, x, value, "initial interval", bracket=bracket)
    reach = x * FIRST_REACH or FIRST_REACH
    while True:
        if observer and observer(now):
            return Stop.INTERRUPTED, now
        if bracket.changes_sign:
            return None, now
        reach = reach * GROWTH if reach * GROWTH != reach else 2 * reach  # the least floats cannot grow by less
        bracket.searches += 1
        now.procedure = "search"
        if not math.isfinite(abs(x) + abs(reach)):
            return Stop.NO_SIGN_CHANGE, now

        bracket.a = x - reach
        bracket.fa = function(bracket.a)
        now.evaluations += 1
        if not math.isfinite(bracket.fa):
            return Stop.UNDEFINED, attrs.evolve(now, x=bracket.a, value=bracket.fa)
        if not bracket.changes_sign:
            bracket.b = x + reach
            bracket.fb = function(bracket.b)
            now.evaluations += 1
            if not math.isfinite(bracket.fb):
                return Stop.UNDEFINED, attrs.evolve(now, x=bracket.b, value=bracket.fb)


def _interpolation(a: float, fa: float, b: float, fb: float, c: float, fc: float, half: float) -> tuple[float, float]:
    """The step from b as a fraction p / q, with p >= 0."""
    s = fb / fa
    if a == c:  # the secant
        p = 2 * half * s
        q = 1 - s
    else:  # the inverse parabola
        t = fa / fc
        r = fb / fc
        p = s * (2 * half * t * (t - r) - (b - a) * (r - 1))
        q = (t - 1) * (r - 1) * (s - 1)
    return (p, -q) if p > 0 else (-p, q)


def brent_zero(
    function: Callable[[float], float], bracket: Bracket, count: int, tolerance: float, observer: Observer[ZeroProgress]
) -> Outcome[ZeroProgress]:
    """`count` is the number of evaluations so far."""
    a, fa = bracket.a, bracket.fa
    b, fb = c, fc = bracket.b, bracket.fb
    step = earlier_step = 0.0
    iteration = 0
    procedure = "initial"
    stop = Stop.UNDEFINED
    while not math.isnan(fb):
        if (fb > 0) == (fc > 0):
            c, fc = a, fa
            step = earlier_step = b - a
        if abs(fc) < abs(fb):
            a, fa = b, fb
            b, fb = c, fc
            c, fc = a, fa
        if observer and observer(ZeroProgress(iteration, count + iteration, b, fb, procedure, bracket=bracket)):
            stop = Stop.INTERRUPTED
            break
        half = 0.5 * c - 0.5 * b
        shortest = 2 * tolerance * (abs(b) if abs(b) > 1 else 1)
        if tolerance < EPS:
            shortest = max(shortest, math.ulp(b))
        if abs(half) <= shortest or fb == 0:
            is_pole = abs(fb) > abs(bracket.fa) and abs(fb) > abs(bracket.fb)  # the values grew as it shrank
            stop = Stop.SINGULAR if is_pole else Stop.OPTIMAL
            break

        procedure = "bisection"
        if abs(earlier_step) >= shortest and abs(fa) > abs(fb):
            p, q = _interpolation(a, fa, b, fb, c, fc, half)
            if 2 * p < 3 * half * q - abs(shortest * q) and p < abs(0.5 * earlier_step * q):
                procedure = "interpolation"
                earlier_step = step
                step = p / q
        if procedure == "bisection":
            step = earlier_step = half
        a, fa = b, fb
        b += step if abs(step) > shortest else math.copysign(shortest, half)
        fb = function(b)
        iteration += 1
    return stop, ZeroProgress(iteration, count + iteration, b, fb, procedure, bracket=bracket)
