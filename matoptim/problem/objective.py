"""A scalar objective, with or without derivatives."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..algorithms.progress import Point
from ..arrays import Vector
from ..notices import describe
from ..options.resolve import InForce
from .data import Shape
from .derivative_check import check_derivative
from .differences import Differences
from .user_function import UserFunction

_PLAIN = frozenset((float, np.float64))


class Objective(UserFunction):
    def __init__(self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        super().__init__(fun, "fun", shape, options, arguments)
        # The types that need no second look.
        self._plain = frozenset() if self.checked else _PLAIN

    def value(self, x: Any) -> float:
        # read(call(x)), written out: this runs once for every evaluation.
        self.count += 1
        returned = self._invoke(self._restore(x))
        return float(returned) if type(returned) in self._plain else self.read(returned)

    def values(self, points: Iterable[Vector]) -> Iterable[float]:
        return map(self.read, self.call_each(points)) if self._parallel else map(self.value, points)

    def read(self, returned: Any) -> float:
        """The value among what `fun` returned; NaN if it is complex."""
        if type(returned) in self._plain:
            return float(returned)
        # A list of numbers is a vector, but [f, g] is two outputs.
        several = isinstance(returned, list) and len(returned) > 1 and np.ndim(returned[1]) > 0
        if several or (isinstance(returned, tuple) and returned):
            return self.read(returned[0])
        value = self.numbers(returned, "a number")
        if value.size != 1:
            raise ValueError(
                f"{self.solver}: fun must return a scalar, a single number; it returned {describe(returned)}. "
                "Combine the values into one, or use lsqnonlin to minimize their sum of squares."
            )
        return float(value.item())


class SmoothObjective(Objective):
    """An objective whose gradient is supplied or differenced."""

    def __init__(
        self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...], differences: Differences
    ) -> None:
        super().__init__(fun, shape, options, arguments)
        self.differences = differences
        self.supplied = bool(options["SpecifyObjectiveGradient"])
        self._options = options

    def point(self, x: Vector) -> Point:
        if self.supplied:
            return Point(x, *self.read_with_gradient(self.call(x)))
        value = self.value(x)
        if not math.isfinite(value):
            return Point(x, value, np.full(x.size, math.nan))
        return Point(x, value, self.differences.derivative(self.values, x, value))

    def read_with_gradient(self, returned: Any) -> tuple[float, Vector]:
        reason = "GradObj (SpecifyObjectiveGradient) is 'on', so fun must return (f, g)"
        value, gradient = self.outputs(returned, 2, reason)[:2]
        flat = self.numbers(gradient, "a gradient after f").ravel(order="F")
        if flat.size != self.shape.size:
            raise ValueError(
                f"{self.solver}: the gradient that fun returns must have {self.shape.size} elements, one for "
                f"each variable; it has {flat.size}."
            )
        return self.read(value), flat

    def check_start(self, start: Point) -> None:
        self.require_defined(start.value, "the objective")
        self.require_defined(start.gradient, "the gradient")
        if self.supplied and self._options["CheckGradients"]:
            check_derivative(
                self, "gradient", self.values, lambda x: self.point(x).gradient, start.x, self._options,
                self.differences,
            )  # fmt: skip
