"""Running a quadratic program from options: what quadprog and lsqlin share."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from ..algorithms.active_set_qp import solve_qp
from ..algorithms.highs import has_descent_ray, is_empty_region
from ..algorithms.interior_qp import InteriorQPSettings, interior_qp
from ..algorithms.linear_algebra import add_diagonal, cholesky_solver, row_and_null_space
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Observer, Outcome, Progress, Stop
from ..algorithms.trust_region.curvature import HessianMatrix, Projected, project
from ..algorithms.trust_region.minimize import Sample, trust_region
from ..arrays import AnyMatrix, Data, Matrix, Vector, dense, is_empty, is_sparse
from ..notices import warn
from ..options.resolve import InForce
from ..problem.data import real_vector
from ..reporting import exits, tables
from ..reporting.exits import Exit, Exits
from ..reporting.multipliers import QuadraticLambda
from ..reporting.report import Report, Style
from ..reporting.struct import Struct, record
from .trust_region import ReflectiveSetup, trust_region_settings

LARGEST_CROSSOVER = 500  # variables
PLENTY_OF_ITERATIONS = 100  # for an interior method
_FOUND = "Minimum found that satisfies the constraints."
EXITS: Exits = {
    **exits.LINEAR,
    Stop.OPTIMAL: Exit(
        1, _FOUND, "First-order optimality is {at.optimality:e}, and the constraint violation {at.violation:e}."
    ),
    Stop.OPTIMAL_START: Exit(1, _FOUND, exits.SMALL_GRADIENT),
    Stop.SMALL_STEP: Exit(
        2,
        "Minimum possible. Constraints satisfied.",
        "The last step was less than StepTolerance = {options[StepTolerance]:e}.",
    ),
    Stop.SMALL_CHANGE: Exit(3, exits.POSSIBLE, exits.SMALL_RELATIVE_CHANGE),
    Stop.NONCONVEX: Exit(
        -6,
        "The problem is non-convex.",
        "H has a negative eigenvalue. For a local minimum use fmincon, or Algorithm='trust-region-reflective'.",
    ),
    Stop.STALLED: Exit(-8, exits.PREMATURE, "No usable step could be computed. Try rescaling the problem."),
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


@attrs.define
class _Quadratic:
    """x'Hx / 2 + g'x, for the trust-region method."""

    hessian: AnyMatrix
    linear: Vector
    normals: Matrix | None
    count: int = 0
    model_weight: float = 1.0

    def sample(self, x: Vector) -> Sample:
        bend, curvature, normals = self.hessian @ x, HessianMatrix(self.hessian), self.normals
        value = float(x.dot(self.linear + bend / 2))
        if normals is None:
            return Sample(x, value, self.linear + bend, lambda: curvature)
        return Sample(x, value, project(normals, self.linear + bend), lambda: Projected(curvature, normals))


def _is_convex(hessian: AnyMatrix, region: Polyhedron) -> bool:
    """Whether H is positive semidefinite, at least on the plane of the equalities."""
    rounding = 1e-10 * abs(hessian).max()
    if cholesky_solver(add_diagonal(hessian, rounding)):
        return True
    if not region.targets.size or (is_sparse(hessian) and hessian.shape[0] > 2000):
        return not rounding
    _, plane = row_and_null_space(dense(region.equal_rows))
    return bool(np.linalg.eigvalsh(plane.T @ hessian @ plane).min(initial=0) >= -rounding)


def _by_reflection(
    hessian: AnyMatrix, linear: Vector, region: Polyhedron, start: Vector, options: InForce, observer: Observer
) -> Outcome:
    setup = ReflectiveSetup.of(region, start, options.solver)
    if setup.obstacle:
        return setup.obstacle, Progress(0, 0, start, math.nan)
    function = _Quadratic(hessian, linear, setup.normals)
    settings = attrs.evolve(trust_region_settings(options), objective_limit=-1e30)
    stop, last = trust_region(function, function.sample(setup.start), setup.box, settings, observer)
    last.multipliers = region.bound_multipliers(hessian @ last.x + linear)
    return stop, last


def _by_active_set(
    hessian: Matrix, linear: Vector, region: Polyhedron, start: Vector, options: InForce, observer: Observer
) -> Outcome:
    limit = options["MaxIterations"] = options.get_or(
        "MaxIterations", 10 * (linear.size + region.limits.size + region.targets.size)
    )
    floor = options.get_or("ObjectiveLimit", -math.inf)
    found = solve_qp(
        hessian,
        linear,
        region.inequalities,
        (dense(region.equal_rows), region.targets),
        start,
        budget=limit,
        tolerance=options["ConstraintTolerance"],
        observer=lambda now: bool(observer and observer(now)) or now.value < floor,
    )
    last = Progress(found.iterations, 0, found.x if found.stop is Stop.INFEASIBLE else region.clip(found.x), math.nan)
    last.multipliers = region.multipliers(found.of_inequalities, found.of_equalities)
    return {Stop.INTERRUPTED: Stop.UNBOUNDED, Stop.UNDEFINED: Stop.STALLED}.get(found.stop, found.stop), last


def _solve(
    hessian: AnyMatrix, linear: Vector, region: Polyhedron, start: Vector, options: InForce, observer: Observer
) -> Outcome:
    if options.algorithm == "trust-region-reflective":
        return _by_reflection(hessian, linear, region, start, options, observer)
    if region.is_inconsistent:
        return Stop.INCONSISTENT, Progress(0, 0, start, math.nan)
    if not _is_convex(hessian, region):
        return Stop.INFEASIBLE if is_empty_region(region) else Stop.NONCONVEX, Progress(0, 0, start, math.nan)
    tolerance = options["ConstraintTolerance"]
    if options.algorithm == "active-set":
        stop, last = _by_active_set(dense(hessian), linear, region, start, options, observer)
        return Stop.STALLED if stop is Stop.OPTIMAL and not region.holds(last.x, tolerance) else stop, last
    settings = InteriorQPSettings(
        options["OptimalityTolerance"], tolerance, options["StepTolerance"], options["MaxIterations"]
    )
    stop, last = interior_qp(hessian, linear, region, settings, observer)
    last.x = last.x if stop is Stop.ITERATION_LIMIT else region.clip(last.x)
    if stop is Stop.OPTIMAL and region.holds(last.x, tolerance):
        return stop, last
    # An interior method diverges where there is no minimum. Linear programs say why.
    if is_empty_region(region):
        return Stop.INFEASIBLE, last
    if has_descent_ray(linear, region, hessian / (abs(hessian).max() or 1)):
        return Stop.UNBOUNDED, last
    # It also stalls where the constraints leave no interior, which does not trouble the active-set method.
    if linear.size <= LARGEST_CROSSOVER and (
        stop is not Stop.ITERATION_LIMIT or last.iteration >= PLENTY_OF_ITERATIONS
    ):
        equalities = dense(region.equal_rows), region.targets
        found = solve_qp(dense(hessian), linear, region.inequalities, equalities, last.x, tolerance=tolerance)
        if found.stop is Stop.OPTIMAL:
            stop, last.x = found.stop, region.clip(found.x)
            last.multipliers = region.multipliers(found.of_inequalities, found.of_equalities)
    return stop if stop is Stop.ITERATION_LIMIT or region.holds(last.x, tolerance) else Stop.STALLED, last


def solve_quadratic(
    hessian: AnyMatrix,
    linear: Vector,
    region: Polyhedron,
    x0: Data,
    options: InForce,
    shown: Callable[[float], float] = float,
    known: Vector | None = None,
) -> tuple[Vector, int, QuadraticOutput, QuadraticLambda | None]:
    """x, exitflag, output and lambda_. x is empty without a solution.

    `shown` converts values for the table. `known` is the solution, if the caller has a better way to it.
    """
    name, interior = options.solver, "LinearSolver" in options
    start = real_vector(x0, "x0", name)
    if not is_empty(x0) and start.size != linear.size:
        raise ValueError(f"{name}: x0 has shape {start.shape}, but the variables have shape {linear.shape}.")
    if interior and start.size:
        warn(f"{name}: ignoring x0, which the {options.algorithm} algorithm does not use.")
    if not start.size:
        start = np.where(np.isfinite(region.upper - region.lower), region.lower / 2 + region.upper / 2, 0)
        start = np.where(
            start <= region.lower,
            start.clip(region.lower) + 1,
            np.minimum(start, region.upper - np.isinf(region.lower)),
        )
    if options["LinearSolver"] in ("dense", "sparse"):
        import scipy.sparse

        hessian = dense(hessian) if options["LinearSolver"] == "dense" else scipy.sparse.csr_array(hessian)
    table = tables.QUADRATIC_ACTIVE_SET if options.algorithm == "active-set" else tables.TRUST_REGION
    report = Report(
        Style(EXITS, tables.quadratic_table("Fval" if name == "quadprog" else "Resnorm") if interior else table),
        options,
    )
    watch = report.observer
    if known is None:
        observer = watch and (lambda now: watch(attrs.evolve(now, value=shown(now.value))))
        stop, last = _solve(hessian, linear, region, start, options, observer)
    else:
        stop, last = (Stop.OPTIMAL, Progress(0, 0, known, math.nan, multipliers=region.bound_multipliers(linear)))

    solved = stop not in (Stop.INCONSISTENT, Stop.INFEASIBLE, Stop.NONCONVEX, Stop.UNBOUNDED)
    last.violation = region.violation(last.x) if solved else None
    if options.algorithm != "trust-region-reflective" or known is not None:
        last.optimality = region.optimality(last.x, hessian @ last.x + linear, last.multipliers) if solved else None
    exitflag, message = report.finish(stop, last)
    output = QuadraticOutput(
        message,
        options.algorithm,
        last.optimality,
        last.violation,
        last.iteration,
        ("sparse" if is_sparse(hessian) else "dense") if interior else None,
        last.details and last.details.total_cg_iterations,
    )
    return (
        last.x if solved else np.zeros(0),
        exitflag,
        output,
        QuadraticLambda.of(last.multipliers) if solved else None,
    )
