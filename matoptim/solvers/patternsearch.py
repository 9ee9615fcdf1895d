"""patternsearch: minimize without derivatives, under constraints."""

import copy
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..algorithms.linear_algebra import least_squares
from ..algorithms.pattern.augmented_lagrangian import PenaltySettings, augmented_lagrangian
from ..algorithms.pattern.directions import Directions, feasible_points
from ..algorithms.pattern.poll import PatternSearch, PatternSettings
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.programs.active_set_qp import nearest_point
from ..algorithms.progress import Outcome, Progress, Stop
from ..arrays import Data, Vector, max_abs
from ..options.resolve import InForce, resolve
from ..problem.batches import Batches
from ..problem.data import Shape, read_start
from ..problem.linear_constraints import read_polyhedron
from ..problem.memory import require_dense_fits
from ..reporting import exits, tables
from ..reporting.exits import TERMINATED, Exit
from ..reporting.outputs import BasicResult
from ..reporting.pattern_callbacks import NONLINEAR_FIELDS, PATTERN_FIELDS, PatternCallbacks
from ..reporting.report import Report, Style
from ..reporting.struct import Struct, record
from .entry import options_last, solver
from .pattern_settings import pattern_settings

_SMALL_MESH = "The mesh size is {at.radius:e}, less than MeshTolerance = {options[MeshTolerance]:e}"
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
_STYLE = Style(_EXITS, tables.PATTERN, PATTERN_FIELDS)
_NONLINEAR_STYLE = Style(_NONLINEAR_EXITS, tables.PATTERN_NONLINEAR, NONLINEAR_FIELDS)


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
    batches: Batches, directions: Directions, start: Vector, options: InForce, shape: Shape, report: Report
) -> Outcome:
    started, callbacks = time.monotonic(), report.callbacks
    current = [(options, pattern_settings(options, shape, started))]

    def settings() -> PatternSettings:
        if callbacks and callbacks.options is not current[0][0]:
            current[0] = callbacks.options, pattern_settings(callbacks.options, shape, started)
        return current[0][1]

    mesh = min(float(options["InitialMeshSize"]), options["MaxMeshSize"])
    if batches.constraints is None:
        value = batches.value(start)
        batches.objective.require_defined(value, "the objective")
        return PatternSearch(batches, directions, settings).run(start, value, mesh, report.observer)
    ((value, constraints),) = batches.samples([start])
    batches.objective.require_defined(value, "the objective")
    batches.constraints.require_defined(constraints, "a nonlinear constraint")
    first = Progress(0, batches.count, start, value, radius=mesh, residual=constraints)
    penalties = PenaltySettings(options["InitialPenalty"], options["PenaltyFactor"], options["ConstraintTolerance"])
    observers = report.observer, callbacks.interrupt if isinstance(callbacks, PatternCallbacks) else None
    inequalities = batches.constraints.sizes[0]
    return augmented_lagrangian(batches, first, inequalities, directions, settings, penalties, observers)


@solver(BasicResult)
def patternsearch(
    fun: Callable[..., Any],
    x0: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    options: Any = None,
    *args: Any,
) -> BasicResult[PatternOutput]:
    """Find a local minimum without derivatives, by polling on a mesh.

    The objective is never evaluated outside the bounds and linear constraints; a start outside them is
    moved first. Nonlinear constraints are met in the limit, by an augmented Lagrangian.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number. NaN or Inf at a poll point is a failed poll.
    x0
        The start: a number, a vector or a matrix.
    A, b, Aeq, beq, lb, ub
        ``A @ x <= b``, ``Aeq @ x == beq`` and ``lb <= x <= ub``. None or [] leaves one out.
    nonlcon
        ``nonlcon(x, *args)`` returns ``(c, ceq)``, for ``c <= 0`` and ``ceq == 0``.
    options
        From `optimoptions` or `psoptimset`, or a dict. docs/patternsearch.md explains them.
    *args
        Passed on to `fun` and `nonlcon`.
    nargout
        How many outputs to return. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The best point and its value.
    exitflag
        1: the mesh is below MeshTolerance. 2, 3: the step, or the change in the objective, is small on a
        small mesh. 4: the mesh is below machine precision. 0: a limit was reached. -1: an output function
        stopped the run. -2: no feasible point was found.
    output
        function, problemtype, pollmethod, maxconstraint, searchmethod, iterations, funccount, meshsize,
        rngstate and message.

    Examples
    --------
    >>> fun = lambda x: abs(x[0] - 3) + abs(x[1] + 1)
    >>> x, fval = patternsearch(fun, [0, 0], lb=[-2, -2], ub=[2, 2], options={"Display": "off"}, nargout=2)
    >>> x, fval
    (array([ 2., -1.]), 1.0)
    """
    nonlcon, options = options_last(nonlcon, options)
    start, shape = read_start(x0, "patternsearch")
    options = resolve("patternsearch", options, start.size)
    require_dense_fits("patternsearch", "the poll", start.size, "fewer variables, or fminunc", rows=2 * start.size)
    region = read_polyhedron("patternsearch", start.size, A, b, Aeq, beq, lb, ub).as_dense()
    batches = Batches(fun, nonlcon, shape, options, args)
    report = Report(_NONLINEAR_STYLE if batches.constraints else _STYLE, options, shape, args, PatternCallbacks)
    random = np.random.default_rng(copy.deepcopy(options.get_or("Seed", 0)))  # the caller's generator stays put
    state = random.bit_generator.state

    if (feasible := _feasible_start(region, start)) is None:
        stop = Stop.INCONSISTENT if region.is_inconsistent else Stop.INFEASIBLE
        empty: Any = np.zeros(0)
        last = Progress(0, 0, start, empty, radius=options["InitialMeshSize"], violation=region.violation(start))
    else:
        stop, last = _run(batches, Directions(region, feasible, random), feasible, options, shape, report)
    exitflag, message = report.finish(batches.objective.true_ending(stop, last.value), last)

    kinds = {
        "nonlinearconstr": batches.constraints,
        "linearconstraints": region.has_rows,
        "boundconstraints": region.is_bounded,
    }
    kind = next((name for name, present in kinds.items() if present), "unconstrained")
    search = options["SearchFcn"][0] if isinstance(options["SearchFcn"], tuple) else options["SearchFcn"]
    output = PatternOutput(
        fun,
        kind,
        options["PollMethod"].lower(),
        None if kind == "unconstrained" else float(max(region.violation(last.x), last.violation or 0)),
        search.lower() if isinstance(search, str) else search,
        last.iteration,
        batches.count,
        last.radius,
        state,
        message,
    )
    return BasicResult(shape.restore(last.x), last.value, exitflag, output)
