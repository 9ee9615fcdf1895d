"""Finite differences for every solver: forward or central, inside the bounds, dense or by column groups."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from ...arrays import EPS, SQRT_EPS, AnyMatrix, Vector
from ...options.resolve import InForce
from ..data import per_variable
from .sparsity import Sparsity

CENTRAL_STEP = EPS ** (1 / 3)
SINGLE_EPS = 2.0**-23

# A function's values, floats or vectors, at several points.
Evaluator: TypeAlias = Callable[[Iterable[Vector]], Iterable[Any]]


def _probes(x: Vector, steps: Vector) -> Iterator[Vector]:
    for index, moved in enumerate((x + steps).tolist()):
        probe = x.copy()
        probe[index] = moved
        yield probe


def _group_probes(x: Vector, steps: Vector, groups: Sequence[Any]) -> Iterator[Vector]:
    for group in groups:
        probe = x.copy()
        probe[group] += steps[group]
        yield probe


@attrs.frozen(slots=False)
class Differences:
    """The step for x[i] is relative[i] * max(|x[i]|, typical[i]), away from zero, within the limits."""

    central: bool = False
    relative: Vector | float = SQRT_EPS
    typical: Vector | float = 1.0
    limits: tuple[float, float] | None = None  # the shortest and the longest step
    bounds: tuple[Vector, Vector] | None = None
    backward: bool = False  # step towards zero instead
    is_for_single: bool = False

    @classmethod
    def from_options(cls, options: InForce, size: int, bounds: tuple[Vector, Vector] | None = None) -> "Differences":
        central = options["FiniteDifferenceType"] == "central"
        relative = options.get_or("FiniteDifferenceStepSize", CENTRAL_STEP if central else SQRT_EPS)
        shortest = options["DiffMinChange"]
        longest = options["DiffMaxChange"]
        if shortest > longest:
            raise ValueError(f"{options.solver}: DiffMinChange ({shortest:g}) exceeds DiffMaxChange ({longest:g}).")
        return cls(
            central,
            per_variable(relative, "FiniteDifferenceStepSize", size, options.solver),
            per_variable(options.get_or("TypicalX", 1.0), "TypicalX", size, options.solver),
            (shortest, longest) if shortest > 0 or longest < math.inf else None,
            bounds if bounds and (np.isfinite(bounds[0]).any() or np.isfinite(bounds[1]).any()) else None,
        )

    def for_single(self) -> "Differences":
        """With steps no shorter than those that suit a function in single precision."""
        least = SINGLE_EPS ** (1 / 3 if self.central else 1 / 2)
        relative = max(self.relative, least) if isinstance(self.relative, float) else np.maximum(self.relative, least)
        return attrs.evolve(self, relative=relative, is_for_single=True)

    def sizes(self, x: Vector) -> Vector:
        sizes = self.relative * np.maximum(np.abs(x), self.typical)
        return sizes if self.limits is None else sizes.clip(*self.limits)

    def forward_steps(self, x: Vector, reach: int = 1) -> Vector:
        """Steps that can be taken `reach` times inside the bounds: turned round, or else shortened."""
        steps = np.copysign(self.sizes(x), x + 0.0)  # adding 0.0 makes -0.0 positive
        if self.backward:
            steps = -steps
        if self.bounds is None:
            return steps
        below = (self.bounds[0] - x) / reach
        above = (self.bounds[1] - x) / reach
        # A fixed variable, or one outside its bounds, has no room to respect.
        free = (below < above) & (below <= 0) & (above >= 0)
        steps = np.where(free & ((steps < below) | (steps > above)), -steps, steps)
        widest = np.where(above >= -below, above, below) / 2  # half, so that rounding cannot cross the bound
        return np.where(free & ((steps < below) | (steps > above)), widest, steps)

    def derivative(self, evaluate: Evaluator, x: Vector, value: Any) -> Vector:
        """The gradient of a scalar, or the Jacobian of a vector: one column for each variable."""
        if self.central:
            return self._central(lambda steps: np.array(list(evaluate(_probes(x, steps)))).T, x, value)
        steps = self.forward_steps(x)
        # MATLAB's runs fit the nominal step as divisor, not (x + step) - x.
        slopes: Vector = (np.array(list(evaluate(_probes(x, steps)))) - value).T / steps
        return slopes

    def gradient(self, function: Callable[[Vector], float], x: Vector, value: float) -> Vector:
        """`derivative` for a scalar, to the last bit. Plain forward steps are quicker to work out in floats."""
        if self.central or self.limits or self.bounds or self.backward:
            return self.derivative(lambda points: map(function, points), x, value)
        probe = x.copy()
        slopes = []
        for index, (entry, (relative, typical)) in enumerate(zip(x.tolist(), self._scales, strict=False)):
            step = relative * (entry if abs(entry) > typical else -typical if entry < 0 else typical)
            probe[index] = entry + step
            slopes.append((function(probe) - value) / step if step else math.nan)
            probe[index] = entry
        return np.array(slopes)

    @functools.cached_property
    def _scales(self) -> Iterable[tuple[float, float]]:
        if isinstance(self.relative, float) and isinstance(self.typical, float):
            return itertools.repeat((self.relative, self.typical))
        return [(float(relative), float(typical)) for relative, typical in np.broadcast(self.relative, self.typical)]

    def sparse_derivative(self, evaluate: Evaluator, x: Vector, value: Vector, sparsity: Sparsity) -> AnyMatrix:
        """A sparse Jacobian, from one probe for each group of columns that share no row."""

        def changes(steps: Vector) -> Vector:
            probed = evaluate(_group_probes(x, steps, sparsity.groups))
            return sparsity.gather(each - value for each in probed)

        if self.central:
            return sparsity.matrix(self._central(changes, x, 0.0, sparsity.columns))
        steps = self.forward_steps(x)
        return sparsity.matrix(changes(steps) / steps[sparsity.columns])

    def _central(self, probe: Callable[[Vector], Vector], x: Vector, value: Any, columns: Any = slice(None)) -> Vector:
        steps = self.sizes(x)
        blocked = np.zeros(x.size, dtype=bool)
        if self.bounds is not None:
            blocked = (x - steps < self.bounds[0]) | (x + steps > self.bounds[1])
            steps = np.where(blocked, self.forward_steps(x, reach=2), steps)
        first = probe(steps)
        second = probe(np.where(blocked, 2 * steps, -steps))
        # Beside a bound, the one-sided formula of the same order.
        one_sided = 4 * first - second - 3 * (np.asarray(value)[:, None] if np.ndim(value) else value)
        slopes: Vector = np.where(blocked[columns], one_sided, first - second) / (2 * steps[columns])
        return slopes
