"""Running a quadratic program from options: what quadprog and lsqlin share."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from ..algorithms.linear_algebra import as_csr
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.programs.active_set_qp import active_set_method
from ..algorithms.programs.equilibration import Units
from ..algorithms.programs.interior_qp import InteriorQPSettings, interior_qp
from ..algorithms.programs.problem import Answer, Problem
from ..algorithms.programs.quadratic import QuadraticMethod, QuadraticSettings, solve_quadratic
from ..algorithms.programs.reflective import reflective_method
from ..algorithms.progress import Observer, Progress, Stop
from ..arrays import Data, Vector, dense, is_empty, max_abs
from ..notices import warn
from ..options.resolve import InForce
from ..problem.data import real_vector
from ..problem.memory import require_dense_fits
from ..reporting import exits, tables
from ..reporting.exits import Exit, Exits
from ..reporting.multipliers import QuadraticLambda
from ..reporting.report import Report, Style
from ..reporting.struct import Struct, record
from .trust_region import require_box_or_plane, trust_region_settings

_FOUND = "Minimum found that satisfies the constraints."
EXITS: Exits = {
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


def _by_interior_point(options: InForce) -> QuadraticMethod:
    settings = InteriorQPSettings(
        options["OptimalityTolerance"],
        options["ConstraintTolerance"],
        options["StepTolerance"],
        options["MaxIterations"],
    )

    def method(problem: Problem, start: Vector, observer: Observer, *, tight: bool) -> Answer:
        return interior_qp(problem, attrs.evolve(settings, optimality_tolerance=1e-15) if tight else settings, observer)

    return method


def _by_active_set(options: InForce) -> QuadraticMethod:
    def method(problem: Problem, start: Vector, observer: Observer, *, tight: bool) -> Answer:
        tolerance = 0 if tight else options["ConstraintTolerance"]
        answer = active_set_method(problem, start, options["MaxIterations"], tolerance, observer)
        return attrs.evolve(answer, stop=Stop.UNBOUNDED) if answer.stop is Stop.INTERRUPTED else answer

    return method


def _by_reflection(options: InForce) -> QuadraticMethod:
    settings = trust_region_settings(options)

    def method(problem: Problem, start: Vector, observer: Observer, *, tight: bool) -> Answer:
        return reflective_method(problem, start, settings, observer)

    return method


def _method(region: Polyhedron, options: InForce) -> QuadraticMethod:
    if options.algorithm == "trust-region-reflective":
        require_box_or_plane(region, options.solver)
        return _by_reflection(options)
    if options.algorithm != "active-set":
        return _by_interior_point(options)
    rows = region.limits.size + region.targets.size
    options["MaxIterations"] = options.get_or("MaxIterations", 10 * (options.size + rows))
    return _by_active_set(options)


def require_memory(region: Polyhedron, options: InForce, *, is_dense: bool) -> None:
    """Before any square matrix is formed. `is_dense` says how the user's matrix is stored."""
    rows = options.size + region.limits.size + region.targets.size
    cure = "sparse matrices with the default algorithm"
    if options.algorithm == "active-set":
        require_dense_fits(
            options.solver, "the active set", options.size, cure, rows=rows + region.bound_count, copies=8
        )
    elif options["LinearSolver"] == "dense" or (is_dense and options["LinearSolver"] != "sparse"):
        require_dense_fits(options.solver, "the Newton system", options.size, cure, rows=rows, copies=8)


def read_quadratic_start(x0: Data, options: InForce) -> Vector | None:
    start, name = real_vector(x0, "x0", options.solver), options.solver
    if not is_empty(x0) and start.size != options.size:
        raise ValueError(f"{name}: x0 has shape {start.shape}, but the variables have shape {(options.size,)}.")
    if "LinearSolver" in options and start.size:
        warn(f"{name}: ignoring x0, which the {options.algorithm} algorithm does not use.")
        return None
    return start if start.size else None


def quadratic_report(options: InForce) -> Report:
    if "LinearSolver" in options:
        table = tables.quadratic_table("Fval" if options.solver == "quadprog" else "Resnorm")
    else:
        table = tables.QUADRATIC_ACTIVE_SET if options.algorithm == "active-set" else tables.TRUST_REGION
    return Report(Style(EXITS, table), options)


def run_quadratic(
    problem: Problem, start: Vector | None, options: InForce, report: Report, shown: Callable[[float], float] = float
) -> Answer:
    """`shown` converts values for the table."""
    method = _method(problem.region, options)
    if options["LinearSolver"] in ("dense", "sparse"):
        convert = dense if options["LinearSolver"] == "dense" else as_csr
        problem = attrs.evolve(problem, hessian=convert(problem.hessian))
    settings = QuadraticSettings(
        options["OptimalityTolerance"],
        options.get_or("ConstraintTolerance", 1e-8),
        needs_convexity=options.algorithm != "trust-region-reflective",
        objective_limit=options.get_or("ObjectiveLimit", -math.inf),
        is_bounded_below=options.solver == "lsqlin",
    )

    def observer_in(units: Units) -> Observer:
        def observe(now: Progress) -> bool:
            if report.observer:
                report.observer(_in_users_units(now, problem, units, shown))
            return now.value / units.objective < settings.objective_limit

        return observe if report.observer or settings.objective_limit > -math.inf else None

    return solve_quadratic(problem, start, method, settings, observer_in)


def _in_users_units(now: Progress, problem: Problem, units: Units, shown: Callable[[float], float]) -> Progress:
    """A step's length stays in equilibrated units, as the trust region's radius is."""
    x = units.columns * now.x
    found = attrs.evolve(now, x=x, value=shown(now.value / units.objective), violation=problem.region.violation(x))
    if now.multipliers is not None:
        found.optimality = max_abs(
            problem.region.balance(problem.gradient(x), units.restored_multipliers(now.multipliers))
        )
        found.measure = now.measure / units.objective
    elif now.gradient is not None:
        found.optimality = problem.region.reflective_optimality(x, problem.gradient(x))
    return found


def quadratic_outputs(
    answer: Answer,
    region: Polyhedron,
    gradient: Callable[[Vector], Vector],
    report: Report,
    options: InForce,
    *,
    sparse: bool,
) -> tuple[Vector, int, QuadraticOutput, QuadraticLambda | None]:
    """x, exitflag, output and lambda_. x is empty without a solution."""
    last = Progress(answer.iterations, 0, np.zeros(0), math.nan)
    if answer.x is not None and answer.multipliers is not None and answer.stop is not Stop.UNBOUNDED:
        last.x = answer.x
        last.violation = region.violation(answer.x)
        last.multipliers = QuadraticLambda.of(answer.multipliers)
        if options.algorithm == "trust-region-reflective":
            last.optimality = region.reflective_optimality(answer.x, gradient(answer.x))
        else:
            last.optimality = region.optimality(answer.x, gradient(answer.x), answer.multipliers)
    exitflag, message = report.finish(answer.stop, last)
    linear_solver = options["LinearSolver"]
    if linear_solver == "auto":
        linear_solver = "sparse" if sparse else "dense"
    output = QuadraticOutput(
        message, options.algorithm, last.optimality, last.violation, last.iteration, linear_solver, answer.cg_iterations
    )
    return last.x, exitflag, output, last.multipliers
