"""particleswarm."""

import time

import numpy as np

from ..algorithms.common.progress import Stop
from ..algorithms.stochastic.patience import sampling_box
from ..algorithms.stochastic.stream import STREAM
from ..algorithms.stochastic.swarm import SwarmProgress, SwarmSettings, particle_swarm
from ..arrays import Matrix, Vector
from ..options.builders import optimoptions
from ..problem.context import as_caller
from ..problem.data import per_variable
from ..problem.functions.population import PopulationFitness, read_rows
from ..problem.memory import require_dense_fits
from ..problem.task import ConstrainedTask
from ..random_numbers import RandomState, rng
from ..reporting.global_callbacks import SwarmCallbacks
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..reporting.struct import OptimValues
from ..reporting.tables import Table
from ..structs import Struct, record
from .common.stochastic import Hybrid, named_operator, patience, stochastic_exits, true_stop

_TABLE = Table(
    "\n                                 Best            Mean     Stall\n"
    "Iteration     f-count            f(x)            f(x)    Iterations",
    "{iteration:5d}{evaluations:16d}{value:16.4g}{mean:16.4g}{stalled:9d}",
    repeats_header=lambda iteration: iteration % 30 == 1 and iteration > 1,
)
_COMMON = stochastic_exits("particleswarm", "iterations", "MaxIterations", "MaxStallIterations")
_EXITS = {**_COMMON, Stop.TARGET_REACHED: _COMMON[Stop.TARGET_REACHED]._replace(flag=-3)}
_FIELDS = {
    "funccount": "evaluations",
    "bestx": "x",
    "bestfval": "value",
    "iteration": "iteration",
    "meanfval": "mean",
    "stalliterations": "stalled",
    "swarm": "positions",
    "swarmfvals": "values",
}


@record
class SwarmOutput(Struct):
    rngstate: RandomState
    iterations: int
    funccount: int
    message: str
    hybridflag: int | None


@record
class SwarmPoints(Struct):
    X: Matrix
    Fval: Vector


@record
class SwarmResult(Result[Vector, float, int, SwarmOutput]):
    x: Vector
    fval: float
    exitflag: int
    output: SwarmOutput
    points: SwarmPoints


def _first_swarm(task: ConstrainedTask, span: Vector | float) -> Matrix:
    options, box = task.options, task.region
    size = options.get_or("SwarmSize", min(100, 10 * options.size))
    require_dense_fits(
        "particleswarm", "the swarm", max(size, options.size), "a smaller SwarmSize", rows=size, copies=10
    )
    given = read_rows(options["InitialSwarmMatrix"], "InitialSwarmMatrix", options.size, size, "particleswarm")
    creation, arguments = named_operator(options["CreationFcn"])
    if callable(creation):
        problem = OptimValues(objective=task.fun, nvars=options.size, lb=box.lower.copy(), ub=box.upper.copy())
        vars(problem)["options"] = optimoptions(options.as_optimoptions(), SwarmSize=size)
        made = read_rows(
            as_caller(creation)(problem, *arguments), "CreationFcn's swarm", options.size, size, "particleswarm"
        )
        if len(made) < size - len(given):
            raise ValueError(
                f"particleswarm: CreationFcn must return SwarmSize = {size} rows; it returned {len(made)}."
            )
        rest = made[len(made) - size + len(given) :]
    elif creation in (None, "pswcreationuniform"):
        low, high = sampling_box(box, -span / 2, span / 2)
        rest = low + (high - low) * STREAM.by_columns(size - len(given), options.size)
    else:
        raise ValueError(f"particleswarm: CreationFcn {creation!r} is for ga. Use 'pswcreationuniform' or a function.")
    return box.clip(np.concatenate([given, rest]))


def search_by_swarm(task: ConstrainedTask) -> SwarmResult:
    options = task.options
    fitness = PopulationFitness(task)
    hybrid = Hybrid(task)
    style: Style[SwarmProgress] = Style(
        _EXITS, lambda now: None if now.iteration % options["DisplayInterval"] else _TABLE, _FIELDS
    )
    report = Report(style, options, task.shape, task.arguments, SwarmCallbacks)
    settings = SwarmSettings(
        inertia_range=options["InertiaRange"],
        self_weight=options["SelfAdjustmentWeight"],
        social_weight=options["SocialAdjustmentWeight"],
        least_neighbours=options["MinNeighborsFraction"],
        span=per_variable(options["InitialSwarmSpan"], "InitialSwarmSpan", options.size, "particleswarm"),
        patience=patience(options, time.monotonic()),
    )
    state = rng()
    positions = _first_swarm(task, settings.span)
    stop, last = particle_swarm(fitness.values, positions, task.region, settings, STREAM, report.observer)
    exitflag, message = report.finish(true_stop(stop, last.value), last)
    x, value = hybrid.refine(last.x, last.value) if exitflag >= 0 else (last.x, last.value)
    output = SwarmOutput(state, last.iteration, fitness.count + hybrid.count, hybrid.after(message), hybrid.flag)
    return SwarmResult(x, value, exitflag, output, SwarmPoints(last.positions, last.values))
