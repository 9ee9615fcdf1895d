"""Sorting, searching and sets."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..declare import Gives, Topic, doubles, known_words, vector, whole, wholes
from ..subscripts import Block, flat, trimmed
from ..values import Array, Cell, Strings, Value, as_array, is_text, objects, shape_of, strings_of, wrap
from .reductions import along, first_axis
from .tables import Table

topic = Topic("Sorting, searching and sets")


def _keys(value: Value) -> Block:
    if isinstance(value, (Cell, Strings)):
        return strings_of(value).astype(str)
    data = doubles(value)
    return np.abs(data) + 1j * np.angle(data) if data.dtype.kind == "c" else data


def _kept(source: Array, data: Block) -> Value:
    return wrap(data) if type(source) is Array else source._like(trimmed(data))


def _order(keys: Block, axis: int, *, is_descending: bool) -> Block:
    """Equal keys keep their order, either way."""
    if not is_descending:
        return np.argsort(keys, axis, kind="stable")
    from_the_end = np.argsort(np.flip(keys, axis), axis, kind="stable")
    return np.asarray(keys.shape[axis] - 1 - np.flip(from_the_end, axis))


@topic("sort", alike=False)
def _sort(value: Value, *rest: Value) -> tuple[Value, Value]:
    source = as_array(value)
    words = known_words(filter(is_text, rest), "sort", "ascend descend")
    data, axis = along(source._data, next((each for each in rest if not is_text(each)), None))
    order = _order(_keys(source).reshape(data.shape), axis, is_descending="descend" in words)
    return _kept(source, np.take_along_axis(data, order, axis)), wrap(order + 1)


@topic("sortrows", alike=False)
def _sortrows(value: Value, *rest: Value) -> tuple[Value, Value]:
    if isinstance(value, Table):
        key = (
            getattr(value, str(rest[0]))
            if rest and is_text(rest[0])
            else value._values[whole(rest[0]) - 1 if rest else 0]
        )
        places = _sortrows(key, *rest[1:])[1]
        return value[places - 1, :], places
    source = as_array(value)
    is_descending = "descend" in known_words(filter(is_text, rest), "sortrows", "ascend descend")
    keys = _keys(source)
    order = np.arange(len(keys))
    for number in reversed(wholes(*(each for each in rest if not is_text(each))) or range(1, keys.shape[1] + 1)):
        order = order[_order(keys[order, abs(number) - 1], 0, is_descending=is_descending or number < 0)]
    return _kept(source, source._data[order]), wrap(order[:, None] + 1)


def _best_few(direction: str) -> Callable[..., tuple[Value, ...]]:
    def best(value: Value, count: Value) -> tuple[Value, ...]:
        axis = first_axis(doubles(value))
        return tuple(
            wrap(doubles(each).take(range(min(whole(count), shape_of(value)[axis])), axis))
            for each in _sort(value, direction)
        )

    return best


topic.add("maxk", _best_few("descend"), Gives.NUMERIC)
topic.add("mink", _best_few("ascend"), Gives.NUMERIC)
topic.add_numeric("issorted", lambda v: bool((np.diff(flat(v)) >= 0).all()), Gives.TRUTH)


@topic.numeric("find")
def _find(data: Block, count: Value = None, side: str = "first", *, nargout: int) -> Any:
    found = np.flatnonzero(flat(data))
    if count is not None:
        found = found[-whole(count) :] if side == "last" else found[: whole(count)]
    is_row = data.ndim == 2 and len(data) == 1
    indices = (
        found.reshape(0, 0)
        if data.shape in ((0, 0), (1, 1)) and not found.size
        else found[None]
        if is_row
        else found[:, None]
    )
    if nargout < 2:
        return indices + 1
    return indices % max(len(data), 1) + 1, indices // max(len(data), 1) + 1, flat(data)[indices]


def _members(value: Value, *, by_rows: bool, as_words: bool) -> list[Any]:
    if as_words:
        return list(flat(strings_of(value)))
    return [*map(tuple, doubles(value).tolist())] if by_rows else list(vector(value).tolist())


def _set_result(model: Value, members: list[Any], *, by_rows: bool, is_row: bool) -> Value:
    if by_rows:
        return wrap(np.array(members).reshape(-1, shape_of(model)[1]))
    data = (
        objects(members)
        if isinstance(model, (Cell, Strings))
        else np.array([members], dtype=as_array(model)._data.dtype)
    )
    return _kept(as_array(model), data if is_row else data.T)


def _has_words(*values: Value) -> bool:
    return any(isinstance(value, (Cell, Strings)) for value in values)


def _first_places(members: list[Any]) -> dict[Any, int]:
    places: dict[Any, int] = {}
    for place, member in enumerate(members, 1):
        places.setdefault(member, place)
    return places


def _numbered(places: Iterable[int]) -> Value:
    return wrap(np.fromiter(places, float)[:, None])


def _in_order(members: Iterable[Any], words: set[str]) -> list[Any]:
    return list(members) if "stable" in words else sorted(members, key=lambda member: (member != member, member))


@topic("unique", alike=False)
def _unique(value: Value, *flags: Value) -> tuple[Value, Value, Value]:
    words = known_words(flags, "unique", "rows stable sorted first")
    members = _members(value, by_rows="rows" in words, as_words=_has_words(value))
    places = _first_places(members)
    distinct = _in_order(places, words)
    result = _set_result(value, distinct, by_rows="rows" in words, is_row=shape_of(value)[0] == 1)
    return result, _numbered(places[m] for m in distinct), _numbered(map(_first_places(distinct).__getitem__, members))


def _set_operation(name: str, keeps: Callable[[bool, bool], bool]) -> Callable[..., tuple[Value, ...]]:
    def operate(first: Value, second: Value, *flags: Value) -> tuple[Value, ...]:
        words = known_words(flags, name, "rows stable sorted")
        in_a, in_b = (
            _first_places(_members(v, by_rows="rows" in words, as_words=_has_words(first, second)))
            for v in (first, second)
        )
        members = _in_order([m for m in in_a | in_b if keeps(m in in_a, m in in_b)], words)
        is_row = all(
            shape_of(v)[0] == 1 or shape_of(v) == (0, 0) for v in ((first,) if name == "setdiff" else (first, second))
        )
        model = second if _has_words(second) and not _has_words(first) else first
        from_b = [in_b[m] for m in members if name == "intersect" or m not in in_a]
        result = _set_result(model, members, by_rows="rows" in words, is_row=is_row)
        return result, _numbered(in_a[m] for m in members if m in in_a), _numbered(from_b)

    return operate


for _name, _keeps in {
    "union": operator.or_,
    "intersect": operator.and_,
    "setxor": operator.xor,
    "setdiff": operator.gt,
}.items():
    topic.add(_name, _set_operation(_name, _keeps), alike=False)


@topic("ismember", Gives.LOGICAL, alike=False)
def _ismember(value: Value, among: Value, *flags: Value) -> tuple[Value, Value]:
    by_rows, as_words = bool(known_words(flags, "ismember", "rows")), _has_words(value, among)
    places = _first_places(_members(among, by_rows=by_rows, as_words=as_words))
    found = np.array([places.get(m, 0) for m in _members(value, by_rows=by_rows, as_words=as_words)], dtype=float)
    found = found.reshape((-1, 1) if by_rows else strings_of(value).shape if as_words else shape_of(value), order="F")
    return wrap(found > 0), wrap(found)
