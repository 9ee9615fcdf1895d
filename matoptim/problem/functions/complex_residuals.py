"""Complex unknowns and equations, as twice as many real ones: the real parts, then the imaginary parts.

The function must be analytic. Then a step along the real axis gives its whole derivative J, and the real
Jacobian is [Re J, -Im J; Im J, Re J] (Cauchy and Riemann), so differences cost what they do in MATLAB.
"""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from ...arrays import Data, Matrix, Shaped, Vector, all_finite, dense, is_empty, is_sparse
from ...options.resolve import InForce
from ..data import Shape, numeric_array, read_start
from ..derivatives.differences import Differences
from .vector_function import VectorFunction

_REAL_ONLY = "JacobianMultiplyFcn", "JacobPattern"


def is_complex(value: Data) -> bool:
    """Whether an argument holds a number whose imaginary part is not zero."""
    array = numeric_array(value)
    return array is not None and array.dtype.kind == "c" and bool(array.imag.any())


def _joined(parts: Vector) -> Any:
    real, imaginary = np.split(parts, 2)
    return real + 1j * imaginary


def _parts(values: Any) -> Vector:
    flat = np.ravel(values, order="F")
    return np.concatenate([flat.real, flat.imag], dtype=np.float64)


class ComplexShape(Shape):
    """`size` counts the complex entries, and `restore` takes twice as many real ones."""

    def __init__(self, dimensions: tuple[int, ...]) -> None:
        super().__init__(dimensions)
        if dimensions:
            self.restore = lambda x: _joined(x).reshape(dimensions, order="F")
        else:
            self.restore = lambda x: complex(x[0], x[1])


def read_complex_start(x0: Data, solver: str) -> tuple[Vector, Shape]:
    given = numeric_array(x0)
    if given is None or is_empty(x0) or not all_finite(given):
        read_start(x0 if given is None else np.abs(given), solver)  # names the fault
    return _parts(given), ComplexShape(given.shape)


def _real_form(of_real_steps: Matrix) -> Matrix:
    """From [Re J; Im J]."""
    real, imaginary = np.split(of_real_steps, 2)
    return np.block([[real, -imaginary], [imaginary, real]])


class ComplexResiduals(VectorFunction):
    def __init__(self, fun: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        if refused := [name for name in _REAL_ONLY if options[name] is not None]:
            raise ValueError(f"{options.solver}: {refused[0]} needs real variables. Leave it out, or split x in two.")
        if options.algorithm == "interior-point":
            raise ValueError(f"{options.solver}: the interior-point algorithm needs real variables. Use another.")
        super().__init__(fun, shape, options, arguments)

    def as_real(self, array: Any) -> Any:
        return array

    def restore(self, values: Vector) -> Shaped:
        assert self.value_shape is not None
        return ComplexShape(self.value_shape.dimensions).restore(values)

    def restore_jacobian(self, jacobian: Any) -> Any:
        return _joined(jacobian[:, : self.shape.size])

    def read(self, returned: Any) -> Vector:
        return _parts(super().read(returned))

    def read_derivative(self, returned: Any) -> Matrix:
        jacobian = super().read_derivative(returned)
        entries = jacobian.toarray() if is_sparse(jacobian) else jacobian
        return _real_form(np.concatenate([dense(entries.real), dense(entries.imag)]))

    def differenced(self, differences: Differences, x: Vector, values: Vector) -> Matrix:
        real, imaginary = np.split(x, 2)

        def at_real_parts(points: Iterable[Vector]) -> Iterable[Vector]:
            return self.values(np.concatenate([point, imaginary]) for point in points)

        return _real_form(differences.derivative(at_real_parts, real, values))

    def check_derivative(self, start: Vector, differences: Differences) -> None:
        super().check_derivative(start, attrs.evolve(differences, typical=np.resize(differences.typical, start.size)))

    def suited_differences(self, used: Differences, x: Vector, value: Any, slopes: Any) -> Differences | None:
        return used.for_single() if self.met_single and not (self.supplied or used.is_for_single) else None
