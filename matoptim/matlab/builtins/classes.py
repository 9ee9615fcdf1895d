"""The class of a value: asking for it, changing it, and comparing values."""

import functools
import numbers
from collections.abc import Callable

import numpy as np

from ..arithmetic import converted
from ..declare import BUILTINS, Gives, Topic
from ..values import (
    Array,
    Cell,
    Strings,
    Struct,
    Value,
    as_array,
    class_of,
    is_text,
    numbers_in,
    shape_of,
    text_of,
    wrap,
)
from .construction import NUMERIC_CLASSES
from .text import str2double

topic = Topic("Classes")


def _conversion(dtype: str) -> Callable[[Value], Value]:
    def convert(value: Value) -> Value:
        if type(value) is Strings:
            return as_array(str2double(value))
        data = numbers_in(value)
        result = data.copy() if data.dtype.kind == "c" else converted(data, dtype)
        return Array(result) if isinstance(value, (Array, str)) else wrap(result)

    return convert


for _name, _dtype in NUMERIC_CLASSES.items():
    topic.add(_name, _conversion(_dtype), Gives.ELEMENTS if _name == "double" else Gives.NUMERIC, alike=False)
topic.add("logical", _conversion("bool"), Gives.LOGICAL)
topic.add("cast", lambda value, name: BUILTINS[text_of(name)].value(value))
topic.add("class", class_of, Gives.TEXT, alike=False)

_GROUPS = {
    "numeric": set(NUMERIC_CLASSES),
    "float": {"double", "single"},
    "integer": set(NUMERIC_CLASSES) - {"double", "single"},
}


def _isa(value: Value, name: Value) -> bool:
    return class_of(value) in _GROUPS.get(text_of(name), {text_of(name)})


def is_equal(first: Value, *others: Value) -> bool:
    return all(_are_equal(first, other) for other in others)


def _are_equal(first: Value, second: Value) -> bool:
    if is_text(first) and is_text(second):
        return str(first) == str(second)
    if shape_of(first) != shape_of(second):
        return False
    if type(first) is Struct and type(second) is Struct:
        return vars(first).keys() == vars(second).keys() and all(
            _are_equal(v, vars(second)[n]) for n, v in vars(first).items()
        )
    if not all(isinstance(value, (Array, str, numbers.Number, np.generic)) for value in (first, second)):
        return first is second
    one, other = as_array(first)._data, as_array(second)._data
    if object in (one.dtype, other.dtype):
        return type(first) is type(second) and all(map(_are_equal, one.flat, other.flat))
    return np.array_equal(one, other)


for _name in ("numeric", "float", "integer", "char", "string", "logical", "cell", "struct", "table"):
    topic.add(f"is{_name}", functools.partial(_isa, name=_name), Gives.TRUTH, alike=False)
topic.add("isa", _isa, Gives.TRUTH, alike=False)
topic.add("isequal", is_equal, Gives.TRUTH)
topic.add("isreal", lambda value: as_array(value)._data.dtype.kind in "fbiu", Gives.TRUTH)
topic.add(
    "iscellstr", lambda v: type(v) is Cell and all(class_of(each) == "char" for each in v._data.flat), Gives.TRUTH
)
