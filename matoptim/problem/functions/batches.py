"""Evaluating many points: one by one, on workers, or all in one vectorized call."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...arrays import Matrix, Vector, is_empty
from ...options.resolve import InForce
from ..constraints.nonlinear import NonlinearConstraints
from ..data import Shape
from .objective import Objective


class _Stacked(Shape):
    """Points in rows; in columns if x0 is a column."""

    def __init__(self, shape: Shape, solver: str) -> None:
        super().__init__(shape.dimensions)
        if max(shape.dimensions, default=1) != shape.size:
            raise ValueError(f"{solver}: UseVectorized needs a vector x0; it has shape {shape.dimensions}.")
        self.in_columns = len(shape.dimensions) == 2 and shape.dimensions[0] > 1
        self.restore = lambda points: np.array(points).T.copy() if self.in_columns else np.array(points)


class Batches:
    def __init__(self, fun: Any, nonlcon: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...]) -> None:
        if options["UseParallel"] and options["UseVectorized"]:
            raise ValueError(f"{options.solver}: UseParallel and UseVectorized exclude each other. Set one of them.")
        self._stacked = _Stacked(shape, options.solver) if options["UseVectorized"] else None
        shape = self._stacked or shape
        self.objective = Objective(fun, shape, options, arguments)
        self.constraints = None if is_empty(nonlcon) else NonlinearConstraints(nonlcon, shape, options, arguments)

    @property
    def count(self) -> int:
        return self.objective.count

    def value(self, x: Vector) -> float:
        return next(iter(self.values([x]))) if self._stacked else self.objective.value(x)

    def values(self, points: Sequence[Vector] | Matrix) -> Iterable[float]:
        objective = self.objective
        if not self._stacked:
            return objective.values(points)
        returned = objective.call(points)
        objective.count += len(points) - 1
        values = objective.numbers(returned[0] if isinstance(returned, tuple) else returned, "numbers")
        if values.size != len(points):
            raise ValueError(
                f"{objective.solver}: UseVectorized is on, so fun must return one value for each of the "
                f"{len(points)} points; it returned shape {values.shape}."
            )
        listed: list[float] = values.ravel().tolist()
        return listed

    def samples(self, points: Sequence[Vector] | Matrix) -> Iterable[tuple[float, Vector]]:
        return zip(self.values(points), self.constraint_values(points), strict=True)

    def constraint_values(self, points: Sequence[Vector] | Matrix) -> Iterable[Vector]:
        constraints = self.constraints
        assert constraints is not None
        if not self._stacked:
            return constraints.values(points)
        c, ceq = (self._per_point(each, len(points)) for each in constraints.pair(constraints.call(points)))
        return map(constraints.join, c, ceq)

    def _per_point(self, values: Vector, count: int) -> Matrix:
        in_columns = self._stacked is not None and self._stacked.in_columns
        rows = values.T if in_columns else values
        if rows.size and count > 1 and (rows.ndim == 0 or len(rows) != count):
            raise ValueError(
                f"{self.objective.solver}: UseVectorized is on, so nonlcon must return a "
                f"{'column' if in_columns else 'row'} for each of the {count} points; it returned shape {values.shape}."
            )
        return rows.reshape(count, rows.size // count)
