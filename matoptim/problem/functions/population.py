"""Evaluating a whole population: one by one, on workers, or in one vectorized call."""

import numpy as np

from ...algorithms.genetic.population import Population, population_of
from ...arrays import Data, Matrix, Vector, is_empty
from ..data import real_array, real_numbers
from ..memory import require_dense_fits
from ..task import ConstrainedTask
from .batches import Batches
from .vector_function import VectorFunction


def read_variable_count(nvars: Data, solver: str) -> int:
    if is_empty(nvars):
        raise ValueError(f"{solver}: nvars is missing. Give the number of variables after fun.")
    entries = real_numbers(nvars, "nvars", solver)
    if len(entries) != 1 or entries[0] < 1 or not entries[0].is_integer():
        raise ValueError(f"{solver}: nvars must be the number of variables, a whole number >= 1; got {nvars!r}.")
    count = int(entries[0])
    require_dense_fits(solver, "even the least population", count, "fewer variables", rows=2, copies=12)
    return count


def read_rows(value: Data, name: str, width: int, most: int, solver: str) -> Matrix:
    """Points that the user gave, one in each row."""
    if is_empty(value):
        return np.zeros((0, width))
    rows = real_array(value, name, solver)
    rows = rows.reshape(-1, 1) if width == 1 and rows.ndim < 2 else np.atleast_2d(rows)
    if rows.ndim != 2 or rows.shape[1] != width or len(rows) > most:
        raise ValueError(
            f"{solver}: {name} must have a column for each of the {width} variables, and at most {most} rows; "
            f"it has shape {rows.shape}."
        )
    return rows


class PopulationFitness:
    def __init__(self, task: ConstrainedTask) -> None:
        self._region = task.region
        self.batches = Batches(task.fun, task.nonlcon, task.shape, task.options, task.arguments)
        self.batches.objective.given_points = 0  # every point is the solver's choice

    @property
    def count(self) -> int:
        return self.batches.count

    def values(self, genes: Matrix) -> Vector:
        return np.fromiter(self.batches.values(genes), np.float64, len(genes))

    def objectives(self, genes: Matrix) -> Matrix:
        return self.values(genes)[:, None]

    def evaluate(self, genes: Matrix) -> Population:
        return self.with_values(genes, self.objectives(genes))

    def with_values(self, genes: Matrix, values: Matrix) -> Population:
        constraints = self.batches.constraints
        rows = np.zeros((len(genes), 0))
        split = 0
        if constraints:
            rows = np.array(list(self.batches.constraint_values(genes)))
            split = constraints.sizes[0]
        return population_of(genes, values, rows[:, :split], rows[:, split:], self._region)


class SeveralObjectives(PopulationFitness):
    def __init__(self, task: ConstrainedTask) -> None:
        super().__init__(task)
        self._is_vectorized = task.options["UseVectorized"]
        self._function = VectorFunction(task.fun, self.batches.objective.shape, task.options, task.arguments)

    @property
    def count(self) -> int:
        return self._function.count

    def objectives(self, genes: Matrix) -> Matrix:
        function = self._function
        if not self._is_vectorized:
            return np.array(list(function.values(genes)))
        values = function.array(function.call(genes))
        function.count += len(genes) - 1
        if values.ndim != 2 or len(values) != len(genes):
            raise ValueError(
                f"gamultiobj: UseVectorized is on, so fun must return a row for each of the {len(genes)} points; "
                f"it returned shape {values.shape}."
            )
        return values
