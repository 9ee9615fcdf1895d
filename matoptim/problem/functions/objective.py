"""A scalar objective, with or without derivatives."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...algorithms.common.progress import CONVERGED, Point, Stop
from ...arrays import Vector
from ...notices import describe
from ...options.resolve import InForce
from ..data import Shape
from ..derivatives.differences import Differences
from .differentiable import Differentiable

FAR_BELOW_ZERO = -1e20  # MATLAB's default ObjectiveLimit
_PLAIN = frozenset((float, np.float64))


class Objective(Differentiable):
    subject = "the objective"

    def __init__(self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        super().__init__(fun, "fun", shape, options, arguments)
        self.supplied = options.get("SpecifyObjectiveGradient", False)
        self._plain = frozenset() if self.checked else _PLAIN  # the types that need no second look

    def value(self, x: Any) -> float:
        # read(call(x)), written out: this runs once for every evaluation.
        self.count += 1
        try:
            returned = self._invoke(self._restore(x))
        except OverflowError as error:
            self._accept_overflow(error)
            return math.nan
        return float(returned) if type(returned) in self._plain else self.read(returned)

    def true_ending(self, stop: Stop, value: float) -> Stop:
        """A search that came to rest beside an overflow, far below zero, has found no minimum."""
        return Stop.OVERFLOW if self.met_overflow and value < FAR_BELOW_ZERO and stop in CONVERGED else stop

    def values(self, points: Iterable[Vector]) -> Iterable[float]:
        return super().values(points) if self._parallel else map(self.value, points)

    def read(self, returned: Any) -> float:
        if type(returned) in self._plain:
            return float(returned)
        # A list of numbers is a vector, unless [f, g] is expected.
        several = isinstance(returned, list) and len(returned) > 1 and (self.supplied or np.ndim(returned[1]) > 0)
        if several or (isinstance(returned, tuple) and returned):
            return self.read(returned[0])
        value = self.numbers(returned, "a number")
        if value.size != 1:
            raise ValueError(
                f"{self.solver}: fun must return a scalar, a single number; it returned {describe(returned)}. "
                "Combine the values into one, or use lsqnonlin to minimize their sum of squares."
            )
        return float(value.item())

    def read_derivative(self, returned: Any) -> Vector:
        reason = "GradObj (SpecifyObjectiveGradient) is 'on', so fun must return (f, g)"
        gradient = self.numbers(self.outputs(returned, 2, reason)[1], "a gradient after f").ravel(order="F")
        if gradient.size != self.shape.size:
            raise ValueError(
                f"{self.solver}: the gradient that fun returns must have {self.shape.size} elements, one for "
                f"each variable; it has {gradient.size}."
            )
        return gradient


class SmoothObjective(Objective):
    """An objective that gives its gradient, supplied or differenced, with every value."""

    def __init__(
        self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...], differences: Differences
    ) -> None:
        super().__init__(fun, shape, options, arguments)
        self.differences = differences

    def point(self, x: Vector) -> Point:
        if self.supplied:
            return self.read_point(x, self.call(x))
        value = self.value(x)
        if not math.isfinite(value):
            return Point(x, value, np.full(x.size, math.nan))
        if self._parallel:
            return Point(x, value, self.differences.derivative(self.values, x, value))
        return Point(x, value, self.differences.gradient(self.value, x, value))

    def read_point(self, x: Vector, returned: Any) -> Point:
        gradient = self.read_derivative(returned)
        return Point(x, self.read(returned), gradient)

    def start(self, x: Vector) -> Point:
        """The first point; an error if anything is undefined there."""
        first = self.point(x)
        while suited := self.suited_differences(self.differences, x, first.value, first.gradient):
            self.differences = suited
            first = self.point(x)
        self.check_start(first)
        return first

    def check_start(self, start: Point) -> None:
        self.require_defined(start.value, "the objective")
        self.require_defined(start.gradient, "the gradient")
        self.check_derivative(start.x, self.differences)
