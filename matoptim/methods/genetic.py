"""ga."""

import functools

import numpy as np

from ..algorithms.common.progress import Stop
from ..algorithms.genetic.evolve import evolve
from ..algorithms.genetic.lagrangian import evolve_with_multipliers
from ..algorithms.genetic.population import penalized
from ..arrays import Mask, Matrix, Vector, empty, is_empty
from ..problem.functions.population import PopulationFitness
from ..problem.task import ConstrainedTask
from ..random_numbers import RandomState
from ..reporting.report import Style
from ..reporting.result import Result
from ..structs import Struct, record
from .common.constrained import NotStarted
from .common.genetic import GeneticRun, genetic_table
from .common.stochastic import Hybrid, stochastic_exits

_ROW = "{iteration:5d}{evaluations:17d}{best_score:16.4g}{mean_score:16.4g}{stalled:9d}"
_TOP = "\n                                  Best           Mean      Stall\n"
_TABLE = genetic_table(_TOP + "Generation      Func-count        f(x)           f(x)    Generations", _ROW)
_PENALTY_TABLE = genetic_table(_TOP + "Generation      Func-count     Penalty        Penalty    Generations", _ROW)
_LAGRANGIAN_TABLE = genetic_table(
    "\n                              Best       Max        Stall\n"
    "Generation  Func-count        f(x)     Constraint  Generations",
    "{iteration:5d}{evaluations:14d}{value:14.6g}{violation:13.4g}{stalled:7d}",
)
_EXITS = stochastic_exits("ga", "generations", "MaxGenerations", "MaxStallGenerations")


@record
class GaOutput(Struct):
    problemtype: str
    rngstate: RandomState
    generations: int
    funccount: int
    message: str
    maxconstraint: float | None
    hybridflag: int | None


@record
class GaResult(Result[Vector, float, int, GaOutput]):
    x: Vector
    fval: float
    exitflag: int
    output: GaOutput
    population: Matrix
    scores: Vector


def search_by_evolution(task: ConstrainedTask, integer: Mask) -> GaResult:
    options = task.options
    is_penalized = bool(integer.any()) or not is_empty(task.nonlcon)
    by_multipliers = is_penalized and not integer.any() and options["NonlinearConstraintAlgorithm"] == "auglag"
    table = _LAGRANGIAN_TABLE if by_multipliers else _PENALTY_TABLE if is_penalized else _TABLE
    run = GeneticRun(task, integer, PopulationFitness(task), Style(_EXITS, table))
    hybrid = Hybrid(task)
    if obstacle := run.obstacle():
        exitflag, message = run.report.finish(obstacle, NotStarted.at(task))
        output = GaOutput(run.problem_type, run.state, 0, 0, message, None, None)
        return GaResult(empty(), empty(), exitflag, output, empty(), empty())

    first = run.first_population()
    if by_multipliers:
        stop, last = evolve_with_multipliers(
            run.breeder, first, options["InitialPenalty"], options["PenaltyFactor"], run.report.observer
        )
    else:
        score = functools.partial(penalized, tolerance=options["ConstraintTolerance"])
        stop, last = evolve(run.breeder, first, score, run.report.observer)
    if stop in (Stop.SMALL_CHANGE, Stop.ITERATION_LIMIT):
        x, value = hybrid.refine(last.x, last.value, last.violation)
        if x is not last.x:
            last.x, last.value = x, value
            last.violation = float(run.fitness.with_values(x[None], np.full((1, 1), value)).violations[0])
    exitflag, message = run.report.finish(run.judged(stop, last), last)
    output = GaOutput(
        problemtype=run.problem_type,
        rngstate=run.state,
        generations=last.iteration,
        funccount=run.fitness.count + hybrid.count,
        message=hybrid.after(message),
        maxconstraint=None if run.problem_type == "unconstrained" else last.violation,
        hybridflag=hybrid.flag,
    )
    return GaResult(last.x.copy(), last.value, exitflag, output, last.population.genes, last.scores)
