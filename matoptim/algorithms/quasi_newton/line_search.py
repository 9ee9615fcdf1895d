"""The bracketing and sectioning line search of Fletcher, Practical Methods of Optimization, section 2.6.

With φ(α) = f(x + α d), a step is acceptable when it meets the strong Wolfe conditions

    φ(α) <= φ(0) + ρ α φ'(0)   and   |φ'(α)| <= σ |φ'(0)|.

Bracketing lengthens α until an interval must hold such a step; sectioning narrows that interval. In both
phases the next trial minimizes the cubic through two known values and slopes, within safeguards.
"""

import math
from typing import TypeAlias

import attrs

from ...arrays import EPS, Vector
from ..common.progress import Point, SmoothFunction, Stop

SUFFICIENT_DECREASE = 0.01  # rho
CURVATURE = 0.9  # sigma
EXTRAPOLATION = 9  # tau 1
NEAR_MARGIN = 0.1  # tau 2
FAR_MARGIN = 0.5  # tau 3
AMPLE_DECREASE = 1e8  # a fall of this times 1 + |f| ends the search at once; it stands in for Fletcher's f-bar
MOST_FAILURES = 30  # undefined trials in a row


@attrs.define
class Trial:
    length: float
    value: float  # NaN where the value or the gradient is undefined
    slope: float
    point: Point


Found: TypeAlias = tuple[Trial, Stop | None]  # an acceptable step; or the best one, and why the search gave up


class Line:
    """φ, with the two conditions."""

    def __init__(self, function: SmoothFunction, origin: Point, direction: Vector, evaluation_limit: float) -> None:
        self.function = function
        self.origin = origin
        self.direction = direction
        self.evaluation_limit = evaluation_limit
        self.slope = float(origin.gradient.dot(direction))

    def step(self, length: float) -> Vector:
        return self.direction if length == 1 else length * self.direction

    def trial(self, length: float) -> Trial:
        point = self.function.point(self.origin.x + self.step(length))
        slope = float(point.gradient.dot(self.direction))
        is_defined = math.isfinite(point.value) and math.isfinite(slope)
        return Trial(length, point.value if is_defined else math.nan, slope, point)

    def falls_enough(self, trial: Trial, best: Trial) -> bool:
        """The first condition, by a trial that is also the lowest so far."""
        highest = self.origin.value + SUFFICIENT_DECREASE * trial.length * self.slope
        return trial.value <= highest and trial.value < best.value

    def is_flat_enough(self, trial: Trial) -> bool:
        return abs(trial.slope) <= -CURVATURE * self.slope


def cubic_minimizer(first: Trial, second: Trial, start: float, end: float) -> float:
    """The lowest point, between `start` and `end`, of the cubic that matches both values and slopes."""
    width = second.length - first.length
    rise = second.value - first.value
    # In z = (α - first.length) / width, the cubic less its constant is c1 z + c2 z² + c3 z³.
    c1 = width * first.slope
    c2 = 3 * rise - (2 * first.slope + second.slope) * width
    c3 = (first.slope + second.slope) * width - 2 * rise
    size = abs(c1) + abs(c2) + abs(c3)
    if size > 1e150:  # the discriminant would overflow
        c1, c2, c3 = c1 / size, c2 / size, c3 / size
    low, high = sorted(((start - first.length) / width, (end - first.length) / width))
    candidates = [low, high]
    discriminant = c2 * c2 - 3 * c3 * c1
    if discriminant >= 0 and (c2 > 0 or c3):
        root = math.sqrt(discriminant)
        stationary = -c1 / (c2 + root) if c2 > 0 else (root - c2) / (3 * c3)
        if low <= stationary <= high:
            candidates.append(stationary)
    return first.length + width * min(candidates, key=lambda z: ((c3 * z + c2) * z + c1) * z)


def wolfe_search(line: Line, length: float) -> Found:
    """The bracketing phase (2.6.2), from a first trial along a descent direction."""
    best = Trial(0.0, line.origin.value, line.slope, line.origin)
    ample = best.value - AMPLE_DECREASE * (1 + abs(best.value))
    failures = 0
    while line.function.count < line.evaluation_limit:
        trial = line.trial(length)
        if math.isnan(trial.value):
            # The k-th undefined trial in a row retreats by 2^(k²). MATLAB's runs fix 2, 16 and 512.
            failures += 1
            length = best.length + (length - best.length) * 0.5 ** (failures * failures)
            if not length > best.length or failures > MOST_FAILURES:
                return best, Stop.NO_DECREASE
            continue
        if trial.value <= ample:
            return trial, None
        if not line.falls_enough(trial, best):
            return _section(line, best, trial)
        if line.is_flat_enough(trial):
            return trial, None
        if trial.slope >= 0:
            return _section(line, trial, best)

        longest = (ample - line.origin.value) / SUFFICIENT_DECREASE / line.slope
        nearest = 2 * length - best.length
        farthest = min(longest, length + EXTRAPOLATION * (length - best.length))
        length = longest if nearest >= longest else cubic_minimizer(best, trial, nearest, farthest)
        best = trial
        failures = 0
        if not best.length < length < math.inf:
            return best, None
    return best, Stop.EVALUATION_LIMIT


def _section(line: Line, best: Trial, other: Trial) -> Found:
    """The sectioning phase (2.6.4), between the lowest trial and the other end of the bracket."""
    while line.function.count < line.evaluation_limit:
        width = other.length - best.length
        near = best.length + NEAR_MARGIN * width
        far = other.length - FAR_MARGIN * width
        length = (near + far) / 2 if math.isnan(other.value) else cubic_minimizer(best, other, near, far)
        promised = abs((length - best.length) * best.slope)
        if not promised > EPS * max(1, abs(line.origin.value)) or length == other.length:
            return best, Stop.NO_DECREASE

        trial = line.trial(length)
        if not line.falls_enough(trial, best):
            other = trial
        elif line.is_flat_enough(trial):
            return trial, None
        else:
            if width * trial.slope >= 0:
                other = best
            best = trial

        # Lengths are relative to the first trial, which is tiny after a huge first gradient.
        unit = 1 if line.slope > -1 / EPS else max(best.length, EPS**2 * length)
        if abs(other.length - best.length) < EPS * unit:
            return best, Stop.NO_DECREASE
    return best, Stop.EVALUATION_LIMIT
