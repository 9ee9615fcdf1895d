"""From the names of ga's operators, or the user's own functions, to what the generational loop calls."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ...algorithms.genetic import creation, crossover, mutation, selection
from ...algorithms.genetic.population import Generation, Habitat
from ...algorithms.stochastic.stream import Stream
from ...arrays import Indices, Matrix, Vector, is_empty
from ...options.container import parse_value
from ...options.kinds import FINITE
from ...options.resolve import InForce
from ...problem.context import as_caller
from ...problem.data import real_vector
from ...problem.functions.population import read_rows
from ...problem.functions.user_function import bind
from ...reporting.struct import OptimValues
from .stochastic import named_operator

_READY: dict[str, Callable[..., Any]] = {
    "gacreationuniform": creation.uniform_population,
    "gacreationuniformint": creation.uniform_population,
    "gacreationlinearfeasible": creation.feasible_population,
    "gacreationsobol": creation.sobol_population,
    "fitscalingrank": selection.by_rank,
    "fitscalingprop": selection.in_proportion,
    "fitscalingtop": selection.top_share,
    "fitscalingshiftlinear": selection.shifted_linearly,
    "selectionstochunif": selection.stochastic_universal,
    "selectionremainder": selection.remainder,
    "selectionuniform": selection.at_random,
    "selectionroulette": selection.roulette,
    "selectiontournament": selection.tournament,
    "crossoverscattered": crossover.scattered,
    "crossoversinglepoint": crossover.single_point,
    "crossovertwopoint": crossover.two_point,
    "crossoverintermediate": crossover.intermediate,
    "crossoverheuristic": crossover.heuristic,
    "crossoverarithmetic": crossover.arithmetic,
    "crossoverlaplace": crossover.laplace,
    "mutationgaussian": mutation.gaussian,
    "mutationuniform": mutation.resampled,
    "mutationadaptfeasible": mutation.adaptive,
    "mutationpower": mutation.power,
    "mutationpositivebasis": mutation.along_axes,
}
OPERATOR_OPTIONS = "CreationFcn", "CrossoverFcn", "SelectionFcn", "MutationFcn"


def default_operators(habitat: Habitat, *, has_several_objectives: bool, is_nonlinear: bool) -> dict[str, Any]:
    region = habitat.region
    binary_tournament = "selectiontournament", 2
    names: tuple[Any, ...]
    if habitat.is_binary:
        names = "gacreationuniform", "crossoverscattered", "selectionstochunif", "mutationuniform"
    elif habitat.integer.any():
        names = "gacreationuniformint", "crossoverlaplace", binary_tournament, "mutationpower"
    else:
        is_free = not (region.is_bounded or region.has_rows or is_nonlinear or has_several_objectives)
        names = (
            "gacreationlinearfeasible" if region.has_rows else "gacreationuniform",
            "crossoverintermediate" if region.has_rows or has_several_objectives else "crossoverscattered",
            "selectionstochunif",
            "mutationgaussian" if is_free else "mutationadaptfeasible",
        )
    defaults = dict(zip(OPERATOR_OPTIONS, names, strict=True))
    return defaults | {"SelectionFcn": binary_tournament} if has_several_objectives else defaults


@attrs.frozen
class Operators:
    """The user's functions have MATLAB's arguments, and count parents from 1."""

    options: InForce
    fun: Any
    state: Callable[[Generation], OptimValues]

    def chosen(self, key: str) -> Callable[..., Any]:
        operator, arguments = named_operator(self.options.get_or(key, "fitscalingrank"))
        if callable(operator):
            wrappers: dict[str, Callable[..., Any]] = {
                "CreationFcn": self._create,
                "FitnessScalingFcn": self._scale,
                "SelectionFcn": self._select,
                "CrossoverFcn": self._cross,
                "MutationFcn": self._mutate,
            }
            return functools.partial(wrappers[key], as_caller(bind(operator, arguments, key, self.options.solver)))
        if operator not in _READY:
            raise ValueError(f"{self.options.solver}: {key} {operator!r} is for another solver.")
        ready = _READY[operator]
        names = [p.name for p in inspect.signature(ready).parameters.values() if p.default is not p.empty]
        if len(arguments) > len(names):
            raise ValueError(
                f"{self.options.solver}: {key} {operator!r} takes {' and '.join(names) or 'no arguments'}."
            )
        named = {
            name: parse_value(FINITE, f"{key}'s {name}", value, self.options.solver)
            for name, value in zip(names, arguments, strict=False)
            if not is_empty(value)
        }
        if ready is mutation.gaussian:
            named["generations"] = max(1, self.options["MaxGenerations"])
        return functools.partial(ready, **named)

    def _rows(self, returned: Any, key: str, least: int, most: int) -> Matrix:
        rows = read_rows(returned, f"{key}'s result", self.options.size, most, self.options.solver)
        if len(rows) < least:
            raise ValueError(f"{self.options.solver}: {key} must return {most} rows; it returned {len(rows)}.")
        return rows[len(rows) - least :]

    def _create(self, function: Callable[..., Any], habitat: Habitat, count: int) -> Matrix:
        returned = function(self.options.size, self.fun, self.options.as_optimoptions())
        return self._rows(returned, "CreationFcn", count, self.options["PopulationSize"])

    def _scale(self, function: Callable[..., Any], scores: Vector, count: int) -> Vector:
        expectation = real_vector(function(scores.copy(), count), "FitnessScalingFcn's result", "ga")
        if expectation.size != scores.size or expectation.min() < 0 or not expectation.any():
            raise ValueError(f"ga: FitnessScalingFcn must return {scores.size} numbers >= 0, not all zero.")
        return expectation

    def _select(self, function: Callable[..., Any], expectation: Vector, count: int, _: Stream) -> Indices:
        solver = self.options.solver
        returned = function(expectation.copy(), count, self.options.as_optimoptions())
        parents = real_vector(returned, "SelectionFcn's result", solver)
        if parents.size != count or not np.isin(parents, np.arange(1, expectation.size + 1)).all():
            raise ValueError(f"{solver}: SelectionFcn must return {count} row numbers from 1 to {expectation.size}.")
        return parents.astype(np.intp) - 1

    def _cross(self, function: Callable[..., Any], parents: Indices, now: Generation, _: Habitat) -> Matrix:
        state = self.state(now)
        returned = function(
            parents + 1, self.options.as_optimoptions(), self.options.size, self.fun, state.Score, state.Population
        )
        return self._rows(returned, "CrossoverFcn", parents.size // 2, parents.size // 2)

    def _mutate(self, function: Callable[..., Any], parents: Indices, now: Generation, _: Habitat) -> Matrix:
        state = self.state(now)
        returned = function(
            parents + 1,
            self.options.as_optimoptions(),
            self.options.size,
            self.fun,
            state,
            state.Score,
            state.Population,
        )
        return self._rows(returned, "MutationFcn", parents.size, parents.size)
