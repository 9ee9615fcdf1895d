"""Every built-in is declared once, here. The porter's list of names and the manual's both come from this."""

import enum
import keyword
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import attrs
import numpy as np

from .arithmetic import floating, narrowed
from .errors import MatlabError
from .subscripts import Block, flat, trimmed
from .values import Array, Cell, Struct, Value, is_text, numbers_in, shape_of, text_of, wrap


class Gives(enum.Enum):
    """What the porter may count on in a built-in's first output."""

    ANYTHING = enum.auto()
    NOTHING = enum.auto()  # or a handle, which a bare call does not show
    NUMBER = enum.auto()  # one numpy scalar
    COUNT = enum.auto()  # a Python int
    NUMERIC = enum.auto()  # a scalar or an array, not logical
    ARRAY = enum.auto()  # always an Array, not logical
    ELEMENTS = enum.auto()  # a scalar for scalars, and an array for arrays
    REARRANGED = enum.auto()  # an array of the first argument's class
    TRUTH = enum.auto()
    LOGICAL = enum.auto()  # a scalar or an array
    TEXT = enum.auto()  # a str
    CONSTANT = enum.auto()  # no function: a Python number


@attrs.frozen
class Builtin:
    name: str
    value: Any
    gives: Gives
    topic: str
    takes_nargout: bool = False
    reads_text_alike: bool = False  # 'a' and "a" are the same to it


BUILTINS: dict[str, Builtin] = {}
_Function = TypeVar("_Function", bound=Callable[..., Any])


def python_name(name: str) -> str:
    """Ported scripts need Python's own `range` and `bool`."""
    return f"{name}_" if keyword.iskeyword(name) or name in ("range", "bool") else name


def outputs(nargout: int, *values: Value) -> Value:
    """What a function returns: its first output, or a tuple of as many as were asked for."""
    if nargout > len(values) and nargout > 1:
        raise MatlabError("Too many output arguments.", "MATLAB:TooManyOutputs")
    if nargout and (not values or any(value is None for value in values[:nargout])):
        raise MatlabError("An output argument that was asked for is not assigned a value.", "MATLAB:unassignedOutputs")
    if nargout > 1:
        return values[:nargout]
    return values[0] if values else None


def _has_nargout(function: Callable[..., Any]) -> bool:
    code = getattr(function, "__code__", None)
    return code is not None and "nargout" in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]


def declare(
    topic: str, names: str, function: Callable[..., Any], gives: Gives = Gives.ANYTHING, *, alike: bool = True
) -> None:
    """`function` may take `nargout`, or return a tuple of all its outputs."""
    takes_nargout = _has_nargout(function)
    for name in names.split():

        def call(*arguments: Value, nargout: int = 1) -> Value:
            result = function(*arguments, nargout=nargout) if takes_nargout else function(*arguments)
            if type(result) is tuple:
                return outputs(nargout, *result)
            return result if nargout < 2 else outputs(nargout, result)

        call.__name__ = call.__qualname__ = name
        call.__doc__ = f"MATLAB's {name}."
        BUILTINS[name] = Builtin(name, call, gives, topic, takes_nargout, alike)


def doubles(value: Value) -> Block:
    return floating(numbers_in(value))


def vector(value: Value) -> Block:
    return flat(doubles(value))


def whole(value: Value) -> int:
    number = float(doubles(value).item()) if isinstance(value, (Array, np.ndarray)) else float(value)
    if not number.is_integer():
        raise MatlabError(f"A whole number is needed here, not {number:g}.")
    return int(number)


def wholes(*values: Value) -> list[int]:
    return [whole(entry) for value in values for entry in vector(value)]


def is_blank(value: Value) -> bool:
    """Left out, or []."""
    return value is None or 0 in (value.shape if isinstance(value, np.ndarray) else shape_of(value))


def pairs_of(arguments: Sequence[Value]) -> dict[str, Value]:
    """Name, value pairs, by the name in lower case."""
    if len(arguments) % 2:
        raise MatlabError("Names and values must come in pairs.")
    return {text_of(name).lower(): value for name, value in zip(arguments[::2], arguments[1::2], strict=True)}


def known_pairs(arguments: Sequence[Value], caller: str, known: str) -> dict[str, Value]:
    pairs = pairs_of(arguments)
    for name in pairs:
        if name not in known.split():
            raise MatlabError(f"{caller}: the option '{name}' is not supported.")
    return pairs


def known_words(words: Iterable[Value], caller: str, known: str) -> set[str]:
    given = {text_of(word).lower() for word in words}
    for word in given - set(known.split()):
        raise MatlabError(f"{caller}: the option '{word}' is not supported.")
    return given


def _to_numpy(value: Value) -> Any:
    if is_text(value):
        return str(value)
    return value if callable(value) or isinstance(value, (Cell, Struct)) else doubles(value)


def _from_numpy(result: Any, given: list[Any], gives: Gives) -> Value:
    if isinstance(result, np.ndarray):
        if result.base is not None or any(result is each for each in given):
            result = result.copy()
        if gives is Gives.ARRAY:
            return Array(trimmed(narrowed(floating(result))))
    return np.float64(result) if type(result) is int else wrap(result)


@attrs.frozen
class Topic:
    """Declares the built-ins of one heading in the manual."""

    title: str

    def add(
        self, names: str, function: Callable[..., Any], gives: Gives = Gives.ANYTHING, *, alike: bool = True
    ) -> None:
        declare(self.title, names, function, gives, alike=alike)

    def __call__(
        self, names: str, gives: Gives = Gives.ANYTHING, *, alike: bool = True
    ) -> Callable[[_Function], _Function]:
        def decorate(function: _Function) -> _Function:
            self.add(names, function, gives, alike=alike)
            return function

        return decorate

    def add_numeric(self, names: str, function: Callable[..., Any], gives: Gives = Gives.NUMERIC) -> None:
        """`function` gets numpy arrays of doubles, and str for text. A flat result is a row."""
        takes_nargout = _has_nargout(function)

        def run(arguments: tuple[Value, ...], **named: int) -> Value:
            given = [*map(_to_numpy, arguments)]
            result = function(*given, **named)
            if isinstance(result, tuple):
                return tuple(_from_numpy(each, given, gives) for each in result)
            return _from_numpy(result, given, gives)

        if takes_nargout:
            self.add(names, lambda *arguments, nargout: run(arguments, nargout=nargout), gives)
        else:
            self.add(names, lambda *arguments: run(arguments), gives)

    def numeric(self, names: str, gives: Gives = Gives.NUMERIC) -> Callable[[_Function], _Function]:
        def decorate(function: _Function) -> _Function:
            self.add_numeric(names, function, gives)
            return function

        return decorate

    def constant(self, names: str, value: complex) -> None:
        for name in names.split():
            BUILTINS[name] = Builtin(name, value, Gives.CONSTANT, self.title)
