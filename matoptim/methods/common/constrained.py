"""From a constrained task to a program with its settings, and from its last iterate to a result."""

import math
from collections.abc import Callable
from typing import Self, TypeVar, cast

import attrs

from ...algorithms.common.polyhedron import Multipliers, Polyhedron
from ...algorithms.common.progress import Observer, Outcome, Progress
from ...algorithms.constrained.hessian_forms import Hessian, LowRankHessian, ProductHessian
from ...algorithms.constrained.program import ConstrainedProgress, Iterate, Program, ProgramSettings
from ...algorithms.constrained.scaling import ScaledProgram
from ...arrays import AnyMatrix, Vector, empty, is_empty
from ...options.resolve import InForce
from ...problem.constraints.nonlinear import NonlinearConstraints
from ...problem.constraints.program import NonlinearProgram
from ...problem.derivatives.differences import Differences
from ...problem.functions.differentiable import Differentiable
from ...problem.functions.objective import Objective
from ...problem.task import ConstrainedTask, Task
from ...reporting.multipliers import InteriorPointLambda, Lambda
from ...reporting.outputs import SmoothOutput
from ...reporting.result import Deferred
from ...reporting.results import FminconResult
from .limits import limits

_Progress = TypeVar("_Progress", bound=ConstrainedProgress)
_LARGEST_UNASKED_HESSIAN = 200  # variables; a larger limited-memory estimate is written out only when read


@attrs.define
class NotStarted(Progress[Vector]):
    """The state to return for inconsistent constraints: x0, and nothing else."""

    violation: float = attrs.field(kw_only=True)
    optimality = step_norm = step_length = multipliers = None
    cg_iterations = total_cg_iterations = 0

    @classmethod
    def at(cls, task: ConstrainedTask) -> Self:
        return cls(0, 0, task.start, empty(), violation=task.region.violation(task.start))


def make_program(
    objective: Differentiable,
    task: ConstrainedTask,
    kind: type[NonlinearProgram] = NonlinearProgram,
    *,
    keeps_sparse: bool = False,
) -> NonlinearProgram:
    region = task.region
    constraints = None
    if not is_empty(task.nonlcon):
        constraints = NonlinearConstraints(task.nonlcon, task.shape, task.options, task.arguments)
    differences = Differences.from_options(task.options, task.shape.size, (region.lower, region.upper))
    return kind(objective, constraints, region, differences, keeps_sparse=keeps_sparse)


def scalar_objective(task: Task) -> Objective:
    return Objective(task.fun, task.shape, task.options, task.arguments)


def program_settings(options: InForce) -> ProgramSettings:
    return ProgramSettings(
        options.get_or("OptimalityTolerance", 0),
        options["StepTolerance"],
        options["ConstraintTolerance"],
        options.get_or("ObjectiveLimit", -math.inf),
        limits(options),
    )


def run_maybe_scaled(
    program: Program,
    start: Iterate,
    options: InForce,
    observer: Observer[_Progress],
    run: Callable[[Program, Iterate, ProgramSettings, Observer[_Progress]], Outcome[_Progress]],
) -> Outcome[_Progress]:
    settings = program_settings(options)
    if not options["ScaleProblem"]:
        return run(program, start, settings, observer)
    scaled = ScaledProgram(program, start)
    settings = attrs.evolve(
        settings,
        constraint_tolerance=settings.constraint_tolerance * scaled.least_scale,
        objective_limit=settings.objective_limit * scaled.value_scale,
    )
    stop, last = run(scaled, scaled.start, settings, lambda now: bool(observer and observer(scaled.true_progress(now))))
    return stop, scaled.true_progress(last)


def multipliers_at(region: Polyhedron, last: ConstrainedProgress | NotStarted) -> Multipliers:
    return (
        Multipliers(*(empty() for _ in range(6))) if last.multipliers is None else region.multipliers(*last.multipliers)
    )


def _returned_hessian(hessian: Hessian) -> Deferred[AnyMatrix]:
    if isinstance(hessian, ProductHessian):
        return Deferred.known(cast(AnyMatrix, None))
    if not isinstance(hessian, LowRankHessian):
        return Deferred.known(hessian)
    is_small = hessian.vectors.shape[1] <= _LARGEST_UNASKED_HESSIAN
    return Deferred.known(hessian.as_dense()) if is_small else Deferred(hessian.as_dense)


def fmincon_result(
    task: Task,
    last: ConstrainedProgress | NotStarted,
    exitflag: int,
    output: SmoothOutput,
    lambda_: Lambda | InteriorPointLambda,
) -> FminconResult:
    x = task.shape.restore(last.x)
    if isinstance(last, NotStarted):
        return FminconResult(x, last.value, exitflag, output, lambda_, empty(), Deferred.known(empty()))
    return FminconResult(
        x, last.value, exitflag, output, lambda_, last.gradient.copy(), _returned_hessian(last.hessian)
    )


def problem_type(region: Polyhedron, *, is_nonlinear: bool) -> str:
    if is_nonlinear:
        return "nonlinearconstr"
    if region.has_rows:
        return "linearconstraints"
    return "boundconstraints" if region.is_bounded else "unconstrained"
