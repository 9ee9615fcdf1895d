"""What the methods for a sum of squares share: their start, and their results for fsolve and for a fit."""

import copy
import math
from collections.abc import Callable
from typing import TypeVar

import attrs

from ...algorithms.common.progress import AnyProgress, Stop
from ...algorithms.least_squares.residuals import ResidualProgress, ResidualSettings
from ...algorithms.trust_region.domain import Domain
from ...arrays import Shaped, Vector
from ...notices import warn
from ...options.resolve import InForce, resolve
from ...problem.derivatives.differences import Differences
from ...problem.functions.residuals import ResidualModel, ResidualSample
from ...problem.functions.vector_function import VectorFunction
from ...problem.task import ConstrainedTask
from ...reporting.callbacks import SMOOTH_FIELDS, Fields
from ...reporting.exits import Exit, Exits
from ...reporting.multipliers import BoundLambda
from ...reporting.outputs import BestFeasible, SmoothOutput
from ...reporting.report import Report, Style
from ...reporting.results import FitResult, FsolveResult
from ...structs import record
from .limits import limits

_Progress = TypeVar("_Progress", bound=AnyProgress)
DAMPED = "levenberg-marquardt"
DOGLEG = "trust-region-dogleg"
DAMPED_OPTIMALITY = 1e-4  # times FunctionTolerance
_STALLED = "Equation solved, solver stalled."
_SOLVED = {
    Stop.OPTIMAL: "Equation solved.",
    Stop.OPTIMAL_START: "Equation solved at initial point.",
    Stop.SMALL_CHANGE: "Equation solved, inaccuracy possible.",
}


@record
class FitOutput(SmoothOutput):
    firstorderopt: float | None
    iterations: int
    funcCount: int
    cgiterations: int
    algorithm: str
    stepsize: float | None
    message: str
    bestfeasible: BestFeasible | None
    constrviolation: float | None


def squares_fields(solver: str, residual: Callable[[_Progress], Shaped]) -> Fields[_Progress]:
    if solver == "fsolve":
        return {**SMOOTH_FIELDS, "fval": residual}
    others = {name: source for name, source in SMOOTH_FIELDS.items() if name != "fval"}
    return {**others, "residual": residual, "resnorm": "value"}


def _fitting_options(options: InForce, equations: int) -> InForce:
    """The dogleg needs a square system, the trust region at least as many equations as unknowns."""
    fits = equations == options.size if options.algorithm == DOGLEG else equations >= options.size
    if fits or options.algorithm == DAMPED or options["JacobianMultiplyFcn"]:
        return options
    warn(
        f"{options.solver}: the {options.algorithm} algorithm cannot handle a non-square system with {equations} "
        f"equations and {options.size} unknowns, so Levenberg-Marquardt runs instead. "
        f"Set Algorithm='{DAMPED}' to avoid this warning."
    )
    given = copy.copy(options.given)
    given["Algorithm"] = None
    return resolve(options.solver, given, options.size, DAMPED)


def _verdict(stop: Stop, minimized: Exit, squares: float, tolerance: float) -> Exit:
    """A minimum of the sum of squares is a solution only if that sum is small."""
    if minimized.flag <= 0:
        return minimized
    solved = squares <= math.sqrt(tolerance)
    relation = "within" if solved else "above"
    size = f" The sum of squares of F is {squares:e}, {relation} sqrt(FunctionTolerance) = {math.sqrt(tolerance):e}."
    if solved:
        return Exit(minimized.flag, _SOLVED.get(stop, _STALLED), minimized.reason + size)
    return Exit(
        -3 if stop is Stop.SMALL_RADIUS else -2, "No solution found.", minimized.reason + size + " Try another start."
    )


class Squares:
    """A sum of squares within bounds, evaluated at its start. That settles which algorithm can run."""

    def __init__(self, function: VectorFunction, task: ConstrainedTask) -> None:
        options, box = task.options, task.region
        self.function = function
        self.task = task
        differences = Differences.from_options(options, options.size, (box.lower, box.upper))
        self.model = ResidualModel(function, differences, task.arguments)
        self.domain = Domain.of(box, task.start)
        self.start = box.clip(task.start) if options.algorithm == DAMPED else self.domain.start
        self.residual = self.model.first_residual(self.start)
        self.options = _fitting_options(options, self.residual.size * options.size // self.start.size)

    def report(self, style: Style[_Progress], residual: Callable[[_Progress], Vector]) -> Report[_Progress]:
        """`style` has the method's own optimValues, which follow the common ones."""
        if self.options.get("OutputFcn") is not None or self.options.get("PlotFcn") is not None:
            common: Fields[_Progress] = squares_fields(
                self.options.solver, lambda now: self.function.restore(residual(now))
            )
            style = attrs.evolve(style, fields={**common, **style.fields})
        return Report(style, self.options, self.task.shape, self.task.arguments)

    def residual_settings(self) -> ResidualSettings:
        options = self.options
        optimality = options.get_or("OptimalityTolerance", DAMPED_OPTIMALITY * options["FunctionTolerance"])
        return ResidualSettings(optimality, options["FunctionTolerance"], options["StepTolerance"], limits(options))

    def verdict(self, stop: Stop, last: AnyProgress, minimized: Exits) -> Exits:
        """fsolve's exit, from that of the minimization."""
        return {stop: _verdict(stop, minimized[stop], last.value, self.options["FunctionTolerance"])}

    def fsolve_result(self, at: ResidualProgress | ResidualSample, exitflag: int, output: SmoothOutput) -> FsolveResult:
        values = self.function.restore(at.residual)
        return FsolveResult(
            self.task.shape.restore(at.x), values, exitflag, output, self.function.restore_jacobian(at.jacobian)
        )

    def fit_result(self, at: ResidualProgress | ResidualSample, exitflag: int, output: SmoothOutput) -> FitResult:
        shape = self.task.shape
        found = self.task.region.bound_multipliers(2 * at.gradient)
        return FitResult(
            x=shape.restore(at.x),
            resnorm=at.value,
            residual=self.function.restore(at.residual),
            exitflag=exitflag,
            output=output,
            lambda_=BoundLambda(found.lower[: shape.size], found.upper[: shape.size]),
            jacobian=self.function.restore_jacobian(at.jacobian),
        )
