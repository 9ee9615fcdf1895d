"""patternsearch's 'classic'."""

import copy
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..algorithms.common.linear_algebra import least_squares
from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.common.progress import Outcome, Stop
from ..algorithms.pattern.augmented_lagrangian import ConstrainedPatternProgress, PenaltySettings, augmented_lagrangian
from ..algorithms.pattern.directions import Directions, feasible_points
from ..algorithms.pattern.poll import PatternProgress, PatternSearch
from ..algorithms.programs.active_set_qp import nearest_point
from ..arrays import Vector, max_abs
from ..options.resolve import InForce
from ..problem.data import Shape
from ..problem.functions.batches import Batches
from ..problem.task import ConstrainedTask
from ..reporting import exits
from ..reporting.exits import TERMINATED, Exit
from ..reporting.outputs import BasicResult
from ..reporting.pattern_callbacks import NONLINEAR_FIELDS, PATTERN_FIELDS, PatternCallbacks
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from ..structs import Struct, record
from .common.constrained import NotStarted, problem_type
from .common.pattern_settings import pattern_settings

_TABLE = Table(
    "\n\nIter     Func-count       f(x)      MeshSize     Method",
    "{iteration:5d} {evaluations:8d} {value:14.6g} {mesh:13.4g}     {procedure}",
)
_NONLINEAR_TABLE = Table(
    "\n                                      Max\n"
    "  Iter   Func-count       f(x)      Constraint   MeshSize      Method",
    "{iteration:5d} {evaluations:9d} {value:12.6g} {violation:12.4g} {mesh:12.4g}   {procedure}",
)
_SMALL_MESH = "The mesh size is {at.mesh:e}, less than MeshTolerance = {options[MeshTolerance]:e}"
_MESH_AND = "The mesh size is less than StepTolerance = {options[StepTolerance]:e}, and "
_EXITS = {
    **exits.COMMON,
    **exits.NO_FEASIBLE_POINT,
    Stop.OPTIMAL: Exit(1, TERMINATED, _SMALL_MESH + "."),
    Stop.SMALL_STEP: Exit(2, TERMINATED, _MESH_AND + "so is the last step."),
    Stop.SMALL_CHANGE: Exit(
        3, TERMINATED, _MESH_AND + "the objective fell by less than FunctionTolerance = {options[FunctionTolerance]:e}."
    ),
    Stop.SMALL_RADIUS: Exit(4, TERMINATED, "The mesh is finer than floating point can resolve at x."),
}
_NONLINEAR_EXITS = {**_EXITS, Stop.OPTIMAL: Exit(1, TERMINATED, f"{_SMALL_MESH}. {exits.FEASIBLE}")}
_STYLE: Style[PatternProgress] = Style(_EXITS, _TABLE, PATTERN_FIELDS)
_NONLINEAR_STYLE: Style[PatternProgress] = Style(_NONLINEAR_EXITS, _NONLINEAR_TABLE, NONLINEAR_FIELDS)


@record
class PatternOutput(Struct):
    function: Any
    problemtype: str
    pollmethod: str
    maxconstraint: float | None
    searchmethod: Any
    iterations: int
    funccount: int
    meshsize: float
    rngstate: Mapping[str, Any]
    message: str

    def __getstate__(self) -> dict[str, Any]:
        # Functions are often lambdas, which do not pickle: keep their names.
        return {name: getattr(v, "__name__", repr(v)) if callable(v) else v for name, v in vars(self).items()}


def _feasible_start(region: Polyhedron, start: Vector) -> Vector | None:
    if region.is_inconsistent:
        return None
    if feasible_points(region, start[None])[0]:
        return start
    if max_abs(region.equal_rows @ start - region.targets) > 1e-8 * (1 + max_abs(region.targets)):
        basic = least_squares(region.equal_rows, region.targets)  # where MATLAB's runs start
        if feasible_points(region, basic[None])[0]:
            return basic
    return nearest_point(region, start)


def _run(
    batches: Batches,
    directions: Directions,
    start: Vector,
    options: InForce,
    shape: Shape,
    report: Report[PatternProgress],
) -> Outcome[PatternProgress]:
    started = time.monotonic()
    callbacks = report.callbacks
    settings = report.following_options(lambda current: pattern_settings(current, shape, started))
    mesh = min(float(options["InitialMeshSize"]), options["MaxMeshSize"])
    if batches.constraints is None:
        value = batches.value(start)
        batches.objective.require_defined(value, "the objective")
        return PatternSearch(batches, directions, settings).run(start, value, mesh, report.observer)
    ((value, constraints),) = batches.samples([start])
    batches.objective.require_defined(value, "the objective")
    batches.constraints.require_defined(constraints, "a nonlinear constraint")
    first = ConstrainedPatternProgress(
        0,
        batches.count,
        start,
        value,
        mesh=mesh,
        constraints=constraints,
        inequality_count=batches.constraints.sizes[0],
    )
    penalties = PenaltySettings(options["InitialPenalty"], options["PenaltyFactor"], options["ConstraintTolerance"])
    inner_observer = callbacks.interrupt if isinstance(callbacks, PatternCallbacks) else None
    return augmented_lagrangian(batches, first, directions, settings, penalties, report.observer, inner_observer)


def search_on_mesh(task: ConstrainedTask) -> BasicResult[PatternOutput]:
    options = task.options
    region = task.region
    shape = task.shape
    batches = Batches(task.fun, task.nonlcon, shape, options, task.arguments)
    report = Report(
        _NONLINEAR_STYLE if batches.constraints else _STYLE, options, shape, task.arguments, PatternCallbacks
    )
    random = np.random.default_rng(copy.deepcopy(options.get_or("Seed", 0)))  # the caller's generator stays put
    state = random.bit_generator.state

    last: PatternProgress | NotStarted
    start = _feasible_start(region, task.start)
    if start is None:
        stop = Stop.INCONSISTENT if region.is_inconsistent else Stop.INFEASIBLE
        last = NotStarted.at(task)
    else:
        stop, last = _run(batches, Directions(region, start, random), start, options, shape, report)
    exitflag, message = report.finish(batches.objective.true_ending(stop, last.value), last)

    kind = problem_type(region, is_nonlinear=batches.constraints is not None)
    violation = region.violation(last.x)
    if isinstance(last, ConstrainedPatternProgress):
        violation = max(violation, last.violation)
    search = options["SearchFcn"][0] if isinstance(options["SearchFcn"], tuple) else options["SearchFcn"]
    output = PatternOutput(
        function=task.fun,
        problemtype=kind,
        pollmethod=options["PollMethod"].lower(),
        maxconstraint=None if kind == "unconstrained" else float(violation),
        searchmethod=search.lower() if isinstance(search, str) else search,
        iterations=last.iteration,
        funccount=batches.count,
        meshsize=last.mesh if isinstance(last, PatternProgress) else options["InitialMeshSize"],
        rngstate=state,
        message=message,
    )
    return BasicResult(shape.restore(last.x), last.value, exitflag, output)
