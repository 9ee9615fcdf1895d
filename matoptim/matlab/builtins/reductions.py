"""Sums, extremes and statistics along a dimension."""

import collections
import importlib
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..arithmetic import combine
from ..declare import Gives, Topic, doubles, is_blank, known_words, whole, wholes
from ..subscripts import Block, flat, is_vector, padded
from ..values import Array, Value, is_text

topic = Topic("Reductions and statistics")


def first_axis(data: Block) -> int:
    return next((axis for axis, size in enumerate(data.shape) if size != 1), 0)


def along(data: Block, dimension: Value) -> tuple[Block, int]:
    """The array, with as many dimensions as the axis needs, and that axis."""
    axis = first_axis(data) if is_blank(dimension) else whole(dimension) - 1
    return padded(data, axis + 1), axis


def _arranged(data: Block, rest: Sequence[Any], caller: str) -> tuple[Block, Any, bool]:
    """The array, the axis, and whether to leave out NaN."""
    words = known_words(filter(is_text, rest), caller, "all omitnan includenan")
    dimension = next((each for each in rest if not is_text(each)), None)
    if "all" in words or (data.shape == (0, 0) and dimension is None):
        return flat(data)[:, None], 0, "omitnan" in words
    if dimension is not None and dimension.size > 1:
        return data, tuple(number - 1 for number in wholes(dimension)), "omitnan" in words
    return *along(data, dimension), "omitnan" in words


def _reduction(name: str, plain: Callable[..., Any], skipping: Callable[..., Any]) -> Callable[..., Any]:
    def reduce(data: Any, *rest: Any, **named: Any) -> Any:
        data = doubles(data) if isinstance(data, str) else data
        if not rest and is_vector(data) and data.size > 1:
            return plain(data, axis=None, **named)
        data, axis, skips = _arranged(data, rest, name)
        with warnings.catch_warnings(action="ignore"):  # of empty slices, whose mean is NaN
            return (skipping if skips else plain)(data, axis=axis, keepdims=True, **named)

    return reduce


def _mode(data: Block, axis: int | None, keepdims: bool = False) -> Any:
    return importlib.import_module("scipy.stats").mode(data, axis=axis, keepdims=keepdims).mode


def _rms(data: Block, **named: Any) -> Any:
    return np.sqrt(np.mean(np.abs(data) ** 2, **named))


_REDUCTIONS: dict[str, tuple[Any, Any]] = {
    "sum": (np.add.reduce, np.nansum),
    "prod": (np.prod, np.nanprod),
    "mean": (np.mean, np.nanmean),
    "median": (np.median, np.nanmedian),
    "mode": (_mode, _mode),
    "rms": (_rms, _rms),
    "range": (np.ptp, np.ptp),
    "nansum": (np.nansum, np.nansum),
    "nanmean": (np.nanmean, np.nanmean),
}
for _name, (_plain, _skipping) in _REDUCTIONS.items():
    topic.add_numeric(_name, _reduction(_name, _plain, _skipping))
topic.add_numeric("any", _reduction("any", np.any, np.any), Gives.LOGICAL)
topic.add_numeric("all", _reduction("all", np.all, np.all), Gives.LOGICAL)


@topic.numeric("var")
def _var(data: Block, weight: Any = None, *rest: Any) -> Any:
    if isinstance(weight, str):
        weight, rest = None, (weight, *rest)
    is_whole_population = data.size == 1 or (not is_blank(weight) and whole(weight) == 1)
    return _reduction("var", np.var, np.nanvar)(data, *rest, ddof=0 if is_whole_population else 1)


topic.add_numeric("std", lambda *arguments: np.sqrt(_var(*arguments)))


def _extreme(name: str, pair: np.ufunc, find: Callable[..., Any], worst: float) -> Callable[..., Any]:
    """NaN is skipped, and complex numbers compare by size."""

    def extreme(data: Any, other: Any = None, *rest: Any) -> Any:
        if other is not None and not (rest and is_blank(other)):
            return combine(pair, doubles(data), doubles(other))
        data = doubles(data)
        if data.shape == (0, 0):
            return data, data
        data, axis, _ = _arranged(data, [each for each in rest if str(each) != "linear"], name)
        if not data.shape[axis]:
            return data, data
        keys = np.abs(data) if data.dtype.kind == "c" else data
        index = find(np.where(np.isnan(keys), worst, keys), axis=axis, keepdims=True)
        return pair.reduce(data, axis, keepdims=True) if keys is data else np.take_along_axis(
            data, index, axis
        ), index + 1

    return extreme


topic.add_numeric("max nanmax", _extreme("max", np.fmax, np.argmax, -math.inf))
topic.add_numeric("min nanmin", _extreme("min", np.fmin, np.argmin, math.inf))


def _running(name: str, accumulate: Callable[..., Any]) -> Callable[..., Any]:
    def run(data: Block, *rest: Any) -> Any:
        is_reversed = known_words(filter(is_text, rest), name, "reverse")
        data, axis = along(data, next((each for each in rest if not is_text(each)), None))
        return np.flip(accumulate(np.flip(data, axis), axis), axis) if is_reversed else accumulate(data, axis)

    return run


for _name, _ufunc in {"cumsum": np.add, "cumprod": np.multiply, "cummax": np.fmax, "cummin": np.fmin}.items():
    topic.add_numeric(_name, _running(_name, _ufunc.accumulate))


@topic.numeric("diff")
def _diff(data: Block, order: Value = None, dimension: Value = None) -> Block:
    if data.size <= 1 and dimension is None:
        return np.zeros((0, 0))
    data, axis = along(data, dimension)
    return np.diff(data, 1 if is_blank(order) else whole(order), axis)


def _observations(x: Block, y: Block | None) -> Block:
    if y is not None and y.size > 1:
        return np.column_stack([flat(x), flat(y)])
    return flat(x)[:, None] if is_vector(x) else x


@topic.numeric("cov")
def _cov(x: Block, y: Block | None = None) -> Block:
    return np.cov(_observations(x, y), rowvar=False, bias=y is not None and y.size == 1 and bool(y.item()))


@topic.numeric("quantile")
def _quantile(data: Block, shares: Block, dimension: Value = None) -> Block:
    data, axis = along(data, dimension)
    return np.moveaxis(np.nanquantile(data, flat(shares), axis=axis, method="hazen"), 0, axis)


@topic.numeric("movmean")
def _movmean(data: Block, width: Block) -> Block:
    before, after = wholes(width) if width.size == 2 else (whole(width) // 2, (whole(width) - 1) // 2)
    return np.apply_along_axis(
        lambda v: [v[max(0, i - before) : i + after + 1].mean() for i in range(v.size)], first_axis(data), data
    )


@topic.numeric("zscore")
def _zscore(data: Block) -> tuple[Block, ...]:
    mean = data.mean(first_axis(data), keepdims=True)
    deviation = data.std(first_axis(data), ddof=1, keepdims=True)
    return (data - mean) / np.where(deviation == 0, 1, deviation), mean, deviation


@topic.numeric("accumarray", Gives.ARRAY)
def _accumarray(subscripts: Block, values: Block, sizes: Value = None, function: Value = None) -> Block:
    places = np.pad(subscripts - 1, ((0, 0), (0, subscripts.shape[1] == 1))).astype(int)
    result = np.zeros(places.max(axis=0) + 1 if is_blank(sizes) else wholes(sizes))
    groups = collections.defaultdict(list)
    for place, value in zip(places, np.broadcast_to(flat(values), len(places)), strict=True):
        groups[tuple(place)].append(value)
    for key, group in groups.items():
        result[key] = sum(group) if function is None else float(function(Array(np.array(group)[:, None])))
    return result


topic.add_numeric("normalize", lambda data: _zscore(data)[0])
topic.add_numeric("prctile", lambda data, percents, *rest: _quantile(data, percents / 100, *rest))
topic.add_numeric("corrcoef", lambda x, y=None: np.corrcoef(_observations(x, y), rowvar=False))
topic.add_numeric(
    "corr", lambda x, y=None: np.corrcoef(x, x if y is None else y, rowvar=False)[: x.shape[1], x.shape[1] :]
)
topic.add_numeric("histcounts", lambda x, bins: np.histogram(x, whole(bins) if bins.size == 1 else flat(bins)))
topic.add_numeric(
    "vecnorm", lambda x, p=2, dimension=None: np.linalg.norm(x, np.asarray(p).item(), along(x, dimension)[1], True)
)
topic.add_numeric(
    "bounds", lambda data: tuple(f.reduce(data, first_axis(data), keepdims=True) for f in (np.fmin, np.fmax))
)
topic.add_numeric("rescale", lambda data, low=0, high=1: low + (high - low) * (data - data.min()) / np.ptp(data))
topic.add_numeric("histc", lambda x, edges: np.histogram(x, [*flat(edges), np.nextafter(edges.max(), math.inf)])[0])
topic.add_numeric(
    "rmmissing", lambda data: data[:, ~np.isnan(data[0])] if len(data) == 1 else data[~np.isnan(data).any(axis=1)]
)
