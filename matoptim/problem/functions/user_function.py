"""Calling a user's function: in its shape, with its extra arguments, counted, and on workers if asked."""

import copy
import errno
import functools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...algorithms.common.matrices import as_csc, as_csr
from ...arrays import AnyMatrix, SparseMatrix, Vector, all_finite, is_sparse
from ...notices import describe
from ...options.resolve import InForce
from ..context import as_caller
from ..data import Shape, numeric_array
from .workers import call_on_workers, workers

FIRST_CALLS = 4  # times n + 1: those of the start, in which the precision of the function is watched


class UndefinedStartError(ValueError):
    """The user's function is not real and finite at x0."""


def _with_arguments(function: Callable[..., Any], arguments: tuple[Any, ...], *first: Any) -> Any:
    return function(*first, *arguments)


def _each_of(functions: tuple[Callable[..., Any], ...], *arguments: Any) -> tuple[Any, ...]:
    return tuple(function(*arguments) for function in functions)


def _undefined_like(returned: Any) -> Any:
    if isinstance(returned, (tuple, list)):
        return [*map(_undefined_like, returned)] if isinstance(returned, list) else (*map(_undefined_like, returned),)
    return returned if returned is None or is_sparse(returned) else np.full(np.shape(returned), math.nan)


def _holds_single(returned: Any) -> bool:
    if isinstance(returned, (tuple, list)):
        return any(map(_holds_single, returned))
    return getattr(returned, "dtype", None) in (np.float32, np.float16, np.complex64)


def _compressed(matrix: SparseMatrix) -> SparseMatrix:
    """A new CSR or CSC array, which may share the entries of the sparse matrix."""
    import scipy.sparse

    if type(matrix) in (scipy.sparse.csr_array, scipy.sparse.csc_array):
        return copy.copy(matrix)  # a tenth of the time of the constructors
    if isinstance(matrix, scipy.sparse.sparray):
        return as_csr(matrix)
    return as_csc(scipy.sparse.csc_array(matrix)) if matrix.format == "csc" else as_csr(matrix)


def bind(function: Any, arguments: tuple[Any, ...], name: str, solver: str) -> Callable[..., Any]:
    """The user's function with the extra arguments appended to every call."""
    if callable(function):
        return functools.partial(_with_arguments, function, arguments) if arguments else function
    if not (isinstance(function, (list, tuple)) and function and all(map(callable, function))):
        hint = "Write a lambda or a def" if isinstance(function, str) else "Pass the function, not its value"
        raise TypeError(f"{solver}: {name} must be a callable function; it is {describe(function)}. {hint}.")
    return bind(functools.partial(_each_of, tuple(function)), arguments, name, solver)  # MATLAB's {f, g}


class UserFunction:
    """The base of objectives, residuals and constraints, which each read what `call` returns."""

    met_complex = False
    met_single = False  # it has returned a float32
    met_overflow = False
    given_points = 1  # the first calls, at points that the user chose
    _first: Any = None  # what it returned at the start

    def __init__(self, function: Any, name: str, shape: Shape, options: InForce, arguments: tuple[Any, ...]):
        self.name = name
        self.shape = shape
        self.options = options
        self.solver = options.solver
        self.count = 0
        self.checked = options.get("FunValCheck", False)
        self._bound = bind(function, arguments, name, options.solver)
        self._invoke = as_caller(self._bound)
        self._restore = shape.restore
        self._parallel = options.get("UseParallel", False)
        if self._parallel:
            workers()

    def call(self, x: Any, *further: Any) -> Any:
        self.count += 1
        try:
            returned = self._invoke(self._restore(x), *further)
        except OverflowError as error:
            self._accept_overflow(error)
            return _undefined_like(self._first)
        if self._first is None:
            self._first = returned
        return returned

    def pass_scalars_as_doubles(self) -> bool:
        """From now on, give a scalar x as numpy's float64. False if x is an array, or is given so already."""
        if self.shape.dimensions or self._restore is not self.shape.restore:
            return False
        self._restore = lambda x: np.float64(x[0])
        return True

    def _accept_overflow(self, error: OverflowError) -> None:
        """Python's floats raise where MATLAB's give Inf. At a point of the solver's choice, that is undefined."""
        is_from_arithmetic = error.args[:1] in ((errno.ERANGE,), ("math range error",))
        if not is_from_arithmetic or self.count <= self.given_points or self.checked:
            raise error
        self.met_overflow = True

    def call_each(self, points: Iterable[Vector]) -> Iterable[Any]:
        if not self._parallel:
            return map(self.call, points)
        shaped = [self._restore(x) for x in points]
        self.count += len(shaped)
        return call_on_workers(self._bound, shaped)

    def numbers(self, returned: Any, what: str) -> Vector:
        """A returned value as a new float64 array, in which NaN stands for each complex entry."""
        if type(returned) is np.ndarray and returned.dtype == np.float64 and not self.checked:
            return returned.copy()
        if self.count <= FIRST_CALLS * (self.shape.size + 1):
            self.met_single |= _holds_single(returned)
        array: Vector | None = numeric_array(returned)
        if array is None and isinstance(returned, list):  # numbers mixed with arrays, which MATLAB concatenates
            parts = [part for part in map(numeric_array, returned) if part is not None]
            array = np.concatenate(parts, axis=None) if len(parts) == len(returned) else None
        if array is None:
            hint = " Is a return statement missing?" if returned is None else ""
            raise TypeError(f"{self.solver}: {self.name} must return {what}; it returned {describe(returned)}.{hint}")
        if array.dtype.kind == "c":
            array = self.as_real(array)
        if self.checked and np.isnan(array).any():
            self._refuse("NaN")
        # Solvers without derivatives can work with Inf, so FunValCheck lets it pass there.
        if self.checked and "FiniteDifferenceType" in self.options and np.isinf(array).any():
            self._refuse("Inf")
        return array

    def as_real(self, array: Any) -> Vector:
        self.met_complex = bool(array.imag.any())
        if self.checked and self.met_complex:
            self._refuse("a complex value")
        return np.where(array.imag == 0, array.real, math.nan).astype(np.float64)

    def matrix(self, returned: Any, what: str, rows: int, columns: int) -> AnyMatrix:
        """A returned derivative of a known size, dense or sparse. A single row or column may be flat."""
        if is_sparse(returned) and returned.ndim == 1:
            returned = returned.toarray()
        if is_sparse(returned) and returned.shape == (rows, columns):
            stored = _compressed(returned)
            stored.data = self.numbers(stored.data, what)  # a copy, in case the function refills its matrix
            return stored
        matrix: AnyMatrix = returned if is_sparse(returned) else self.numbers(returned, what)
        if matrix.shape != (rows, columns):
            if is_sparse(matrix) or matrix.size != rows * columns or min(rows, columns) > 1:
                hint = " Transpose it." if matrix.shape == (columns, rows) else ""
                raise ValueError(
                    f"{self.solver}: {self.name} must return {what} of shape {(rows, columns)}; "
                    f"it has shape {matrix.shape}.{hint}"
                )
            matrix = matrix.reshape((rows, columns), order="F")
        return matrix

    def outputs(self, returned: Any, count: int, reason: str) -> Any:
        """Check that there are at least `count` returned values."""
        if not isinstance(returned, (tuple, list)) or len(returned) < count:
            raise TypeError(f"{self.solver}: {reason}; it returned {describe(returned)}.")
        return returned

    def require_defined(self, values: Any, what: str) -> None:
        """Refuse a start at which `values` are not finite."""
        if not (math.isfinite(values) if isinstance(values, float) else all_finite(values)):
            entries = values.data if is_sparse(values) else values
            found = "NaN or complex" if np.isnan(entries).any() else "Inf"
            raise UndefinedStartError(
                f"{self.solver}: {what} is undefined at the initial point x0 (it is {found}). "
                f"Start where {self.name} is real and finite."
            )

    def _refuse(self, found: str) -> None:
        raise ValueError(
            f"{self.solver}: {self.name} returned {found} at evaluation {self.count}, and FunValCheck is 'on'."
        )
