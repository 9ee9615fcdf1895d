"""A stream of random numbers that draws as MATLAB does: MT19937, with 53 bits for each uniform."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ...arrays import Indices, Matrix, Vector
from .ziggurat import normals

DEFAULT_SEED = 5489  # what the seed 0 stands for


class Stream:
    def __init__(self, seed: int = 0) -> None:
        self._bits = np.random.MT19937(0)
        self._generator = np.random.Generator(self._bits)
        self.reseed(seed)

    def reseed(self, seed: int) -> None:
        words = [seed or DEFAULT_SEED]
        for index in range(1, 624):  # Matsumoto and Nishimura's seeding of 2002
            words.append((1812433253 * (words[-1] ^ (words[-1] >> 30)) + index) & 0xFFFFFFFF)
        self.restore(seed, np.array([*words, 624], dtype=np.uint32))

    @property
    def words(self) -> NDArray[np.uint32]:
        """The generator's 624 words, and then its place among them."""
        state = self._bits.state["state"]
        return np.append(state["key"], state["pos"]).astype(np.uint32)

    def restore(self, seed: int, words: NDArray[np.uint32]) -> None:
        self.seed = seed
        self._bits.state = {"bit_generator": "MT19937", "state": {"key": words[:-1], "pos": int(words[-1])}}

    def one(self) -> float:
        return self._generator.random()

    def uniform(self, count: int) -> Vector:
        return self._generator.random(count)

    def by_columns(self, rows: int, columns: int) -> Matrix:
        return self._generator.random((columns, rows)).T

    def by_rows(self, rows: int, columns: int) -> Matrix:
        return self._generator.random((rows, columns))

    def normal(self, count: int) -> Vector:
        return normals(count, self._bits.random_raw)

    def below(self, limit: int, count: int) -> Indices:
        return (self.uniform(count) * limit).astype(np.intp)

    def permutation(self, size: int) -> Indices:
        return np.argsort(self.uniform(size), kind="stable")

    def sample(self, size: int, count: int) -> list[int]:
        """`count` different numbers below `size`, in random order. The method depends on their share."""
        if count == size:
            return _shuffled(range(size), [0.0, *self.uniform(max(size - 1, 0)).tolist()])
        if 4 * count < size:
            return _from_pool(size, self.uniform(count).tolist())
        draws = self.uniform(2 * count).tolist()
        return _shuffled(_selected(size, draws[0::2]), draws[1::2])


def _shuffled(items: Iterable[int], draws: list[float]) -> list[int]:
    """The inside-out form of Fisher and Yates's shuffle."""
    order = list(items)
    for place, item in enumerate(order):
        other = int(draws[place] * (place + 1))
        order[place] = order[other]
        order[other] = item
    return order


def _selected(size: int, draws: list[float]) -> Iterator[int]:
    """An ascending sample, with one draw for each gap (Vitter 1984, method A)."""
    candidate = 0
    for wanted, draw in zip(range(len(draws), 0, -1), draws, strict=True):
        chance = wanted / (size - candidate)
        while draw > chance:
            candidate += 1
            chance += (1 - chance) * wanted / (size - candidate)
        yield candidate
        candidate += 1


def _from_pool(size: int, draws: list[float]) -> list[int]:
    """The last item of the pool fills each gap. Only the changes to the pool are stored."""
    moved: dict[int, int] = {}
    chosen = []
    for draw in draws:
        place = int(draw * size)
        size -= 1
        chosen.append(moved.get(place, place))
        moved[place] = moved.get(size, size)
    return chosen


STREAM = Stream()  # the one behind rng: the only state that solvers share
