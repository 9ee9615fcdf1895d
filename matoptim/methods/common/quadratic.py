"""What the methods of quadprog and lsqlin share."""

import abc
import copy
import math
from collections.abc import Callable
from typing import Generic, TypeVar

import attrs

from ...algorithms.common.matrices import as_csr
from ...algorithms.common.polyhedron import Multipliers, Polyhedron
from ...algorithms.common.progress import Observer, Progress, Stop
from ...algorithms.programs.equilibration import Units
from ...algorithms.programs.problem import Answer, Problem
from ...algorithms.programs.quadratic import QuadraticSettings, solve_quadratic
from ...arrays import Data, Vector, dense, empty, is_empty
from ...notices import warn
from ...options.resolve import InForce
from ...problem.data import real_vector
from ...reporting import exits
from ...reporting.exits import Exit, Exits
from ...reporting.multipliers import QuadraticLambda
from ...reporting.report import Report, Style
from ...reporting.tables import Table
from ...structs import Struct, record
from .programs import Ending

_Progress = TypeVar("_Progress", bound=Progress[Vector])
_FOUND = "Minimum found that satisfies the constraints."
_EXITS: Exits = {
    **exits.LINEAR,
    Stop.OPTIMAL: Exit(
        1, _FOUND, "First-order optimality is {at.optimality:e}, and the constraint violation {at.violation:e}."
    ),
    Stop.OPTIMAL_START: Exit(1, _FOUND, "First-order optimality is {at.optimality:e} at the start."),
    Stop.SMALL_STEP: Exit(
        2,
        "Minimum possible. Constraints satisfied.",
        "The last step was less than StepTolerance = {options[StepTolerance]:e}.",
    ),
    Stop.SMALL_CHANGE: Exit(
        3, exits.POSSIBLE, "The objective changed by less than FunctionTolerance = {options[FunctionTolerance]:e}."
    ),
    Stop.NONCONVEX: Exit(
        -6,
        "The problem is non-convex.",
        "H has a negative eigenvalue. For a local minimum use fmincon, or Algorithm='trust-region-reflective'.",
    ),
    Stop.STALLED: Exit(-8, exits.PREMATURE, exits.LINEAR[Stop.STALLED].reason),
}


@record
class QuadraticOutput(Struct):
    message: str
    algorithm: str
    firstorderopt: float | None
    constrviolation: float | None
    iterations: int
    linearsolver: str | None
    cgiterations: int | None


def read_quadratic_start(x0: Data, options: InForce) -> Vector | None:
    start = real_vector(x0, "x0", options.solver)
    name = options.solver
    if not is_empty(x0) and start.size != options.size:
        raise ValueError(f"{name}: x0 has shape {start.shape}, but the variables have shape {(options.size,)}.")
    if "LinearSolver" in options and start.size:
        warn(f"{name}: ignoring x0, which the {options.algorithm} algorithm does not use.")
        return None
    return start if start.size else None


class QuadraticRun(abc.ABC, Generic[_Progress]):
    """One call's run. A method gives its table, its need of memory, and the solver of an equilibrated problem."""

    needs_convexity = True
    cure = "sparse matrices with the default algorithm"
    problem: Problem  # in the user's units
    shown: Callable[[float], float]  # converts values for the table

    def __init__(self, region: Polyhedron, options: InForce, table: Table) -> None:
        self.region = region
        self.options = options
        self.row_count = options.size + region.limits.size + region.targets.size
        self.report: Report[_Progress] = Report(Style(_EXITS, table), options)

    @abc.abstractmethod
    def require_fit(self, *, is_dense: bool) -> None:
        """Refuse a problem that the method cannot take, before any square matrix is formed."""

    @abc.abstractmethod
    def solve_in(self, problem: Problem, start: Vector, units: Units | None) -> Answer:
        """As QuadraticMethod describes."""

    def in_users_units(self, now: _Progress, units: Units) -> _Progress:
        """A step's length stays in equilibrated units, as the trust region's radius is."""
        true = copy.copy(now)
        true.x = units.columns * now.x
        true.value = self.shown(now.value / units.objective)
        return true

    def observer(self, units: Units | None) -> Observer[_Progress]:
        """Prints the rows, and asks to stop below ObjectiveLimit."""
        show = self.report.observer
        limit: float = self.options.get_or("ObjectiveLimit", -math.inf)
        if units is None or not (show or limit > -math.inf):
            return None

        def observe(now: _Progress) -> bool:
            if show:
                show(self.in_users_units(now, units))
            return now.value / units.objective < limit

        return observe

    def optimality(self, x: Vector, gradient: Vector, multipliers: Multipliers) -> float:
        return self.region.optimality(x, gradient, multipliers)

    def solve(self, problem: Problem, start: Vector | None, shown: Callable[[float], float] = float) -> Answer:
        options = self.options
        if options["LinearSolver"] in ("dense", "sparse") and problem.hessian is not None:
            convert = dense if options["LinearSolver"] == "dense" else as_csr
            problem = attrs.evolve(problem, hessian=convert(problem.hessian))
        self.problem = problem
        self.shown = shown
        settings = QuadraticSettings(
            options["OptimalityTolerance"],
            options.get_or("ConstraintTolerance", 1e-8),
            needs_convexity=self.needs_convexity,
            objective_limit=options.get_or("ObjectiveLimit", -math.inf),
            is_bounded_below=options.solver == "lsqlin",
        )
        return solve_quadratic(problem, start, self.solve_in, settings)

    def outputs(
        self, answer: Answer, gradient: Callable[[Vector], Vector], *, sparse: bool
    ) -> tuple[Vector, int, QuadraticOutput, QuadraticLambda | None]:
        """x, exitflag, output and lambda_. x is empty without a solution."""
        last = Ending(answer.iterations, 0, empty(), math.nan)
        lambda_ = None
        if answer.x is not None and answer.multipliers is not None and answer.stop is not Stop.UNBOUNDED:
            last.x = answer.x
            last.violation = self.region.violation(answer.x)
            last.optimality = self.optimality(answer.x, gradient(answer.x), answer.multipliers)
            lambda_ = QuadraticLambda.of(answer.multipliers)
        exitflag, message = self.report.finish(answer.stop, last)
        linear_solver = self.options["LinearSolver"]
        if linear_solver == "auto":
            linear_solver = "sparse" if sparse else "dense"
        output = QuadraticOutput(
            message=message,
            algorithm=self.options.algorithm,
            firstorderopt=last.optimality,
            constrviolation=last.violation,
            iterations=last.iteration,
            linearsolver=linear_solver,
            cgiterations=answer.cg_iterations,
        )
        return last.x, exitflag, output, lambda_
