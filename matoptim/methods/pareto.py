"""gamultiobj."""

from collections.abc import Callable

import numpy as np

from ..algorithms.genetic.pareto import ParetoGeneration, ParetoSettings, crowding_distances, evolve_front, pareto_ranks
from ..algorithms.genetic.population import Population
from ..arrays import Mask, Matrix, Vector, all_finite, empty
from ..options.resolve import InForce
from ..problem.context import as_caller
from ..problem.data import real_vector
from ..problem.functions.population import SeveralObjectives
from ..problem.task import ConstrainedTask
from ..random_numbers import RandomState
from ..reporting.report import Style
from ..reporting.result import Result
from ..structs import Struct, record
from .common.constrained import NotStarted
from .common.genetic import GeneticRun, genetic_table
from .common.stochastic import Hybrid, named_operator, stochastic_exits

_TABLE = genetic_table(
    "\n                              Average            Average\n"
    "Generation   Func-count    Pareto distance    Pareto spread",
    "{iteration:5d}{evaluations:14d}{average_distance:18.6g}{spread:18.6g}",
)
_FIELDS = {
    "Score": "population.values",
    "Rank": "ranks",
    "Distance": "distances",
    "AverageDistance": "average_distance",
    "Spread": "spread",
}
_STYLE: Style[ParetoGeneration] = Style(
    stochastic_exits("gamultiobj", "generations", "MaxGenerations", "MaxStallGenerations"), _TABLE, _FIELDS
)


@record
class ParetoOutput(Struct):
    problemtype: str
    rngstate: RandomState
    generations: int
    funccount: int
    message: str
    maxconstraint: float | None
    averagedistance: float | None
    spread: float | None


@record
class ParetoResult(Result[Matrix, Matrix, int, ParetoOutput]):
    x: Matrix
    fval: Matrix
    exitflag: int
    output: ParetoOutput
    population: Matrix
    scores: Matrix


def _crowding(options: InForce) -> Callable[[Population], Vector]:
    measure, arguments = named_operator(options["DistanceMeasureFcn"])
    if callable(measure):
        function = as_caller(measure)

        def users(rank: Population) -> Vector:
            returned = function(rank.genes.copy(), rank.values.copy(), options.as_optimoptions(), *arguments)
            distances = real_vector(returned, "DistanceMeasureFcn's result", "gamultiobj", infinite=True)
            if distances.size != len(rank):
                raise ValueError(f"gamultiobj: DistanceMeasureFcn must return {len(rank)} distances, one for each row.")
            return distances

        return users
    if arguments not in ((), ("phenotype",), ("genotype",)):
        raise ValueError("gamultiobj: DistanceMeasureFcn 'distancecrowding' takes 'phenotype' or 'genotype'.")
    return lambda rank: crowding_distances(rank.genes if arguments == ("genotype",) else rank.values)


def _polished(front: Population, run: GeneticRun[ParetoGeneration], hybrid: Hybrid, tolerance: float) -> Population:
    """Push each point onto the true front, with its own values as the goals."""
    extents = np.ptp(front.values, axis=0)
    weights = np.where(extents > 0, extents, 1)
    moved = np.array([hybrid.solve(x, goal, weights).x for x, goal in zip(front.genes, front.values, strict=True)])
    candidates = run.fitness.evaluate(moved)
    is_better = (candidates.violations <= tolerance) & (candidates.values.sum(axis=1) < front.values.sum(axis=1))
    both = front.joined(candidates)[np.arange(len(front)) + len(front) * is_better]
    return both[np.flatnonzero(pareto_ranks(both, tolerance) == 1)]


def search_for_front(task: ConstrainedTask, integer: Mask) -> ParetoResult:
    options = task.options
    run = GeneticRun(task, integer, SeveralObjectives(task), _STYLE)
    hybrid = Hybrid(task, allowed=("fgoalattain",))
    settings = ParetoSettings(options["ParetoFraction"], _crowding(options))
    if obstacle := run.obstacle():
        exitflag, message = run.report.finish(obstacle, NotStarted.at(task))
        output = ParetoOutput(run.problem_type, run.state, 0, 0, message, None, None, None)
        return ParetoResult(empty(), empty(), exitflag, output, empty(), empty())

    stop, last = evolve_front(run.breeder, run.first_population(), settings, run.report.observer)
    exitflag, message = run.report.finish(run.judged(stop, last), last)
    front = last.front
    if hybrid.name and exitflag >= 0 and all_finite(front.values):
        front = _polished(front, run, hybrid, options["ConstraintTolerance"])
    output = ParetoOutput(
        problemtype=run.problem_type,
        rngstate=run.state,
        generations=last.iteration,
        funccount=run.fitness.count + hybrid.count,
        message=message,
        maxconstraint=None if run.problem_type == "unconstrained" else float(front.violations.max()),
        averagedistance=last.average_distance,
        spread=last.spread,
    )
    return ParetoResult(front.genes, front.values, exitflag, output, last.population.genes, last.population.values)
