"""simulannealbnd."""

import functools
import time

import numpy as np

from ..algorithms.stochastic.annealing import (
    AnnealingProgress,
    AnnealingSettings,
    anneal,
    boltzmann_cooling,
    boltzmann_step,
    exponential_cooling,
    fast_cooling,
    fast_step,
    logistic_acceptance,
)
from ..algorithms.stochastic.stream import STREAM, Stream
from ..arrays import Vector
from ..options.resolve import InForce
from ..problem.context import as_caller
from ..problem.data import per_variable, real_vector
from ..problem.task import ConstrainedTask
from ..random_numbers import RandomState, rng
from ..reporting.callbacks import Fields, optim_values
from ..reporting.global_callbacks import AnnealingCallbacks
from ..reporting.outputs import BasicResult
from ..reporting.report import Report, Style
from ..reporting.struct import OptimValues
from ..reporting.tables import Table
from ..structs import Struct, record
from .common.constrained import problem_type, scalar_objective
from .common.stochastic import Hybrid, patience, stochastic_exits

_HEADER = (
    "\n                           Best        Current           Mean\n"
    "Iteration   f-count         f(x)         f(x)         temperature"
)
_CELLS = "{evaluations:11d}{value:15.6g}{current_value:15.6g}{mean_temperature:15.6g}"
_TABLE = Table(
    _HEADER, "{iteration:6d}" + _CELLS, repeats_header=lambda iteration: iteration % 300 == 10 and iteration > 10
)
_REANNEALED = Table(_HEADER, "*{iteration:5d}" + _CELLS)
_EXITS = stochastic_exits("simulannealbnd", "iterations", "MaxIterations", "MaxStallIterations")
_STEPS = {"annealingfast": fast_step, "annealingboltz": boltzmann_step}
_COOLINGS = {
    "temperatureexp": exponential_cooling,
    "temperaturefast": fast_cooling,
    "temperatureboltz": boltzmann_cooling,
}


@record
class AnnealingOutput(Struct):
    iterations: int
    funccount: int
    message: str
    rngstate: RandomState
    problemtype: str
    temperature: Vector
    totaltime: float


class _Run:
    def __init__(self, task: ConstrainedTask) -> None:
        self._task = task
        self.started = time.monotonic()
        self.objective = scalar_objective(task)
        self.hybrid = Hybrid(task)
        self._fields: Fields[AnnealingProgress] = {
            "x": lambda now: task.shape.restore(now.current),
            "fval": "current_value",
            "bestx": lambda now: task.shape.restore(now.x),
            "bestfval": "value",
            "temperature": "temperature",
            "iteration": "iteration",
            "funccount": "evaluations",
            "t0": lambda _: self.started,
            "k": "age",
        }
        self.report = Report(
            Style(_EXITS, self._table, self._fields), task.options, task.shape, task.arguments, AnnealingCallbacks
        )

    def settings(self, options: InForce) -> AnnealingSettings:
        first = per_variable(options["InitialTemperature"], "InitialTemperature", options.size, options.solver)
        step, cooling, acceptance = options["AnnealingFcn"], options["TemperatureFcn"], options["AcceptanceFcn"]
        is_periodic = isinstance(options["HybridInterval"], int)
        return AnnealingSettings(
            first_temperature=np.full(options.size, first),
            propose=functools.partial(self._users_step, options) if callable(step) else _STEPS[step],
            accept=functools.partial(self._users_acceptance, options) if callable(acceptance) else logistic_acceptance,
            cool=functools.partial(self._users_cooling, options) if callable(cooling) else _COOLINGS[cooling],
            reanneal_interval=options["ReannealInterval"],
            patience=patience(options, self.started),
            refine=self.hybrid.refine if is_periodic else None,
            refine_interval=options["HybridInterval"] if is_periodic else 0,
        )

    def _table(self, now: AnnealingProgress) -> Table | None:
        if now.is_reannealed:
            return _REANNEALED
        return None if now.iteration % self._task.options["DisplayInterval"] else _TABLE

    def _users_step(self, options: InForce, now: AnnealingProgress, _: Stream) -> Vector:
        """newx = f(optimValues, problem)"""
        task = self._task
        problem = OptimValues(
            objective=task.fun,
            x0=task.shape.restore(task.start),
            nvar=options.size,
            lb=task.region.lower.copy(),
            ub=task.region.upper.copy(),
        )
        returned = as_caller(options["AnnealingFcn"])(optim_values(self._fields, now), problem)
        trial = real_vector(returned, "AnnealingFcn's point", options.solver)
        if trial.size != options.size:
            raise ValueError(f"simulannealbnd: AnnealingFcn's point has {trial.size} entries; x0 has {options.size}.")
        return trial

    def _users_acceptance(
        self, options: InForce, now: AnnealingProgress, trial: Vector, value: float, _: Stream
    ) -> bool:
        """accept = f(optimValues, newx, newfval)"""
        return bool(
            as_caller(options["AcceptanceFcn"])(optim_values(self._fields, now), self._task.shape.restore(trial), value)
        )

    def _users_cooling(self, options: InForce, now: AnnealingProgress, _: Vector) -> Vector:
        """temperature = f(optimValues, options)"""
        returned = as_caller(options["TemperatureFcn"])(optim_values(self._fields, now), options.as_optimoptions())
        return np.full(options.size, per_variable(returned, "TemperatureFcn's result", options.size, options.solver))


def search_by_annealing(task: ConstrainedTask) -> BasicResult[AnnealingOutput]:
    run = _Run(task)
    report, objective, hybrid = run.report, run.objective, run.hybrid
    settings = report.following_options(run.settings)
    state = rng()
    start = task.region.clip(task.start)
    value = objective.value(start)
    objective.require_defined(value, "the objective")
    stop, last = anneal(objective, start, value, task.region, settings, STREAM, report.observer)
    exitflag, message = report.finish(stop, last)
    if exitflag >= 0 and task.options["HybridInterval"] != "never":
        last.x, last.value = hybrid.refine(last.x, last.value)
    output = AnnealingOutput(
        iterations=last.iteration,
        funccount=objective.count + hybrid.count,
        message=hybrid.after(message),
        rngstate=state,
        problemtype=problem_type(task.region, is_nonlinear=False),
        temperature=last.temperature,
        totaltime=time.monotonic() - run.started,
    )
    return BasicResult(task.shape.restore(last.x), last.value, exitflag, output)
