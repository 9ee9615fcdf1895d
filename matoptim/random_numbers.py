"""rng, rand, randn, randi and randperm: MATLAB's one stream, which the random solvers draw from too."""

import math
import numbers
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .algorithms.stochastic.stream import STREAM
from .arrays import Data, Indices, Shaped
from .notices import describe
from .problem.data import real_numbers
from .problem.memory import require_dense_fits
from .structs import Struct, record

_STATE_WORDS = 625


@record
class RandomState(Struct):
    Type: str
    Seed: int
    State: NDArray[np.uint32]


def _restore(saved: Any) -> None:
    try:
        fields = dict(saved) if hasattr(saved, "keys") else vars(saved)
        words = np.ravel(fields["State"]).astype(np.uint32)
        seed = int(fields.get("Seed", 0))
    except (TypeError, KeyError, ValueError):
        words, seed = np.zeros(0, dtype=np.uint32), 0
    if words.size != _STATE_WORDS or words[-1] >= _STATE_WORDS or not words[:-1].any():
        raise ValueError(
            "rng: seed must be a whole number from 0 to 2**32 - 1, 'default', 'shuffle', or a state "
            f"that rng() returned; got {describe(saved)}."
        )
    STREAM.restore(seed, words)


def rng(seed: Any = None, generator: str = "twister") -> RandomState:
    """Seed the stream, or restore a state. Returns the state from before the call.

    `seed` is a whole number, 'default' (the state at start-up, and seed 0), 'shuffle', or a returned state.

    >>> _ = rng("default")
    >>> round(rand(), 4)
    0.8147
    """
    if str(generator).lower() != "twister":
        raise ValueError(f"rng: generator must be 'twister', the only one here; got {generator!r}.")
    before = RandomState("twister", STREAM.seed, STREAM.words)
    word = seed.lower() if isinstance(seed, str) else None
    if word in ("default", "twister"):
        STREAM.reseed(0)
    elif word == "shuffle":
        STREAM.reseed(time.time_ns() % 2**32)
    elif isinstance(seed, numbers.Real) and 0 <= float(seed) < 2**32 and float(seed).is_integer():
        STREAM.reseed(int(float(seed)))
    elif seed is not None:
        _restore(seed)
    return before


def _whole_numbers(value: Data, name: str, caller: str) -> list[int]:
    entries = real_numbers(value, name, caller)
    if not all(entry.is_integer() for entry in entries):
        raise ValueError(f"{caller}: {name} must be whole numbers; got {value!r}.")
    return [int(entry) for entry in entries]


def _filled(draw: Callable[[int], NDArray[Any]], sizes: tuple[Data, ...], caller: str) -> Shaped:
    if not sizes:
        return draw(1).item()
    shape = [max(0, size) for each in sizes for size in _whole_numbers(each, "the sizes", caller)]
    shape = shape * 2 if len(shape) == 1 else shape
    require_dense_fits(caller, "the result", math.prod(shape[1:]), "smaller sizes", rows=math.prod(shape[:1]), copies=1)
    return draw(math.prod(shape)).reshape(shape, order="F")


def rand(*sizes: Data) -> Shaped:
    """Uniform numbers between 0 and 1, filled by columns. As in MATLAB, ``rand(n)`` is n by n.

    >>> _ = rng(0)
    >>> rand(2, 2).round(4).tolist()
    [[0.8147, 0.127], [0.9058, 0.9134]]
    """
    return _filled(STREAM.uniform, sizes, "rand")


def randn(*sizes: Data) -> Shaped:
    """Standard normal numbers, in the shapes of `rand`.

    >>> _ = rng(0)
    >>> round(randn(), 4)
    0.5377
    """
    return _filled(STREAM.normal, sizes, "randn")


def randi(limits: Data, *sizes: Data) -> Shaped:
    """Whole numbers from 1 to `limits`, or within ``[low, high]``, both ends included.

    >>> _ = rng(0)
    >>> randi(10, 1, 5).tolist()
    [[9, 10, 2, 10, 7]]
    """
    ends = _whole_numbers(limits, "limits", "randi")
    ends = [1, *ends] if len(ends) == 1 else ends
    if len(ends) != 2 or not -(2**53) < ends[0] <= ends[1] < 2**53:
        raise ValueError(f"randi: limits must be a number >= 1, or [low, high] with low <= high; got {limits!r}.")
    return _filled(lambda count: ends[0] + STREAM.below(ends[1] - ends[0] + 1, count), sizes, "randi")


def randperm(n: Data, k: Data = None) -> Indices:
    """The numbers 1 to n in random order, or k of them.

    >>> _ = rng(0)
    >>> randperm(6).tolist()
    [6, 3, 5, 1, 2, 4]
    """
    counts = _whole_numbers(n, "n", "randperm") + _whole_numbers(n if k is None else k, "k", "randperm")
    if len(counts) != 2 or not 0 <= counts[1] <= counts[0]:
        raise ValueError(f"randperm: n and k must be single numbers with 0 <= k <= n; got {n!r} and {k!r}.")
    require_dense_fits("randperm", "the result", counts[1], "a smaller k", rows=1)
    return 1 + (STREAM.permutation(counts[0]) if k is None else np.array(STREAM.sample(*counts), dtype=np.intp))
