"""Cells, structs, maps and function handles."""

import functools
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arithmetic import aligned
from ..declare import Gives, Topic, pairs_of, whole, wholes
from ..display import handle_text
from ..errors import MatlabError
from ..joining import array, cells, concatenate
from ..language import FunctionName, TextSubscript, ask, function_named
from ..subscripts import flat
from ..values import (
    Array,
    Cell,
    Chars,
    Strings,
    Struct,
    Structs,
    Value,
    as_array,
    attribute_name,
    copy_of,
    field_name,
    fields_of,
    is_text,
    numbers_in,
    objects,
    shape_of,
    strings_of,
    text_of,
    wrap,
)
from .construction import sizes_of

topic = Topic("Cells, structs and functions")


@topic("struct", alike=False)
def _struct(*arguments: Value) -> Value:
    if len(arguments) == 1:
        return copy_of(arguments[0]) if type(arguments[0]) is Struct else Structs(np.empty((0, 0), dtype=object))
    fields = dict(zip(map(text_of, arguments[::2]), arguments[1::2], strict=True))
    shape = next((shape_of(v) for v in fields.values() if type(v) is Cell and shape_of(v) != (1, 1)), (1, 1))

    def entry(value: Value, index: int) -> Value:
        return copy_of(flat(value._data)[index % value._data.size] if type(value) is Cell else value)

    elements = [
        Struct({name: entry(value, index) for name, value in fields.items()}) for index in range(math.prod(shape))
    ]
    return elements[0] if shape == (1, 1) else Structs(objects(elements, shape), map(attribute_name, fields))


def _names(value: Value) -> list[str]:
    if type(value) is Structs:
        return [*map(field_name, value._names)]
    return (
        list(fields_of(value))
        if type(value) is Struct
        else list(value._fields())
        if hasattr(type(value), "_fields")
        else []
    )


@topic("rmfield")
def _rmfield(value: Value, names: Value) -> Value:
    gone = set(strings_of(names).flat)
    kept = [
        Struct({n: copy_of(v) for n, v in fields_of(each).items() if n not in gone})
        for each in flat(as_array(value)._data)
    ]
    return kept[0] if len(kept) == 1 else Structs(objects(kept, shape_of(value)))


@topic("setfield", alike=False)
def _setfield(value: Value, name: Value, field: Value) -> Value:
    changed = copy_of(value)
    setattr(changed, attribute_name(text_of(name)), field)
    return changed


@topic("cell2mat")
def _cell2mat(value: Value) -> Value:
    return concatenate(0, [concatenate(1, list(row)) for row in value._data])


def _elements(value: Value) -> list[Value]:
    source = as_array(value)
    return [source[index] for index in range(source._data.size)]


@topic("num2cell", alike=False)
def _num2cell(value: Value, dimension: Value = None) -> Cell:
    if dimension is None:
        return Cell(objects(_elements(value), shape_of(value)))
    source = as_array(value)
    if whole(dimension) == 1:
        return Cell(objects(source[:, index] for index in range(shape_of(value)[1])))
    return Cell(objects(source[index, :] for index in range(shape_of(value)[0])).T)


@topic("mat2cell")
def _mat2cell(value: Value, heights: Value, widths: Value = None) -> Cell:
    source = as_array(value)
    rows = np.split(source._data, np.cumsum(wholes(heights))[:-1])
    cuts: Any = [] if widths is None else np.cumsum(wholes(widths))[:-1]
    return Cell(np.vstack([objects(source._like(part.copy()) for part in np.split(row, cuts, axis=1)) for row in rows]))


def _applying(name: str, items: Callable[[Value], list[Value]]) -> Callable[..., Value]:
    def apply(function: Value, *arguments: Value, nargout: int) -> Value:
        count = next((place for place, each in enumerate(arguments) if place and is_text(each)), len(arguments))
        given = {key[:3]: value for key, value in pairs_of(arguments[count:]).items()}
        if given.keys() - {"uni", "un"}:
            raise MatlabError(f"{name}: only the option UniformOutput is supported.")
        results = [ask(function, row, nargout) for row in zip(*map(items, arguments[:count]), strict=True)]
        if results and results[0] is None:
            return None
        shape = (len(results), 1) if name == "structfun" else shape_of(arguments[0])
        return tuple(
            _collected([each[k] if nargout > 1 else each for each in results], shape, is_uniform=all(given.values()))
            for k in range(max(nargout, 1))
        )

    return apply


def _collected(results: list[Value], shape: tuple[int, ...], *, is_uniform: bool) -> Value:
    if not is_uniform:
        return Cell(objects(map(copy_of, results), shape))
    if any(shape_of(each) != (1, 1) for each in results):
        raise MatlabError("Non-scalar in uniform output. Set 'UniformOutput' to false.")
    joined = as_array(array(results))
    return joined._like(joined._data.reshape(shape, order="F"))


@topic("deal", alike=False)
def _deal(*values: Value, nargout: int) -> tuple[Value, ...]:
    if len(values) not in (1, nargout):
        raise MatlabError("deal: the number of outputs must match the number of inputs.")
    return tuple(copy_of(values[index % len(values)]) for index in range(max(nargout, 1)))


class Map:
    """containers.Map. As in MATLAB, assignment does not copy it."""

    _class = "containers.Map"

    def __init__(self, *arguments: Value) -> None:
        self._items: dict[Any, Value] = {}
        if len(arguments) >= 2 and not (
            is_text(arguments[0]) and str(arguments[0]).lower() in ("keytype", "valuetype")
        ):
            keys, values = (
                [*flat(v._data)] if isinstance(v, (Cell, Strings)) else [v] if is_text(v) else _elements(v)
                for v in arguments[:2]
            )
            self._items = {
                self._key(key): copy_of(value)
                for key, value in zip(
                    keys, values if len(keys) > 1 or type(arguments[1]) is Cell else [arguments[1]], strict=True
                )
            }

    @staticmethod
    def _key(key: Value) -> str | float:
        return str(key) if is_text(key) else float(key)

    def _subscript(self, key: Value) -> str | float:
        """The porter has taken 1 off a subscript, which may be text."""
        shifted = key[0] if type(key) is tuple else key
        return str(Chars(shifted._data + 1)) if isinstance(shifted, TextSubscript) else float(shifted + 1)

    def __getitem__(self, key: Value) -> Value:
        if self._subscript(key) not in self._items:
            raise MatlabError("The specified key is not present in this container.", "MATLAB:Containers:Map:NoKey")
        return copy_of(self._items[self._subscript(key)])

    def __setitem__(self, key: Value, value: Value) -> None:
        self._items[self._subscript(key)] = copy_of(value)

    @property
    def Count(self) -> int:
        return len(self._items)

    @property
    def _shape(self) -> tuple[int, int]:
        return self.Count, 1

    def keys(self) -> Cell:
        return Cell(objects(sorted(self._items)))

    def values(self) -> Cell:
        return Cell(objects(copy_of(self._items[key]) for key in sorted(self._items)))

    def isKey(self, key: Value) -> bool:
        return self._key(key) in self._items

    def remove(self, key: Value) -> None:
        del self._items[self._key(key)]

    def _lines(self) -> list[str]:
        return ["  Map with properties:", "", f"        Count: {self.Count}"]


topic.add("containers_Map", Map)
topic.add("keys", Map.keys)
topic.add("values", Map.values)
topic.add("isKey", Map.isKey, Gives.TRUTH)
topic.add("remove", Map.remove, Gives.NOTHING)
topic.add("cell", lambda *sizes: Cell(cells()._blank(sizes_of(sizes) if sizes else (0, 0))))
topic.add("fieldnames fields", lambda value: Cell(objects(_names(value)).T))
topic.add("isfield isprop", lambda value, names: wrap(np.isin(strings_of(names), _names(value))), Gives.LOGICAL)
topic.add(
    "getfield",
    lambda value, *names: copy_of(functools.reduce(getattr, (attribute_name(text_of(n)) for n in names), value)),
)
topic.add("struct2cell", lambda value: Cell(objects(map(copy_of, vars(value).values())).T))
topic.add(
    "cell2struct",
    lambda values, names, _=1: copy_of(Struct(dict(zip(flat(strings_of(names)), flat(values._data), strict=True)))),
)
topic.add("arrayfun", _applying("arrayfun", _elements), alike=False)
topic.add("cellfun", _applying("cellfun", lambda value: list(flat(value._data))))
topic.add("structfun", _applying("structfun", lambda value: list(vars(value).values())))
topic.add(
    "bsxfun",
    lambda function, *pair: function(
        *(Array(each.copy()) for each in np.broadcast_arrays(*aligned(*map(numbers_in, pair))))
    ),
)
topic.add("feval", lambda function, *arguments, nargout: ask(function, arguments, nargout), alike=False)
topic.add("func2str", lambda function: re.sub(r"^@(?=\w)", "", handle_text(function)), Gives.TEXT)
topic.add("str2func", lambda name: name.function if isinstance(name, FunctionName) else function_named(text_of(name)))
topic.add(
    "orderfields", lambda value: copy_of(Struct(dict(sorted(fields_of(value).items(), key=lambda item: item[0]))))
)
