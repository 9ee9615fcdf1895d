"""Goal attainment, restated as an ordinary nonlinear program."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from ...algorithms.common.polyhedron import Polyhedron
from ...algorithms.constrained.program import Iterate
from ...arrays import AnyMatrix, Matrix, Vector, dense
from .program import NonlinearProgram, evaluation_of


@attrs.frozen
class Goals:
    """Each row asks for sign * (F[index] - goal) / weight <= γ; with weight 0, for F[index] <= goal."""

    indices: NDArray[np.intp]
    targets: Vector
    factors: Vector  # sign / weight
    soft: Vector  # 1 where γ enters, 0 for a hard goal

    @classmethod
    def of(cls, goal: Vector, weight: Vector, two_sided: int) -> "Goals":
        indices = np.concatenate([np.arange(goal.size), np.arange(two_sided)])
        signs = np.repeat([1.0, -1.0], [goal.size, two_sided])
        weights = weight[indices]
        return cls(indices, goal[indices], signs / np.where(weights == 0, 1, weights), (weights != 0) * 1.0)

    def gaps(self, values: Vector) -> Vector:
        gaps: Vector = self.factors * (values[self.indices] - self.targets)
        return gaps


class ObjectivesProgram(NonlinearProgram):
    """Several objectives, whose gradients are the rows of an iterate's `gradient`."""

    def scalar_value(self, returned: Vector) -> float:
        return float(returned.max())


def objectives_at(point: Iterate) -> Vector:
    """At an iterate of an ObjectivesProgram."""
    values: Vector = evaluation_of(point).values[0]
    return values


class GoalProgram:
    """Minimize γ over (x, γ), subject to the goals and the program's own constraints (Gembicki 1974)."""

    def __init__(self, inner: NonlinearProgram, goals: Goals) -> None:
        self._inner, self._goals = inner, goals
        region = inner.region
        self.region = Polyhedron(
            _widened(region.rows),
            region.limits,
            _widened(region.equal_rows),
            region.targets,
            np.append(region.lower, -math.inf),
            np.append(region.upper, math.inf),
        )

    @property
    def count(self) -> int:
        return self._inner.count

    def start(self, first: Iterate) -> Iterate:
        lifted = self._lifted(first, 0.0)
        self._lift_slopes(lifted)
        return lifted

    def evaluate(self, x: Vector) -> Iterate:
        return self._lifted(self._inner.evaluate(x[:-1]), float(x[-1]))

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        at.original.evaluation = self._inner.sample(at.original.x)  # MATLAB's counts include this second call
        self._inner.differentiate(at.original)
        self._lift_slopes(at)

    def ranking(self, point: Iterate) -> tuple[float, float]:
        """The violation of the hard constraints, then the worst weighted gap."""
        gaps = self._goals.gaps(objectives_at(point.original))
        soft = self._goals.soft > 0
        return max(point.original.violation, gaps[~soft].max(initial=1e-12)), gaps[soft].max()

    def _lifted(self, inner: Iterate, factor: float) -> Iterate:
        goals = self._goals.gaps(objectives_at(inner)) - factor * self._goals.soft
        c = np.concatenate([inner.c, goals])
        return Iterate(np.append(inner.x, factor), factor, c, inner.h, self.region.bound_rows, inner=inner)

    def _lift_slopes(self, at: Iterate) -> None:
        inner, goals = at.original, self._goals
        if not self._inner.objective.supplied:
            self._inner.sample(inner.x)  # MATLAB differences γ like any variable, and counts the call
        rows = np.column_stack([goals.factors[:, None] * inner.gradient[goals.indices], -goals.soft])
        at.gradient = np.append(np.zeros(inner.x.size), 1)
        at.c_jacobian = np.vstack([_widened(inner.c_jacobian), rows])
        at.h_jacobian = _widened(inner.h_jacobian)


def _widened(rows: AnyMatrix) -> Matrix:
    return np.pad(dense(rows), ((0, 0), (0, 1)))
