"""Semi-infinite programming, restated as an ordinary nonlinear program on grids."""

import math
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from ...algorithms.constrained.program import Iterate
from ...arrays import AnyMatrix, Vector, dense
from ...options.resolve import InForce
from ..data import Shape
from ..functions.user_function import bind
from .nonlinear import NonlinearConstraints
from .program import Evaluation, NonlinearProgram, evaluation_of

MOST_SAMPLE_SLOPES = 10**6  # samples times variables; beyond this the grids are not refined


class SampledConstraints(NonlinearConstraints):
    """seminfcon(x, S) returns (c, ceq, K1, ..., S). The samples of each K follow c as inequalities."""

    def __init__(self, seminfcon: Any, count: int, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        self._steps = np.full((count, 2), math.nan)  # NaN asks the function to choose them
        self.grids: list[tuple[int, ...]] = []
        function = bind(seminfcon, arguments, "seminfcon", options.solver)
        steps = self._steps
        super().__init__(lambda x: function(x, steps.copy()), shape, options, (), "seminfcon")

    def halve_steps(self) -> None:
        """Ask for grids twice as fine. The next call shows what the function makes of that."""
        self._steps /= 2
        self.grids = []
        self.sizes = (-1, -1)

    def pair(self, returned: Any) -> tuple[Vector, Vector]:
        count = len(self._steps)
        reason = f"ntheta is {count}, so seminfcon must return (c, ceq, K1, ..., S) with {count} arrays K"
        c, ceq, *sampled, steps = self.outputs(returned, count + 3, reason)[: count + 3]
        samples = [np.squeeze(self.numbers(each, "numbers for K")) for each in sampled]
        if not self.grids:
            self.grids = [each.shape for each in samples]
            chosen = self.numbers(steps, "numbers for S")
            if chosen.size not in (count, 2 * count):
                raise ValueError(
                    f"fseminf: seminfcon must return S of shape {(count, 2)}; it has shape {chosen.shape}."
                )
            self._steps[:] = 0
            self._steps[:, : chosen.size // count] = chosen.reshape(count, -1)
        parts = [self.vector(c, "numbers for c").ravel(order="F"), *(each.ravel() for each in samples)]
        return np.concatenate(parts), self.vector(ceq, "numbers for ceq")


def _at_peaks(samples: Vector, quantity: Vector) -> Vector:
    """`quantity` on the grid, but at each peak of `samples` interpolated to the top of its parabola.

    With the samples themselves that gives the heights of the peaks, and with their gradients, the heights' own.
    """
    result = quantity.copy()
    for axis in range(samples.ndim):
        k, q, out = (np.moveaxis(array, axis, 0) for array in (samples, quantity, result))
        left = k[:-2]
        middle = k[1:-1]
        right = k[2:]
        offsets = np.where((middle > left) & (middle >= right), (left - right) / (2 * (left - 2 * middle + right)), 0)
        offsets = offsets.reshape(offsets.shape + (1,) * (quantity.ndim - samples.ndim))
        out[1:-1] += offsets * (q[2:] - q[:-2]) / 2 + offsets**2 * (q[2:] - 2 * q[1:-1] + q[:-2]) / 2
    return result


class SemiInfiniteProgram(NonlinearProgram):
    """Every sample is a constraint, and a sample at a peak stands for the peak between its neighbours."""

    constraints: SampledConstraints

    def assemble(self, x: Vector, evaluation: Evaluation) -> Iterate:
        point = super().assemble(x, evaluation)
        return attrs.evolve(point, c=self._interpolated(point, point.c))

    def attach(self, at: Iterate, derivatives: list[AnyMatrix]) -> None:
        super().attach(at, derivatives)
        at.c_jacobian = self._interpolated(at, dense(at.c_jacobian))

    def on_finer_grids(self, x: Vector) -> Iterate | None:
        """The values at x after halving the sampling steps; None if that adds no samples, or too many."""
        count = self.sample_count
        if count * x.size > MOST_SAMPLE_SLOPES:
            return None
        self.constraints.halve_steps()
        point = self.evaluate(x)
        return point if self.sample_count > count and point.is_defined else None

    def peaks_only(self, at: Iterate) -> Iterate:
        """The point as its QP should see it: with every sample but the peaks far from active."""
        import scipy.ndimage

        sampled = evaluation_of(at).values[1][: self.constraints.sizes[0]]
        c = at.c.copy()
        for grid, part in self._parts_by_grid():
            samples = sampled[part].reshape(grid or 1)
            below_peak = (samples < scipy.ndimage.maximum_filter(samples, 3, mode="nearest")).ravel()
            c[part][below_peak] = -1e6 * (1 + np.abs(samples).max())
        return attrs.evolve(at, c=c)

    def _parts_by_grid(self) -> Iterator[tuple[tuple[int, ...], slice]]:
        """Each grid's shape, and where its samples are, counted from the end of the inequalities."""
        first = -self.sample_count
        for grid in self.constraints.grids:
            end = first + math.prod(grid)
            yield grid, slice(first, end or None)
            first = end

    @property
    def sample_count(self) -> int:
        return sum(map(math.prod, self.constraints.grids))

    def _interpolated(self, at: Iterate, rows: Vector) -> Vector:
        sampled = evaluation_of(at).values[1][: self.constraints.sizes[0]]
        parts = [rows[: len(rows) - self.sample_count]]
        for grid, part in self._parts_by_grid():
            peaks = _at_peaks(sampled[part].reshape(grid), rows[part].reshape(grid + rows.shape[1:]))
            parts.append(peaks.reshape(rows[part].shape))
        return np.concatenate(parts)
