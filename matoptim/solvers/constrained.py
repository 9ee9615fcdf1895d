"""Running the constrained methods from options: what fmincon shares with the solvers built on it."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ..algorithms.constrained.han_powell import HanPowellSettings
from ..algorithms.constrained.program import Duals, Iterate, Program, ProgramSettings
from ..algorithms.constrained.scaling import ScaledProgram
from ..algorithms.constrained.sqp import sqp
from ..algorithms.interior_point.cg_step import ProjectedCGSettings
from ..algorithms.interior_point.hessians import KnownModel
from ..algorithms.interior_point.minimize import InteriorPointSettings, interior_point
from ..algorithms.interior_point.start import inside_bounds
from ..algorithms.polyhedron import Multipliers, Polyhedron
from ..algorithms.progress import Observer, Outcome, Progress
from ..arrays import Data, Vector, is_empty
from ..options.resolve import InForce
from ..problem.data import Shape, per_variable
from ..problem.differences import Differences
from ..problem.differentiable import Differentiable
from ..problem.lagrangian_hessian import hessian_model
from ..problem.nonlinear_constraints import NonlinearConstraints
from ..problem.program import NonlinearProgram
from ..reporting import constrained
from ..reporting.exits import Exits
from ..reporting.multipliers import InteriorPointLambda
from ..reporting.outputs import ActiveSetOutput, BestFeasible
from ..reporting.report import Report
from .entry import limits

EMPTY: Any = np.zeros(0)


def make_program(
    objective: Differentiable,
    nonlcon: Data,
    region: Polyhedron,
    options: InForce,
    arguments: tuple[Any, ...],
    kind: type[NonlinearProgram] = NonlinearProgram,
) -> NonlinearProgram:
    shape = objective.shape
    constraints = None if is_empty(nonlcon) else NonlinearConstraints(nonlcon, shape, options, arguments)
    differences = Differences.from_options(options, shape.size, (region.lower, region.upper))
    return kind(objective, constraints, region, differences, keeps_sparse=options.algorithm == "interior-point")


def not_started(region: Polyhedron, start: Vector) -> Progress:
    """The state to return for inconsistent bounds: x0, and nothing else."""
    return Progress(
        0, 0, start, EMPTY, gradient=EMPTY, violation=region.violation(start), hessian=EMPTY, cg_iterations=0
    )


def multipliers_at(region: Polyhedron, last: Progress) -> Multipliers:
    return Multipliers(*[EMPTY] * 6) if last.multipliers is None else region.multipliers(*last.multipliers)


def program_settings(options: InForce) -> ProgramSettings:
    return ProgramSettings(
        options.get_or("OptimalityTolerance", 0),
        options["StepTolerance"],
        options["ConstraintTolerance"],
        options.get_or("ObjectiveLimit", -math.inf),
        limits(options),
    )


def han_powell_settings(options: InForce, size: int) -> HanPowellSettings:
    typical = per_variable(options.get_or("TypicalX", 1.0), "TypicalX", size, options.solver)

    def step_bound(iteration: int, x: Vector) -> Vector | None:
        if options["RelLineSrchBnd"] is None or iteration >= options["RelLineSrchBndDuration"]:
            return None
        bound = options["RelLineSrchBnd"] * np.maximum(np.abs(x[:size]), typical)
        return np.pad(bound, (0, x.size - size), constant_values=math.inf)

    return HanPowellSettings(program_settings(options), options["FunctionTolerance"], options["MaxSQPIter"], step_bound)


def active_set_output(last: Progress, count: int, message: str) -> ActiveSetOutput:
    return ActiveSetOutput(
        last.iteration, count, last.step_length, last.step_norm, "active-set", last.optimality, last.violation, message
    )


def print_active_inequalities(report: Report, region: Polyhedron, last: Progress, tolerance: float, count: int) -> None:
    """MATLAB's list after an active-set run, by 1-based index. `count` leaves out a reformulation's rows."""
    active = region.multipliers((np.abs(last.details.c[:count]) <= tolerance) * 1.0, last.details.h)
    columns = [np.flatnonzero(kind) + 1 for kind in (active.lower, active.upper, active.ineqlin, active.ineqnonlin)]
    rows = ["".join(f"{index:>11}" for index in row)[6:] for row in itertools.zip_longest(*columns, fillvalue="")]
    title = f"Active inequalities (1-based, within {tolerance:g}):\n  lower      upper     ineqlin   ineqnonlin"
    report.note("\n".join([title, *(row.rstrip() for row in rows)]) if rows else "No active inequalities.")


class BestFeasibleTracker:
    """An observer that remembers the lowest feasible iterate, and passes each one on."""

    def __init__(self, tolerance: float, observer: Observer) -> None:
        self._tolerance, self._observer = tolerance, observer
        self._best: Progress | None = None

    def __call__(self, now: Progress) -> bool:
        if now.violation <= self._tolerance and (self._best is None or now.value <= self._best.value):
            self._best = now
        return bool(self._observer and self._observer(now))

    def exits(self, last: Progress) -> Exits:
        """A run that ends at an infeasible point must not deny a feasible one that it has seen."""
        if self._best is None or last.violation <= self._tolerance:
            return constrained.EXITS
        return constrained.EXITS_AFTER_FEASIBLE_POINT

    def record(self, shape: Shape) -> BestFeasible | None:
        best = self._best
        return BestFeasible(shape.restore(best.x), best.value, best.violation, best.optimality) if best else None


def _maybe_scaled(
    program: Program,
    start: Iterate,
    options: InForce,
    observer: Observer,
    run: Callable[[Program, Iterate, ProgramSettings, Observer], Outcome],
) -> Outcome:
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


def run_sqp(program: NonlinearProgram, start: Vector, options: InForce, observer: Observer) -> Outcome:
    return _maybe_scaled(program, program.start(program.region.clip(start)), options, observer, sqp)


class InteriorPointRun:
    """A variable with lb == ub has no interior, so the method sees it as a linear equality."""

    def __init__(self, program: NonlinearProgram, options: InForce, arguments: tuple[Any, ...]) -> None:
        self._program, self._options, self._given = program, options, program.region
        given, self._fixed = self._given, np.flatnonzero(self._given.lower == self._given.upper)
        if self._fixed.size:
            program.region = given.with_fixed_variables_as_equalities()
        self._model = hessian_model(program, options, arguments, self.lambda_)

    def lambda_(self, duals: Duals | None) -> InteriorPointLambda:
        if duals is None:
            return InteriorPointLambda(*[EMPTY] * 6)
        found = self._program.region.multipliers(*duals)
        eqlin, holding = found.eqlin[: self._given.targets.size], found.eqlin[self._given.targets.size :]
        found.lower[self._fixed], found.upper[self._fixed] = np.maximum(-holding, 0), np.maximum(holding, 0)
        return InteriorPointLambda.of(found._replace(eqlin=eqlin))

    def run(self, start: Vector, report: Report, observer: Observer) -> Outcome:
        options, given = self._options, self._given
        bounds = (given.lower, given.upper) if options.get_or("HonorBounds", True) else None
        inside = inside_bounds(start, *bounds) if bounds else start
        if report.prints_table and not np.array_equal(inside, start):
            print("x0 is not strictly inside the bounds lb and ub,\nso the run starts from a point that is.\n")
        cg = ProjectedCGSettings(
            options["MaxProjCGIter"], options.get_or("TolProjCG", 0.01), options.get_or("TolProjCGAbs", 1e-10)
        )

        def solve(program: Program, first: Iterate, common: ProgramSettings, observer: Observer) -> Outcome:
            settings = InteriorPointSettings(
                common,
                bounds,
                options.get_or("InitBarrierParam", 0.1),
                options.get_or("InitTrustRegionRadius", math.sqrt(start.size)),
                options["SubproblemAlgorithm"] != "cg",
                cg,
            )
            model = self._model
            if isinstance(program, ScaledProgram) and isinstance(model, KnownModel):
                scaled, true = program, model.at
                model = KnownModel(lambda point, duals: true(point.raw, scaled.true_duals(duals)) * scaled.value_scale)
            return interior_point(program, first, model, settings, observer)

        return _maybe_scaled(self._program, self._program.start(inside), options, observer, solve)
