"""A function with many values, with or without its Jacobian: equations, residuals or several objectives."""

from typing import Any

import numpy as np

from ...arrays import AnyMatrix, Matrix, Shaped, Vector
from ...options.resolve import InForce
from ..data import Shape
from ..derivatives.differences import Differences
from .differentiable import Differentiable


class VectorFunction(Differentiable):
    subject = "fun"

    def __init__(self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        super().__init__(fun, "fun", shape, options, arguments)
        # fminimax and fgoalattain take gradients in columns; the other solvers take a Jacobian.
        self._in_columns = "Jacobian" not in options
        self.supplied = options["SpecifyObjectiveGradient" if self._in_columns else "Jacobian"]
        self.value_shape: Shape | None = None
        self._plain: object = None  # the shape and type of a returned array that needs no second look

    def restore(self, values: Vector) -> Shaped:
        """Flat values in the shape that the function gives them."""
        return self.value_shape.restore(values) if self.value_shape else values

    def restore_jacobian(self, jacobian: AnyMatrix) -> AnyMatrix:
        return jacobian

    def differenced(self, differences: Differences, x: Vector, values: Vector) -> Matrix:
        return differences.derivative(self.values, x, values)

    def array(self, returned: Any) -> Vector:
        """F among what the function returned, in its own shape."""
        if self.supplied:
            returned = self._pair(returned)[0]
        elif isinstance(returned, tuple) and returned:
            # A tuple of numbers is F itself, unless it can only be one equation and its derivative.
            scalar_pair = self.solver == "fsolve" and self.shape.size == 1 and len(returned) == 2
            if scalar_pair or not all(np.ndim(item) == 0 for item in returned):
                returned = returned[0]
        return self.numbers(returned, "an array of numbers")

    def read(self, returned: Any) -> Vector:
        if type(returned) is np.ndarray and (returned.shape, returned.dtype) == self._plain:
            return returned.copy()
        values = self.array(returned)
        if self.value_shape is None:
            if not values.size:
                raise ValueError(f"{self.solver}: fun must return at least one value; it returned none.")
            self.value_shape = Shape(values.shape)
            if type(self) is VectorFunction and not (self.supplied or self.checked):
                self._plain = (values.size,), values.dtype
        if values.size != self.value_shape.size:
            raise ValueError(
                f"{self.solver}: fun returned {values.size} values, but {self.value_shape.size} at x0. "
                "Their number must not change."
            )
        return values.ravel(order="F")

    def read_derivative(self, returned: Any) -> AnyMatrix:
        assert self.value_shape is not None
        given = self._pair(returned)[1]
        count = self.value_shape.size
        size = self.shape.size
        if self._in_columns:
            return self.matrix(given, "gradients, a column for each objective,", size, count).T
        return self.matrix(given, "a Jacobian, a row for each value,", count, size)

    def _pair(self, returned: Any) -> Any:
        name = "GradObj" if self._in_columns else "Jacobian"
        return self.outputs(returned, 2, f"{name} (SpecifyObjectiveGradient) is 'on', so fun must return (F, J)")
