"""New arrays."""

import functools
import itertools
import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ... import random_numbers
from ...algorithms.common.linear_algebra import scipy_linalg
from ...problem.memory import require_dense_fits
from ..declare import Gives, Topic, doubles, vector, whole, wholes
from ..language import times
from ..subscripts import Block, flat, is_vector, trimmed
from ..values import Array, Struct, Value, is_text, numbers_in, shape_of, text_of, wrap

topic = Topic("Construction")
NUMERIC_CLASSES = {
    "double": "float64",
    "single": "float32",
    **{f"{u}int{n}": f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)},
}


def sizes_of(arguments: Sequence[Value]) -> tuple[int, ...]:
    """From zeros(n), zeros(m, n) or zeros([m n]). A class at the end is left out."""
    sizes = [max(0, size) for size in wholes(*itertools.takewhile(lambda each: not is_text(each), arguments))]
    shape = tuple(sizes * 2 if len(sizes) == 1 else sizes or [1, 1])
    require_dense_fits(
        "matoptim", "the array", math.prod(shape[1:]), "a smaller size, or sparse", rows=shape[0], copies=1
    )
    return shape


def _filled(entry: float) -> Callable[..., Array]:
    def fill(*arguments: Value) -> Array:
        name = next((str(each) for each in arguments if is_text(each)), "double")
        return Array(trimmed(np.full(sizes_of(arguments), entry, dtype=NUMERIC_CLASSES.get(name, "float64"))))

    return fill


for _names, _entry in {"zeros": 0, "ones": 1}.items():
    topic.add(_names, _filled(_entry), Gives.ARRAY)
for _names, _special in {"Inf inf": math.inf, "NaN nan": math.nan}.items():
    topic.add(
        _names, lambda *sizes, entry=_special: _filled(entry)(*sizes) if sizes else np.float64(entry), Gives.NUMERIC
    )
topic.add("true", lambda *sizes: wrap(np.ones(sizes_of(sizes), dtype=bool)), Gives.LOGICAL)
topic.add("false", lambda *sizes: wrap(np.zeros(sizes_of(sizes), dtype=bool)), Gives.LOGICAL)
topic.add("eye", lambda *sizes: Array(np.eye(sizes_of(sizes)[0], sizes_of(sizes)[1])), Gives.ARRAY)
topic.constant("pi", math.pi)
topic.constant("i j", 1j)
topic.constant("realmax", sys.float_info.max)
topic.constant("realmin", sys.float_info.min)
topic.constant("flintmax", 2.0**53)
topic.add_numeric(
    "eps", lambda x=1.0: np.finfo(NUMERIC_CLASSES[x]).eps.item() if isinstance(x, str) else np.spacing(np.abs(x))
)
topic.add("intmax", lambda name="int32": Array(np.full((1, 1), np.iinfo(str(name)).max, dtype=str(name))), Gives.ARRAY)
topic.add("intmin", lambda name="int32": Array(np.full((1, 1), np.iinfo(str(name)).min, dtype=str(name))), Gives.ARRAY)


@topic.numeric("linspace", Gives.ARRAY)
def _linspace(first: Block, last: Block, count: Any = 100) -> Block:
    size = math.floor(np.asarray(count).item())
    values: Block = first.item() + np.arange(max(size, 0)) * (last.item() - first.item()) / max(size - 1, 1)
    values[-1:] = last.item()
    return values


topic.add_numeric(
    "logspace", lambda a, b, count=50: 10 ** _linspace(a, np.log10(b) if b == math.pi else b, count), Gives.ARRAY
)


def _grids(axes: Sequence[Block], count: int, indexing: Any) -> tuple[Block, ...]:
    return tuple(np.meshgrid(*map(flat, axes if len(axes) > 1 else [axes[0]] * max(count, 2)), indexing=indexing))


topic.add_numeric("meshgrid", lambda *axes, nargout: _grids(axes, nargout, "xy"), Gives.ARRAY)
topic.add_numeric("ndgrid", lambda *axes, nargout: _grids(axes, nargout, "ij"), Gives.ARRAY)


@topic.numeric("diag", Gives.ARRAY)
def _diag(matrix: Block, offset: Value = 0) -> Block:
    if is_vector(matrix):
        return np.diag(flat(matrix), whole(offset))
    return np.diag(matrix, whole(offset))[:, None] if matrix.size else matrix


@topic.numeric("magic", Gives.ARRAY)
def _magic(order: Value) -> Block:
    """De la Loubère's, the criss-cross and Strachey's constructions."""
    n = whole(order)
    i, j = np.indices((n, n)) + 1
    if n % 2:
        return np.asarray(n * ((i + j - (n + 3) // 2) % n) + (i + 2 * j - 2) % n + 1)
    if n % 4 == 0:
        counted = (i - 1) * n + j
        return np.where(i % 4 // 2 == j % 4 // 2, n * n + 1 - counted, counted)
    half, width = n // 2, (n - 2) // 4
    quarter = _magic(half)
    square = np.block([[quarter, quarter + 2 * half**2], [quarter + 3 * half**2, quarter + half**2]])
    swapped = (j <= width) | (j > n - width + 1)
    swapped[[width, width + half]] ^= (j[0] == 1) ^ (j[0] == width + 1)
    return np.where(swapped, np.roll(square, half, axis=0), square)


topic.add_numeric("blkdiag", lambda *blocks: scipy_linalg().block_diag(*blocks), Gives.ARRAY)
topic.add_numeric(
    "toeplitz", lambda c, r=None: scipy_linalg().toeplitz(flat(c), flat(c if r is None else r)), Gives.ARRAY
)
topic.add_numeric("hankel", lambda *edges: scipy_linalg().hankel(*map(flat, edges)), Gives.ARRAY)
topic.add_numeric("hilb", lambda n: scipy_linalg().hilbert(whole(n)), Gives.ARRAY)
topic.add_numeric("pascal", lambda n: scipy_linalg().pascal(whole(n), exact=False), Gives.ARRAY)
topic.add_numeric("vander", lambda v: np.vander(flat(v)), Gives.ARRAY)
topic.add_numeric("compan", lambda p: scipy_linalg().companion(flat(p)), Gives.ARRAY)

chance = Topic("Random numbers")


def _drawn(draw: Callable[..., Any], sizes: Sequence[Value]) -> Value:
    return wrap(np.array(draw(sizes_of(sizes))))


def _uniform(*sizes: Value) -> Value:
    if sizes and is_text(sizes[0]):
        print(
            f"Warning: the generator '{sizes[0]}' is not supported, so the numbers will differ. Use rng(seed).",
            file=sys.stderr,
        )
        random_numbers.rng(int(vector(sizes[1])[0]) % 2**32 if sizes[1:] else None)
        return None
    return _drawn(random_numbers.rand, sizes) if sizes else np.float64(random_numbers.rand())


def _normal(*sizes: Value) -> Value:
    return _uniform(*sizes) if sizes and is_text(sizes[0]) else _drawn(random_numbers.randn, sizes)


def _like(first: Value, second: Value, sizes: Sequence[Value]) -> Sequence[Value]:
    return sizes or shape_of(first + second)


chance.add("rand", _uniform, Gives.NUMERIC)
chance.add("randn", _normal, Gives.NUMERIC)
chance.add(
    "randi",
    lambda limits, *sizes: _drawn(functools.partial(random_numbers.randi, vector(limits)), sizes),
    Gives.NUMERIC,
)
chance.add_numeric("randperm", random_numbers.randperm, Gives.ARRAY)
chance.add("unifrnd", lambda a, b, *sizes: a + (b - a) * _uniform(*_like(a, b, sizes)), Gives.NUMERIC)
chance.add("normrnd", lambda mean, spread, *sizes: mean + spread * _normal(*_like(mean, spread, sizes)), Gives.NUMERIC)

chance.add(
    "exprnd", lambda mean, *sizes: times(mean, wrap(-np.log(doubles(_uniform(*_like(mean, 0, sizes)))))), Gives.NUMERIC
)


@chance.numeric("mvnrnd")
def _mvnrnd(mean: Block, covariance: Block, count: Value = 1) -> Any:
    return flat(mean) + random_numbers.randn(whole(count), mean.size) @ np.linalg.cholesky(covariance).T


@chance("rng", Gives.NOTHING)
def _rng(seed: Value = None, generator: Value = "twister") -> Struct:
    if type(seed) is Struct:
        seed = {"Seed": whole(seed.Seed), "State": numbers_in(seed.State)}
    elif seed is not None:
        seed = str(seed) if is_text(seed) else whole(seed)
    before = random_numbers.rng(seed, text_of(generator))
    return Struct({"Type": before.Type, "Seed": before.Seed, "State": Array(before.State[:, None])})
