"""What ported statements need where Python has no form of the same meaning."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, Self

import attrs
import numpy as np

from . import subscripts
from .arithmetic import combine, left_quotient, matrix_power, stepped
from .declare import BUILTINS, Gives, Topic, doubles, is_blank
from .errors import MatlabError, NotPortedError
from .joining import array, cells
from .subscripts import Block, End, flat
from .values import (
    REALS,
    Array,
    Cell,
    Chars,
    Sparse,
    Struct,
    Structs,
    Value,
    as_array,
    attribute_name,
    class_of,
    copy_of,
    is_text,
    nothing,
    numbers_in,
    shape_of,
    text_of,
    wrap,
)

end = End()
_OPERATORS = Topic("Operators")


class Workspace:
    """Global or persistent variables. One that is not set yet is []."""

    def __getattr__(self, name: str) -> Value:
        if name[0] == "_":
            raise AttributeError(name)
        return vars(self).setdefault(name, nothing())


shared = Workspace()


class TextSubscript(Array):
    """Text with 1 taken off each code, which a map or a table reads as a name."""


def zero_based(subscript: Value) -> Value:
    """A subscript of which only the run can know whether it is a logical mask."""
    if isinstance(subscript, str) and subscript == ":":
        return slice(None)
    if type(subscript) in REALS:
        return subscript - 1
    if is_text(subscript):
        return TextSubscript(doubles(str(subscript)) - 1)
    return subscript if class_of(subscript) == "logical" else Array(doubles(subscript) - 1)


def call_or_index(value: Value, *arguments: Value, nargout: int = 1) -> Value:
    """value(...), where only the run can know whether it is a function. Subscripts count from 1 here."""
    if callable(value):
        return ask(value, arguments, nargout)
    return array(value)[tuple(map(zero_based, arguments))] if arguments else copy_of(value)


def takes_nargout(function: Callable[..., Any]) -> bool:
    inner = getattr(function, "function", function)
    return "nargout" in (getattr(inner, "__kwdefaults__", None) or ())


def ask(function: Value, arguments: Sequence[Value], nargout: int) -> Value:
    """Call a handle for so many outputs."""
    if not callable(function):
        function = function_named(text_of(function))
    if nargout != 1 and takes_nargout(function):
        return function(*arguments, nargout=nargout)
    if nargout > 1:
        raise MatlabError(
            f"Too many output arguments: {nargout} are asked of a function that has one.", "MATLAB:TooManyOutputs"
        )
    return function(*arguments)


def function_named(name: str) -> Callable[..., Any]:
    if name not in BUILTINS:
        raise MatlabError(
            f"The text '{name}' cannot become a function while the script runs. Use a handle, such as @(x) ..."
        )
    function: Callable[..., Any] = BUILTINS[name].value
    return function


@attrs.frozen
class Handle:
    """An anonymous function that keeps its MATLAB text, for display."""

    function: Callable[..., Any]
    text: str

    def __call__(self, *arguments: Value, **named: int) -> Value:
        return self.function(*arguments, **named)


class FunctionName(str):
    """Text that names one of the script's functions, and so can be called."""

    function: Callable[..., Any]

    def __new__(cls, name: str, function: Callable[..., Any]) -> Self:
        text = super().__new__(cls, name)
        text.function = function
        return text

    def __call__(self, *arguments: Value, **named: int) -> Value:
        return self.function(*arguments, **named)


def gathered(returned: Value) -> Value:
    """The outputs of a call, as a row of cells."""
    return cells([*returned] if isinstance(returned, tuple) else [returned])


def set_each(structs: Value, attribute: str, values: Cell) -> None:
    """[structs.field] = values{:}"""
    for index, value in enumerate(flat(values._data)):
        setattr(Into(structs)[index], attribute, value)


def count_given(*parameters: Value) -> int:
    """nargin"""
    return sum(parameter is not None for parameter in parameters)


def extent(value: Value, place: int, count: int) -> int:
    """What `end` means in subscript number `place` of `count`, counted from 1."""
    return subscripts.extents(shape_of(value), count)[place - 1]


def columns(value: Value) -> Value:
    return iter(array(value))


def matches(value: Value, case: Value) -> bool:
    """Whether a switch takes this case."""
    if isinstance(case, Cell):
        return any(matches(value, each) for each in case._data.flat)
    if is_text(value) or is_text(case):
        return is_text(value) and is_text(case) and str(value) == str(case)
    return bool(as_array(value) == case)


def not_ported(reason: str) -> NoReturn:
    raise NotPortedError(reason)


class Into:
    """A nested assignment, such as ``into(s).a[2].b = 1``, which creates what is missing on the way."""

    _root: Value
    _path: tuple[tuple[str, Any], ...]

    def __init__(self, root: Value, path: tuple[tuple[str, Any], ...] = ()) -> None:
        vars(self).update(_root=root, _path=path)

    def __getattr__(self, name: str) -> "Into":
        return Into(self._root, (*self._path, (".", name)))

    def __getitem__(self, key: Any) -> "Into":
        return Into(self._root, self._with(key))

    def __setattr__(self, name: str, value: Value) -> None:
        _store(self._root, (*self._path, (".", name)), value)

    def __setitem__(self, key: Any, value: Value) -> None:
        _store(self._root, self._with(key), value)

    def __delitem__(self, key: Any) -> None:
        _store(self._root, self._with(key), None)

    def _with(self, key: Any) -> tuple[tuple[str, Any], ...]:
        path = vars(self)["_path"]
        if path and path[-1] == (".", "content"):
            return (*path[:-1], ("{", key))
        if path and path[-1] == (".", "_named"):  # a field whose name is computed
            return (*path[:-1], (".", attribute_name(text_of(key))))
        return (*path, ("(", key))


def _store(holder: Value, path: tuple[tuple[str, Any], ...], value: Value) -> None:
    """A value of None deletes."""
    (bracket, key), rest = path[0], path[1:]
    if rest:
        try:
            inner = getattr(holder, key) if bracket == "." else holder.content[key] if bracket == "{" else holder[key]
        except (AttributeError, MatlabError):
            inner = None
        is_handle = inner is not None and rest[0][0] == "." and not isinstance(inner, (Array, Struct))
        is_own = bracket != "(" and isinstance(holder, (Struct, Cell)) and isinstance(inner, (Array, Struct))
        inner = nothing() if inner is None else inner if is_handle else array(inner)
        _store(inner, rest, value)
        if is_own or is_handle:
            return
        value = inner
    if bracket == ".":
        setattr(holder, key, value)
    elif bracket == "{":
        holder.content[key] = value
    elif value is None:
        del holder[key]
    else:
        holder[key] = value


def _operand(value: Value) -> Value:
    return (
        np.float64(numbers_in(value).item())
        if isinstance(value, (int, float, np.bool_))
        else as_array(value)
        if isinstance(value, str) or type(value) is complex
        else value
    )


def _elementwise(operation: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
    def apply(first: Value, second: Value) -> Value:
        if isinstance(first, float) and type(second) in REALS:
            return operation(np.float64(first), second)
        result = operation(_operand(first), _operand(second))
        return result if isinstance(first, Array) or isinstance(second, Array) else _collapsed(result)

    return apply


def _collapsed(value: Value) -> Value:
    return wrap(value._data) if type(value) is Array else wrap(value)


times = _elementwise(operator.mul)
rdivide = _elementwise(operator.truediv)


def power(base: Value, exponent: Value) -> Value:
    if type(base) in REALS and type(exponent) in REALS and (base >= 0 or exponent % 1 == 0):
        return _operand(base) ** exponent
    result = as_array(base) ** exponent
    return result if isinstance(base, Array) or isinstance(exponent, Array) else _collapsed(result)


def mtimes(first: Value, second: Value) -> Value:
    if isinstance(first, (Array, str)) and isinstance(second, (Array, str)):
        return as_array(first) @ second
    return times(first, second)


def mldivide(matrix: Value, right: Value) -> Value:
    if not isinstance(matrix, Array):
        return rdivide(right, matrix)
    if type(matrix) is Sparse and shape_of(matrix)[0] == shape_of(matrix)[1] == shape_of(right)[0]:
        import scipy.sparse.linalg

        return Array(scipy.sparse.linalg.spsolve(matrix._matrix, doubles(right)).reshape(shape_of(right)))
    return Array(left_quotient(numbers_in(matrix), numbers_in(right)))


def mrdivide(left: Value, matrix: Value) -> Value:
    if not isinstance(matrix, Array) or shape_of(matrix) == (1, 1):
        return rdivide(left, matrix)
    return mldivide(matrix.T, as_array(left).T).T


def mpower(base: Value, exponent: Value) -> Value:
    if isinstance(base, Array) or isinstance(exponent, Array):
        return Array(matrix_power(numbers_in(base), numbers_in(exponent)))
    return power(base, exponent)


def ctranspose(value: Value) -> Value:
    if type(value) is Structs:
        return value._like(value._data.T)
    return (
        as_array(value).T
        if isinstance(value, (Array, str))
        else value.conjugate()
        if isinstance(value, complex)
        else copy_of(value)
    )


def transpose(value: Value) -> Value:
    if type(value) is Sparse:
        return Sparse(value._matrix.T)
    return as_array(value)._like(as_array(value)._data.T.copy()) if isinstance(value, (Array, str)) else copy_of(value)


def colon(start: Value, step: Value, stop: Value = None) -> Array:
    given = (start, 1, step) if stop is None else (start, step, stop)
    if not REALS.issuperset(map(type, given)) and any(map(is_blank, given)):
        return Array(np.zeros((1, 0)))
    values = stepped(*(float(x if type(x) in REALS else doubles(x).flat[0].real) for x in given))[None]
    return Chars(values) if is_text(start) and is_text(given[2]) else Array(values)


def _logical(operation: Callable[..., Block]) -> Callable[[Value, Value], Value]:
    return lambda first, second: wrap(combine(operation, numbers_in(first), numbers_in(second)))


for _function in (mtimes, mldivide, mrdivide, mpower, power, ctranspose, transpose, colon):
    _OPERATORS.add(_function.__name__, _function, alike=False)
for _name, _operation in {
    "plus": "add",
    "minus": "sub",
    "times": "mul",
    "rdivide": "truediv",
    **{n: n for n in ("eq", "ne", "lt", "le", "gt", "ge")},
}.items():
    _OPERATORS.add(_name, _elementwise(getattr(operator, _operation)), alike=False)
_OPERATORS.add("ldivide", lambda first, second: rdivide(second, first))
_OPERATORS.add("uminus", lambda value: times(value, -1))
_OPERATORS.add("and", _logical(np.logical_and), Gives.LOGICAL)
_OPERATORS.add("or", _logical(np.logical_or), Gives.LOGICAL)
_OPERATORS.add("xor", _logical(np.logical_xor), Gives.LOGICAL)
_OPERATORS.add("not", lambda value: wrap(numbers_in(value) == 0), Gives.LOGICAL)
