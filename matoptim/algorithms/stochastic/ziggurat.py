"""Normal deviates by Marsaglia and Tsang's (2000) ziggurat of 256 layers.

The use of the bits is not published. It is inferred, and confirmed by MATLAB's printed values.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...arrays import FEW, Vector

LAYERS = 256
TAIL = 3.6541528853610088  # where the base layer's tail begins
AREA = 0.004928673233974658  # of each layer

Words: TypeAlias = NDArray[np.uint64]


def _density(x: float) -> float:
    return math.exp(-0.5 * x * x)


def _layer_edges() -> Vector:
    edges = [AREA / _density(TAIL), TAIL]
    while len(edges) < LAYERS:
        edges.append(math.sqrt(-2 * math.log(AREA / edges[-1] + _density(edges[-1]))))
    return np.array([0, *reversed(edges)])


_EDGES = _layer_edges()
_EDGE_LIST: list[float] = _EDGES.tolist()
_OUTER = _EDGES[1:]
# A trial's 53 bits are the top 29 of its first word and the low 24 of its second. They make a number from 0 to 2.
_VALUE_BITS = np.array([0xFFFFFFF8, 0x00FFFFFF])
_BIT_VALUES = np.array([2.0**-31, 2.0**-52])
_HEIGHTS = [_density(edge) for edge in _EDGES]


def normals(count: int, draw_words: Callable[[int], Words]) -> Vector:
    """Every trial and every uniform takes two words, so a block holds no more than the values still missing need."""
    if count <= FEW:
        return _few(count, draw_words)
    values = _block(count, draw_words)
    while values.size < count:
        values = np.concatenate([values, _block(count - values.size, draw_words)])
    return values


def _few(count: int, draw_words: Callable[[int], Words]) -> Vector:
    """The same values as `_block`, one by one. For a short vector that is quicker than numpy's calls."""
    words = deque(draw_words(2 * count).tolist())

    def uniform() -> float:
        if not words:
            words.extend(draw_words(2).tolist())
        return _uniform(words.popleft(), words.popleft())

    values: list[float] = []
    while len(values) < count:
        if not words:
            words.extend(draw_words(2).tolist())
        first = words.popleft()
        second = words.popleft()
        layer = (second >> 24) + 1
        value = (((first >> 3 << 24) + (second & 0xFFFFFF)) * 2.0**-52 - 1) * _EDGE_LIST[layer]
        if abs(value) <= _EDGE_LIST[layer - 1] or (layer < LAYERS and _is_under_curve(value, layer, uniform())):
            values.append(value)
        elif layer == LAYERS:
            values.append(math.copysign(_from_tail(uniform), value))
    return np.array(values)


def _uniform(first: int, second: int) -> float:
    return ((first >> 5) * 2**26 + (second >> 6)) / 2**53


def _is_under_curve(value: float, layer: int, draw: float) -> bool:
    return _HEIGHTS[layer] + draw * (_HEIGHTS[layer - 1] - _HEIGHTS[layer]) < _density(value)


def _block(trials: int, draw_words: Callable[[int], Words]) -> Vector:
    words = draw_words(2 * trials).view(np.int64)
    layers = words[1::2] >> 24
    fractions = (words.reshape(trials, 2) & _VALUE_BITS).dot(_BIT_VALUES)
    values: Vector = (fractions - 1) * _OUTER[layers]
    keep = np.abs(values) <= _EDGES[layers]
    if np.count_nonzero(keep) == trials:
        return values
    doubtful = (~keep).nonzero()[0].tolist()
    unread = 0  # the first pair that is neither a finished trial nor used up by one

    def uniform() -> float:
        nonlocal unread
        pair = words[2 * unread : 2 * unread + 2] if unread < trials else draw_words(2)
        keep[unread : unread + 1] = False
        unread += 1
        return _uniform(*pair.tolist())

    for index in doubtful:
        if index < unread:
            continue
        unread = index + 1
        layer = int(layers[index]) + 1
        if layer < LAYERS:
            keep[index] = _is_under_curve(values[index], layer, uniform())
        else:
            values[index] = math.copysign(_from_tail(uniform), values[index])
            keep[index] = True
    kept: Vector = values[keep]
    return kept


def _from_tail(uniform: Callable[[], float]) -> float:
    while True:
        excess = math.log(uniform()) / TAIL
        if -2 * math.log(uniform()) > excess * excess:
            return TAIL - excess
