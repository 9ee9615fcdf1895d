"""The bracketing and sectioning line search of Fletcher, Practical Methods of Optimization, section 2.6.

With φ(α) = f(x + α d), a step is acceptable when it meets the strong Wolfe conditions

    φ(α) <= φ(0) + ρ α φ'(0)   and   |φ'(α)| <= σ |φ'(0)|.

Bracketing lengthens α until an interval must hold such a step; sectioning narrows that interval. In both
phases the next trial minimizes the cubic through two known values and slopes, within safeguards.
"""

import math

import attrs

from ..arrays import EPS, Vector
from .progress import Point, SmoothFunction, Stop

SUFFICIENT_DECREASE = 0.01  # rho
CURVATURE = 0.9  # sigma
EXTRAPOLATION = 9  # tau 1
NEAR_MARGIN = 0.1  # tau 2
FAR_MARGIN = 0.5  # tau 3
AMPLE_DECREASE = 1e8  # a fall of this times 1 + |f| ends the search at once; it stands in for Fletcher's f-bar


@attrs.define
class Trial:
    length: float
    value: float  # NaN where the value or the gradient is undefined
    slope: float
    point: Point


def cubic_minimizer(first: Trial, second: Trial, start: float, end: float) -> float:
    """The lowest point, between `start` and `end`, of the cubic that matches both values and slopes."""
    width, rise = second.length - first.length, second.value - first.value
    # In z = (α - first.length) / width, the cubic less its constant is c1 z + c2 z² + c3 z³.
    c1 = width * first.slope
    c2 = 3 * rise - (2 * first.slope + second.slope) * width
    c3 = (first.slope + second.slope) * width - 2 * rise
    if (size := abs(c1) + abs(c2) + abs(c3)) > 1e150:  # the discriminant would overflow
        c1, c2, c3 = c1 / size, c2 / size, c3 / size
    low, high = sorted(((start - first.length) / width, (end - first.length) / width))
    candidates = [low, high]
    if (discriminant := c2 * c2 - 3 * c3 * c1) >= 0 and (c2 > 0 or c3):
        root = math.sqrt(discriminant)
        if low <= (stationary := -c1 / (c2 + root) if c2 > 0 else (root - c2) / (3 * c3)) <= high:
            candidates.append(stationary)
    return first.length + width * min(candidates, key=lambda z: ((c3 * z + c2) * z + c1) * z)


def wolfe_search(
    function: SmoothFunction, origin: Trial, direction: Vector, length: float, evaluation_limit: float
) -> tuple[Trial, Stop | None]:
    """An acceptable step along a descent direction; or the best one found, and why the search gave up."""
    x, value, slope = origin.point.x, origin.value, origin.slope
    lowest = value - AMPLE_DECREASE * (1 + abs(value))

    def attempt(length: float) -> Trial:
        point = function.point(x + (direction if length == 1 else length * direction))
        derivative = float(point.gradient.dot(direction))
        defined = math.isfinite(point.value) and math.isfinite(derivative)
        return Trial(length, point.value if defined else math.nan, derivative, point)

    def improves(trial: Trial, on: Trial) -> bool:
        return trial.value <= value + SUFFICIENT_DECREASE * trial.length * slope and trial.value < on.value

    best, failures = origin, 0
    while True:  # bracketing
        if function.count >= evaluation_limit:
            return best, Stop.EVALUATION_LIMIT
        trial = attempt(length)
        if trial.value != trial.value:
            # The k-th undefined trial in a row retreats by 2^(k²). MATLAB's runs fix 2, 16 and 512.
            failures += 1
            length = best.length + (length - best.length) * 0.5 ** (failures * failures)
            if not length > best.length or failures > 30:
                return best, Stop.NO_DECREASE
            continue
        if not improves(trial, best) and trial.value > lowest:
            other = trial
            break
        if abs(trial.slope) <= -CURVATURE * slope or trial.value <= lowest:
            return trial, None
        if trial.slope >= 0:
            best, other = trial, best
            break
        longest = (lowest - value) / SUFFICIENT_DECREASE / slope
        nearest = 2 * length - best.length
        farthest = min(longest, length + EXTRAPOLATION * (length - best.length))
        length = longest if nearest >= longest else cubic_minimizer(best, trial, nearest, farthest)
        best, failures = trial, 0
        if not best.length < length < math.inf:
            return best, None

    while True:  # sectioning, between best and other
        if function.count >= evaluation_limit:
            return best, Stop.EVALUATION_LIMIT
        width = other.length - best.length
        near, far = best.length + NEAR_MARGIN * width, other.length - FAR_MARGIN * width
        length = cubic_minimizer(best, other, near, far) if other.value == other.value else (near + far) / 2
        promised = abs((length - best.length) * best.slope)
        if not promised > EPS * max(1, abs(value)) or length == other.length:
            return best, Stop.NO_DECREASE
        trial = attempt(length)
        if not improves(trial, best):
            other = trial
        elif abs(trial.slope) <= -CURVATURE * slope:
            return trial, None
        else:
            best, other = trial, best if width * trial.slope >= 0 else other
        # Lengths are relative to the first trial, which is tiny after a huge first gradient.
        if abs(other.length - best.length) < EPS * (1 if slope > -1 / EPS else max(best.length, EPS**2 * length)):
            return best, Stop.NO_DECREASE
