"""Setting up a genetic run: what ga and gamultiobj share."""

import math
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import attrs
import numpy as np

from ...algorithms.common.progress import Stop
from ...algorithms.genetic.evolve import Breeder, GeneticSettings
from ...algorithms.genetic.population import Generation, Habitat, Population
from ...algorithms.programs.active_set_qp import nearest_point
from ...algorithms.stochastic.patience import sampling_box
from ...algorithms.stochastic.stream import STREAM
from ...arrays import Data, Mask, Vector, is_empty
from ...notices import warn
from ...options.resolve import InForce, resolve
from ...problem.constraints.linear import read_integers, read_polyhedron
from ...problem.data import Shape
from ...problem.functions.population import PopulationFitness, read_rows, read_variable_count
from ...problem.memory import require_dense_fits
from ...problem.task import ConstrainedTask
from ...random_numbers import rng
from ...reporting.callbacks import Fields, optim_values
from ...reporting.global_callbacks import GeneticCallbacks
from ...reporting.report import Report, Style
from ...reporting.tables import Table
from .constrained import problem_type
from .genetic_operators import OPERATOR_OPTIONS, Operators, default_operators
from .stochastic import named_operator, patience, require_ordered_bounds, true_stop

_Generation = TypeVar("_Generation", bound=Generation)
RANGE = 10.0  # of the first population, either side of zero, where there are no bounds
INTEGER_RANGE = 1e4


def _habitat(task: ConstrainedTask, integer: Mask) -> Habitat:
    options, region, solver = task.options, task.region, task.options.solver
    is_plain = options["PopulationType"] == "doubleVector"
    if not is_plain and (integer.any() or region.is_bounded or region.has_rows or not is_empty(task.nonlcon)):
        raise ValueError(
            f"{solver}: PopulationType {options['PopulationType']!r} takes no bounds, constraints or intcon."
        )
    if options["PopulationType"] == "custom":
        for key in ("CreationFcn", "CrossoverFcn", "MutationFcn"):
            if not callable(named_operator(options[key])[0]):
                raise ValueError(f"{solver}: PopulationType 'custom' needs your own {key}.")
    reach = np.where(integer, INTEGER_RANGE, RANGE)
    low, high = sampling_box(region, -reach, reach)
    given = options["InitialPopulationRange"]
    if given is not None:
        if given.shape not in ((2,), (2, 1), (2, options.size)) or np.any(given[0] > given[1]):
            raise ValueError(
                f"{solver}: InitialPopulationRange must have a row of low ends above a row of high ends, "
                f"with 1 or {options.size} columns; it is {given.tolist()}."
            )
        low, high = (region.clip(np.full(options.size, end)) for end in given)
    return Habitat(region, low, high, integer, STREAM, options["PopulationType"] == "bitstring")


def _default_size(habitat: Habitat) -> int:
    size = habitat.low.size
    if habitat.integer.any():
        return min(max(10 * size, 40), 100)
    return 50 if size <= 5 else 200


class GeneticRun(Generic[_Generation]):
    def __init__(
        self, task: ConstrainedTask, integer: Mask, fitness: PopulationFitness, style: Style[_Generation]
    ) -> None:
        self._task = task
        self.fitness = fitness
        self.habitat = _habitat(task, integer)
        self.state = rng()
        self._started = time.monotonic()
        self._bests: dict[int, float] = {}
        options = task.options
        size = options.get_or("PopulationSize", _default_size(self.habitat))
        has_several = options.solver == "gamultiobj"
        width = max(options.size, 2 * size) if has_several else options.size  # ranking compares all pairs
        require_dense_fits(options.solver, "the population", width, "a smaller PopulationSize", rows=size, copies=12)
        self._defaults = default_operators(
            self.habitat, has_several_objectives=has_several, is_nonlinear=not is_empty(task.nonlcon)
        )
        self._defaults["PopulationSize"] = size
        self._fields: Fields[Any] = {**self._common_fields(), **style.fields}
        self.report = Report(
            attrs.evolve(style, fields=self._fields), options, task.shape, task.arguments, GeneticCallbacks
        )
        self.breeder = Breeder(fitness, self.habitat, self.report.following_options(self._settings))

    @property
    def problem_type(self) -> str:
        if self.habitat.integer.any():
            return "integerconstraints"
        return problem_type(self._task.region, is_nonlinear=not is_empty(self._task.nonlcon))

    def obstacle(self) -> Stop | None:
        """Why no population can be made."""
        region = self._task.region
        if region.is_inconsistent or (region.has_rows and nearest_point(region, self.habitat.low) is None):
            return Stop.INFEASIBLE
        return None

    def first_population(self) -> Population:
        options, solver = self._task.options, self._task.options.solver
        size = options["PopulationSize"]
        given = read_rows(options["InitialPopulationMatrix"], "InitialPopulationMatrix", options.size, size, solver)
        known = options.get_or("InitialScoresMatrix", np.zeros((0, 1)))
        known = known.reshape(-1, 1) if solver == "ga" else np.atleast_2d(known)
        if len(known) > len(given):
            raise ValueError(
                f"{solver}: InitialScoresMatrix has {len(known)} rows, but InitialPopulationMatrix only {len(given)}."
            )
        genes = self.habitat.repaired(given)
        if not np.array_equal(genes[: len(known)], given[: len(known)]):
            warn(
                f"{solver}: ignoring InitialScoresMatrix, because infeasible rows of InitialPopulationMatrix were "
                "moved."
            )
            known = known[:0]
        if len(given) < size:
            genes = np.concatenate(
                [genes, self._operators(options).chosen("CreationFcn")(self.habitat, size - len(given))]
            )
        if self.report.prints_table:
            self._print_operators()
        values = [known] if len(known) else []
        if len(known) < size:
            values.append(self.fitness.objectives(genes[len(known) :]))
        return self.fitness.with_values(genes, np.concatenate(values))

    def judged(self, stop: Stop, last: Generation) -> Stop:
        """An infeasible end is a failure, whatever ended the run."""
        if stop is not Stop.INTERRUPTED and last.violation > self._task.options["ConstraintTolerance"]:
            return Stop.INFEASIBLE
        return true_stop(stop, last.value)

    def _operators(self, options: InForce) -> Operators:
        return Operators(options, self._task.fun, lambda now: optim_values(self._fields, now))

    def _settings(self, options: InForce) -> GeneticSettings:
        for key, value in self._defaults.items():
            options[key] = options.get_or(key, value)
        size = self._defaults["PopulationSize"]
        if options["PopulationSize"] != size:
            warn(f"{options.solver}: ignoring the change of PopulationSize during the run.")
        elite = options.get_or("EliteCount", math.ceil(0.05 * size))
        if elite >= size:
            raise ValueError(f"{options.solver}: EliteCount ({elite}) must be less than PopulationSize ({size}).")
        operators = self._operators(options)
        return GeneticSettings(
            scale=operators.chosen("FitnessScalingFcn"),
            select=operators.chosen("SelectionFcn"),
            cross=operators.chosen("CrossoverFcn"),
            mutate=operators.chosen("MutationFcn"),
            elite=elite,
            crossover_fraction=options["CrossoverFraction"],
            constraint_tolerance=options["ConstraintTolerance"],
            patience=patience(options, self._started),
            weighs_recent_changes=options["StallTest"] == "geometricWeighted",
        )

    def _best_so_far(self, now: Generation) -> Vector:
        if now.iteration:
            self._bests[now.iteration] = now.best_score
        return np.array(list(self._bests.values()))

    def _common_fields(self) -> Fields[Generation]:
        return {
            "Generation": "iteration",
            "StartTime": lambda _: self._started,
            "StopFlag": lambda _: "",
            "LastImprovement": lambda now: now.iteration - now.stalled,
            "Best": self._best_so_far,
            "FunEval": "evaluations",
            "Expectation": lambda now: np.zeros(0) if now.expectation is None else now.expectation,
            "Selection": lambda now: np.zeros(0, dtype=np.intp) if now.parents is None else now.parents + 1,
            "Population": "population.genes",
            "Score": "scores",
            "bestx": "x",
            "maxconstraint": "violation",
        }

    def _print_operators(self) -> None:
        options = self._task.options
        kind = "Multi-objective" if options.solver == "gamultiobj" else "Single objective"
        print(f"\n{kind} optimization:\n{options.size} Variables\n\nOptions:")
        for key in OPERATOR_OPTIONS:
            operator = named_operator(options[key])[0]
            print(f"{key + ':':<19}@{getattr(operator, '__name__', operator)}")


def genetic_table(header: str, row: str) -> Callable[[Generation], Table | None]:
    """It has no row for the first population."""
    table = Table(header, row, repeats_header=lambda generation: generation % 30 == 1)
    return lambda now: table if now.iteration else None


def genetic_task(
    solver: str,
    fun: Any,
    nvars: Data,
    linear: tuple[Data, ...],
    nonlcon: Any,
    intcon: Any,
    given: Any,
    arguments: tuple[Any, ...],
) -> tuple[ConstrainedTask, Mask]:
    size = read_variable_count(nvars, solver)
    options = resolve(solver, given, size)
    region = read_polyhedron(solver, size, *linear).as_dense()
    require_ordered_bounds(region, solver)
    integer = read_integers(intcon, size, solver)
    if integer.any() and options["HybridFcn"] is not None:
        warn(f"{solver}: ignoring HybridFcn, because no local solver takes integer variables.")
        options["HybridFcn"] = None
    whole = attrs.evolve(
        region,
        lower=np.where(integer, np.ceil(region.lower), region.lower),
        upper=np.where(integer, np.floor(region.upper), region.upper),
    )
    return ConstrainedTask(fun, np.zeros(size), Shape((size,)), options, arguments, whole, nonlcon), integer
