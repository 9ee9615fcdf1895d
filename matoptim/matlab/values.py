"""The values of a ported script.

A scalar is a Python or numpy number, and a row of characters may be a str. Everything else is one of the classes
here. Each owns its data: no two of them share memory.
"""

import keyword
import math
import numbers
import operator
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, cast

import numpy as np

from ..structs import format_number
from . import subscripts
from .arithmetic import aligned, by_real_parts, combine, converted, matrix_product, narrowed, raised
from .errors import MatlabError
from .subscripts import Block, End, extents, flat, size_text, trimmed

Value: TypeAlias = Any  # only the run can know a MATLAB variable's class
REALS = frozenset((float, int, np.float64))
_DOUBLE = np.dtype(np.float64)


def _arithmetic(operation: Callable[..., Block]) -> tuple[Callable[..., Value], Callable[..., Value]]:
    def forward(self: "Array", other: Value) -> Value:
        if isinstance(other, float) and self._data.dtype is _DOUBLE:
            return Array(operation(self._data, np.float64(other)))
        if isinstance(other, (Strings, Sparse)):
            return NotImplemented
        return Array(combine(operation, numbers_in(self), numbers_in(other)))

    def reflected(self: "Array", other: Value) -> Value:
        if isinstance(other, float) and self._data.dtype is _DOUBLE:
            return Array(operation(np.float64(other), self._data))
        return Array(combine(operation, numbers_in(other), numbers_in(self)))

    return forward, reflected


def _comparison(operation: Callable[..., Block], of_texts: Callable[..., Any]) -> Callable[..., Value]:
    def compare(self: "Array", other: Value) -> Value:
        if isinstance(self, Strings) or isinstance(other, Strings):
            return Array(np.asarray(of_texts(*aligned(strings_of(self), strings_of(other))), dtype=bool))
        return Array(combine(operation, numbers_in(self), numbers_in(other)))

    return compare


class Array:
    """A numeric or logical array of at least two dimensions.

    Square brackets count from 0, and otherwise follow MATLAB: one subscript counts by columns, `x[:]` is a column,
    assignment grows the array, and `del` deletes. `*`, `/` and `**` work on elements, and `@` on matrices.
    """

    __array_ufunc__ = None  # so that numpy's scalars leave the arithmetic to this class
    __hash__ = None  # type: ignore[assignment]

    _data: Block

    def __init__(self, data: Block) -> None:
        self.__dict__["_data"] = data  # past __setattr__, which is for fields

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Block:
        return np.array(self._data, dtype=dtype, copy=copy)

    @property
    def T(self) -> Value:
        """MATLAB's ', which also conjugates."""
        if self._data.ndim > 2:
            raise MatlabError("Transpose is not defined for more than two dimensions. Use permute.")
        return self._like(self._data.T.conj() if self._data.dtype.kind == "c" else self._data.T.copy())

    @property
    def content(self) -> "Contents":
        """MATLAB's braces."""
        return Contents(self)

    def _like(self, data: Block) -> Value:
        """A value of this class."""
        return type(self)(data)

    def _blank(self, shape: tuple[int, ...]) -> Block:
        return np.zeros(shape, dtype=self._data.dtype)

    def __getitem__(self, key: Any) -> Value:
        data = self._data
        if type(self) is Array and (place := subscripts.element_place(data.shape, key)) is not None:
            return data[place] if data.dtype is _DOUBLE else _element(data, place)
        keys = _keys(key)
        picked = subscripts.read(data, keys)
        if type(self) is Array and picked.size == 1 and all(map(_is_single, keys)):
            return wrap(picked)
        return self._like(narrowed(picked))

    def __setitem__(self, key: Any, value: Value) -> None:
        data = self._data
        fits = (type(value) in REALS and data.dtype.kind in "fc") or (
            isinstance(value, complex) and value.imag and data.dtype.kind == "c"
        )
        if fits and type(self) is Array and (place := subscripts.element_place(data.shape, key)) is not None:
            data[place] = value
            return
        keys = _keys(key)
        values = self._accepted(value)
        self._data = narrowed(subscripts.write(self._data, keys, values, self._blank))
        self._settle(keys)

    def _settle(self, keys: tuple[Any, ...]) -> None:
        """After an assignment."""

    def _accepted(self, value: Value) -> Block:
        """The entries to store. This array takes on the class that can hold them."""
        other = as_array(value)
        if not self._data.size and type(self) is Array and type(other) is not Sparse:
            become(self, other._like(other._blank(self._data.shape)))
            return other._data if type(self) in (Array, Chars) else self._accepted(value)
        if other._data.dtype == object and type(other) is Array and not callable(value):  # graphics handles
            self._data = self._data.astype(object)
            return other._data
        values = numbers_in(other)
        if type(self) is Chars and type(other) is not Chars:
            become(self, Array(self._data))
        if self._data.dtype.kind in "iu":
            return converted(values, self._data.dtype)
        dtype = values.dtype if values.dtype.kind in "iu" else np.result_type(self._data, values)
        if dtype != self._data.dtype:
            self._data = converted(self._data, dtype)
        return values

    def __delitem__(self, key: Any) -> None:
        self._data = subscripts.delete(self._data, _keys(key))

    def __setattr__(self, name: str, value: Value) -> None:
        if name[0] == "_":
            object.__setattr__(self, name, value)
        elif self._data.size:
            raise MatlabError(f"The field {name} cannot be set, because this is not a single struct.")
        else:
            become(self, Struct())
            setattr(self, name, value)

    def __iter__(self) -> Iterator[Value]:
        """The columns, as in MATLAB's for loop."""
        data = self._data.reshape(extents(self._data.shape, 2), order="F")
        if len(data) == 1 and type(self) is Array and data.dtype is _DOUBLE:
            return iter(list(data[0]))
        return iter([self._like(column[:, None].copy()) for column in data.T])

    def __bool__(self) -> bool:
        data = numbers_in(self)
        return bool(data.size and data.all())

    def __float__(self) -> float:
        return float(self._only().real)

    def __int__(self) -> int:
        return int(self._only().real)

    def _only(self) -> Any:
        if self._data.size != 1:
            raise MatlabError(f"A single number is needed here, not a {size_text(self._data.shape)} array.")
        return numbers_in(self).item()

    def __repr__(self) -> str:
        from .display import body

        return "\n".join(body(self))

    __add__, __radd__ = _arithmetic(np.add)
    __sub__, __rsub__ = _arithmetic(np.subtract)
    __mul__, __rmul__ = _arithmetic(np.multiply)
    __truediv__, __rtruediv__ = _arithmetic(np.divide)
    __pow__, __rpow__ = _arithmetic(raised)
    __and__, __rand__ = _arithmetic(np.logical_and)
    __or__, __ror__ = _arithmetic(np.logical_or)
    __eq__ = _comparison(np.equal, operator.eq)
    __ne__ = _comparison(np.not_equal, operator.ne)
    __lt__ = _comparison(by_real_parts(np.less), operator.lt)
    __le__ = _comparison(by_real_parts(np.less_equal), operator.le)
    __gt__ = _comparison(by_real_parts(np.greater), operator.gt)
    __ge__ = _comparison(by_real_parts(np.greater_equal), operator.ge)

    def __neg__(self) -> Value:
        return self * -1

    def __invert__(self) -> Value:
        return Array(numbers_in(self) == 0)

    def __matmul__(self, other: Value) -> Value:
        return Array(matrix_product(numbers_in(self), numbers_in(other)))

    def __rmatmul__(self, other: Value) -> Value:
        return Array(matrix_product(numbers_in(other), numbers_in(self)))


def _keys(key: Any) -> tuple[Any, ...]:
    keys = key if type(key) is tuple else (key,)
    return tuple(int(k) if isinstance(k, float) and k.is_integer() else k for k in keys)


def _element(data: Block, place: tuple[int, ...]) -> Value:
    entry = data[place]
    if data.dtype.kind == "c":
        return entry if entry.imag else entry.real
    return (
        wrap(np.array(entry, dtype=data.dtype, ndmin=2)) if data.dtype != np.intp else Array(np.array(entry, ndmin=2))
    )


def _is_single(key: Any) -> bool:
    return type(key) is int or (type(key) is End and not isinstance(key.offset, Array))


class Chars(Array):
    """Characters, held as their codes."""

    def __str__(self) -> str:
        return "".join(map(chr, flat(self._data).astype(int).tolist()))


def objects(items: Iterable[Any], shape: tuple[int, ...] | None = None) -> Block:
    """An array of Python objects, filled by columns; by default a row."""
    data = np.fromiter(items, dtype=object)
    return data.reshape(shape or (1, data.size), order="F")


def _copies(data: Block) -> Block:
    return objects(map(copy_of, flat(data)), data.shape)


class Cell(Array):
    """`c[i]` is a smaller cell array, and `c.content[i]` what is in it."""

    def _like(self, data: Block) -> Value:
        return Cell(_copies(data))

    def _blank(self, shape: tuple[int, ...]) -> Block:
        return objects((nothing() for _ in range(math.prod(shape))), shape)

    def _accepted(self, value: Value) -> Block:
        return _copies(value._data if isinstance(value, Cell) else objects([value]))

    def _settle(self, keys: tuple[Any, ...]) -> None:
        if not all(map(_is_single, keys)):  # one value may have gone to several places
            self._data = _copies(self._data)


class Strings(Array):
    """MATLAB's "strings". `+` joins them."""

    def _blank(self, shape: tuple[int, ...]) -> Block:
        return np.full(shape, "", dtype=object)

    def _accepted(self, value: Value) -> Block:
        return strings_of(value)

    def __add__(self, other: Value) -> Value:
        return Strings(np.add(*aligned(self._data, strings_of(other))))

    def __radd__(self, other: Value) -> Value:
        return Strings(np.add(*aligned(strings_of(other), self._data)))

    def __str__(self) -> str:
        return "".join(flat(self._data))


def attribute_name(field: str) -> str:
    return f"{field}_" if keyword.iskeyword(field.rstrip("_")) else field


def field_name(attribute: str) -> str:
    return attribute[:-1] if attribute.endswith("_") and keyword.iskeyword(attribute.rstrip("_")) else attribute


class Struct:
    """One struct. Its fields are its attributes; one that Python reserves has a trailing underscore."""

    def __init__(self, fields: Mapping[str, Value] | None = None) -> None:
        vars(self).update({attribute_name(name): value for name, value in (fields or {}).items()})

    def __setattr__(self, name: str, value: Value) -> None:
        vars(self)[name] = copy_of(value)

    def __getattr__(self, name: str) -> Value:
        raise AttributeError(f'Unrecognized field name "{field_name(name)}".')

    def __getitem__(self, key: Any) -> Value:
        return as_array(self)[key]

    def __setitem__(self, key: Any, value: Value) -> None:
        several = as_array(copy_of(self))
        several[key] = value
        become(self, several)

    def __delitem__(self, key: Any) -> None:
        several = as_array(copy_of(self))
        del several[key]
        become(self, several._like(several._data))

    def __iter__(self) -> Iterator[Value]:
        return iter([self])

    def __repr__(self) -> str:
        return Array.__repr__(cast(Array, self))


def fields_of(struct: Value) -> dict[str, Value]:
    return {field_name(name): value for name, value in vars(struct).items()}


class Structs(Array):
    """A struct array of any size but 1×1. Reading a field gives one value for each element."""

    def __init__(self, data: Block, names: Iterable[str] = ()) -> None:
        self._data = data
        self._names = list(dict.fromkeys([*names, *(name for each in data.flat for name in vars(each))]))
        for each in data.flat:
            if list(vars(each)) != self._names:
                fields = {name: vars(each).get(name, nothing()) for name in self._names}
                vars(each).clear()
                vars(each).update(fields)

    @property
    def T(self) -> Value:
        return self.__getattr__("T") if "T" in self._names else self._like(self._data.T)

    def _like(self, data: Block) -> Value:
        return copy_of(data.item()) if data.size == 1 else Structs(_copies(data), self._names)

    def _blank(self, shape: tuple[int, ...]) -> Block:
        return objects((Struct() for _ in range(math.prod(shape))), shape)

    def _accepted(self, value: Value) -> Block:
        other = as_array(value)
        if not isinstance(other, Structs):
            raise MatlabError("Only a struct can be put into a struct array.")
        return _copies(other._data)

    def _settle(self, keys: tuple[Any, ...]) -> None:
        self._data = self._data if all(map(_is_single, keys)) else _copies(self._data)
        become(self, self._data.item() if self._data.size == 1 else Structs(self._data, self._names))

    def __getattr__(self, name: str) -> Value:
        if name[0] == "_" or name not in self._names:
            raise AttributeError(f'Unrecognized field name "{name}".')
        return one_or_several([vars(each)[name] for each in flat(self._data)])


class Sparse(Array):
    """A sparse matrix. Sums, products, solves and subscripts keep it sparse; other built-ins fill it in."""

    def __init__(self, matrix: Any) -> None:
        import scipy.sparse

        self._matrix = scipy.sparse.csr_array(matrix, copy=True)

    @property
    def _data(self) -> Block:
        return np.asarray(self._matrix.toarray())

    @_data.setter
    def _data(self, data: Block) -> None:
        self._matrix = Sparse(data)._matrix

    @property
    def T(self) -> Value:
        return Sparse(self._matrix.T.conj())

    def _grid(self, key: Any) -> Any:
        """Two subscripts within the bounds, as numpy's; otherwise None."""
        keys = _keys(key)
        if len(keys) != 2:
            return None
        each = [flat(subscripts.positions(k, size)) for k, size in zip(keys, self._matrix.shape, strict=True)]
        is_inside = all(i.size and i.max() < size for i, size in zip(each, self._matrix.shape, strict=True))
        return np.ix_(*each) if is_inside else None

    def __getitem__(self, key: Any) -> Value:
        grid = self._grid(key)
        if grid is None:
            return Array(self._data)[key]
        picked = self._matrix[grid[0].ravel()][:, grid[1].ravel()]
        return wrap(picked.toarray()) if all(map(_is_single, _keys(key))) else Sparse(picked)

    def __setitem__(self, key: Any, value: Value) -> None:
        grid, values = self._grid(key), numbers_in(value)
        if grid is None or values.dtype.kind == "c":
            whole = Array(self._data)
            whole[key] = value
            self._data = whole._data
            return
        with warnings.catch_warnings(action="ignore"):  # that changing the pattern is slow
            self._matrix[grid] = values.item() if values.size == 1 else values.reshape(grid[0].size, grid[1].size)

    def __add__(self, other: Value) -> Value:
        return Sparse(self._matrix + other._matrix) if type(other) is Sparse else Array(self._data) + other

    def __sub__(self, other: Value) -> Value:
        return self + other * -1

    def __mul__(self, other: Value) -> Value:
        factor = other._matrix if type(other) is Sparse else numbers_in(other)
        return Sparse(
            self._matrix * (factor.item() if factor.shape == (1, 1) and type(other) is not Sparse else factor)
        )

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Value:
        divisor = numbers_in(other)
        return Sparse(self._matrix / divisor.item()) if divisor.size == 1 else Array(self._data) / Array(divisor)

    def __pow__(self, other: Value) -> Value:
        return Sparse((Array(self._data) ** Array(numbers_in(other)))._data)

    def __matmul__(self, other: Value) -> Value:
        if type(other) is Sparse:
            return Sparse(self._matrix @ other._matrix)
        return self * other if numbers_in(other).size == 1 else Array(self._matrix @ numbers_in(other))

    def __rmatmul__(self, other: Value) -> Value:
        return self * other if numbers_in(other).size == 1 else Array(numbers_in(other) @ self._matrix)


class Several(tuple[Value, ...]):
    """A comma-separated list, such as c{:}."""


def one_or_several(values: list[Value]) -> Value:
    return values[0] if len(values) == 1 else Several(values)


class Contents:
    def __init__(self, cell: Array) -> None:
        self._cell = cell

    def __getitem__(self, key: Any) -> Value:
        if not isinstance(self._cell, (Cell, Strings)):
            raise MatlabError("Brace indexing needs a cell array.")
        return one_or_several(list(flat(subscripts.read(self._cell._data, _keys(key)))))

    def __setitem__(self, key: Any, value: Value) -> None:
        self._cell[key] = value if isinstance(self._cell, Strings) else Cell(objects([value]))


def become(value: object, other: object) -> None:
    """Change a value's class in place, as an assignment into [] does."""
    state = dict(vars(other))
    object.__setattr__(value, "__class__", type(other))
    value.__dict__.clear()
    value.__dict__.update(state)


def nothing() -> Array:
    """[]"""
    return Array(np.zeros((0, 0)))


def copy_of(value: Value) -> Value:
    """A value that shares nothing with this one."""
    if isinstance(value, Array):
        if type(value) is Sparse:
            return Sparse(value._matrix)
        return value._like(value._data.copy())
    if type(value) is Struct:
        copied = Struct()
        vars(copied).update({name: copy_of(field) for name, field in vars(value).items()})
        return copied
    if type(value) is Several:
        return copy_of(value[0])
    return value._copy() if hasattr(type(value), "_copy") else value


def as_array(value: Value) -> Array:
    """The value itself if it is an array, and else one that holds it."""
    if isinstance(value, Array):
        return value
    if isinstance(value, str):
        return Chars(np.array([[*map(ord, value)]], dtype=np.float64) if value else np.zeros((0, 0)))
    if type(value) is Struct:
        return Structs(objects([value]))
    if isinstance(value, (numbers.Number, np.generic, np.ndarray)):
        return Array(numbers_in(value))
    if value is None:
        raise MatlabError("A variable or an argument is used that has no value. Are there enough input arguments?")
    return Array(objects([value]))


def numbers_in(value: Value) -> Block:
    """The entries of a numeric, logical or character value, in its own class."""
    if type(value) in REALS:
        return np.array(value if type(value) is not int or abs(value) < 1e308 else math.inf, dtype=np.float64, ndmin=2)
    if not isinstance(value, Array) and isinstance(value, (numbers.Number, np.generic, np.ndarray)):
        data = trimmed(np.asarray(value))
        return data.astype(np.float64) if data.dtype == np.intp else data
    data = as_array(value)._data
    if data.dtype == object:
        raise MatlabError(f"Numbers are needed here, not a value of class {class_of(value)}.")
    return data


def shape_of(value: Value) -> tuple[int, ...]:
    if hasattr(type(value), "_shape"):
        return tuple(value._shape)
    return tuple(value._matrix.shape) if type(value) is Sparse else as_array(value)._data.shape


def wrap(data: Any) -> Value:
    """numpy's result as a value. A single double, complex or logical entry is a scalar."""
    if not isinstance(data, np.ndarray):
        return (
            np.float64(data)
            if isinstance(data, (float, np.integer))
            else bool(data)
            if type(data) is np.bool_
            else data
        )
    if data.dtype is _DOUBLE:
        return data.flat[0] if data.size == 1 else Array(trimmed(data))
    data = narrowed(data.astype(np.float64) if data.dtype == np.intp else data)
    if data.size == 1 and data.dtype in (object, np.float64, np.complex128, bool):
        return wrap(data.flat[0])
    return Array(trimmed(data))


def class_of(value: Value) -> str:
    names: dict[type, str] = {
        str: "char",
        Chars: "char",
        Strings: "string",
        Cell: "cell",
        Struct: "struct",
        Structs: "struct",
    }
    if type(value) in names:
        return names[type(value)]
    if type(value) is Sparse:
        return "double"
    if isinstance(value, (Array, numbers.Number, np.generic)):
        name = as_array(value)._data.dtype.name
        return {"float64": "double", "complex128": "double", "float32": "single", "bool": "logical"}.get(name, name)
    if isinstance(value, MatlabError):
        return "MException"
    return str(getattr(type(value), "_class", "function_handle" if callable(value) else type(value).__name__))


def is_text(value: Value) -> bool:
    """One piece of text: a row of characters, or a single string."""
    if type(value) is Chars:
        return len(value._data) <= 1
    return isinstance(value, str) or (type(value) is Strings and value._data.size == 1)


def text_of(value: Value) -> str:
    if isinstance(value, (str, Chars)) or is_text(value):
        return str(value)
    if isinstance(value, Array) and not value._data.size:
        return ""
    raise MatlabError(f"Text is needed here, not a value of class {class_of(value)}.")


def strings_of(value: Value) -> Block:
    """An array of str, as MATLAB's string() makes it."""
    if is_text(value):
        return objects([str(value)])
    if type(value) is Strings:
        return value._data
    if type(value) is Chars:
        return objects(str(Chars(row)) for row in value._data).T
    if type(value) is Cell:
        return objects((strings_of(each).item() for each in flat(value._data)), value._data.shape)
    data = numbers_in(value)
    return objects((str(x).lower() if data.dtype == bool else short_text(x) for x in flat(data).tolist()), data.shape)


def short_text(number: complex) -> str:
    """num2str of a scalar: about four decimals."""
    if number.imag:
        return f"{short_text(number.real)}{'+' if number.imag > 0 else '-'}{short_text(abs(number.imag))}i"
    real = float(number.real)
    if real.is_integer() and abs(real) < 1e15:
        return str(int(real))
    digits = max(math.floor(math.log10(abs(real))) + 5, 5) if math.isfinite(real) else 5
    return format_number(real, f".{min(digits, 16)}g")
