"""The 'interior-point' of fmincon, lsqnonlin and lsqcurvefit."""

import math
from typing import Any

import attrs
import numpy as np

from ..algorithms.common.progress import Observer, Outcome, Stop
from ..algorithms.constrained.program import Duals, Iterate, Program, ProgramSettings
from ..algorithms.constrained.scaling import ScaledProgram
from ..algorithms.interior_point.cg_step import ProjectedCGSettings
from ..algorithms.interior_point.hessians import KnownModel
from ..algorithms.interior_point.minimize import BarrierProgress, InteriorPointSettings, interior_point
from ..algorithms.interior_point.start import inside_bounds
from ..arrays import Shaped, Vector, empty
from ..options.resolve import InForce
from ..problem.constraints.program import NonlinearProgram, evaluation_of
from ..problem.constraints.squares import SumOfSquaresProgram
from ..problem.derivatives.lagrangian_hessian import hessian_model
from ..problem.functions.vector_function import VectorFunction
from ..problem.task import ConstrainedTask
from ..reporting.multipliers import InteriorPointLambda
from ..reporting.outputs import BestFeasible, SmoothOutput
from ..reporting.report import Report, Style
from ..reporting.results import FitResult, FminconResult
from ..reporting.tables import Table
from ..structs import record
from .common.best_feasible import BestFeasibleTracker
from .common.constrained import NotStarted, fmincon_result, make_program, run_maybe_scaled, scalar_objective
from .common.constrained_exits import CONSTRAINED_EXITS, CONSTRAINED_FIELDS
from .common.squares import FitOutput, squares_fields

_TABLE = Table(
    "                                            First-order      Norm of\n"
    " Iter F-count            f(x)  Feasibility   optimality         step",
    "{iteration:5d} {evaluations:7d} {value:15.6e} {violation:12.3e} {optimality:12.3e} {step_norm:12.3e}",
    "{iteration:5d} {evaluations:7d} {value:15.6e} {violation:12.3e} {optimality:12.3e}",
    lambda iteration: iteration % 30 == 1 and iteration > 1,
)
_FIELDS = {**CONSTRAINED_FIELDS, "cgiterations": "cg_iterations", "trustregionradius": "radius"}
_STYLE: Style[BarrierProgress] = Style(CONSTRAINED_EXITS, _TABLE, _FIELDS)


@record
class InteriorPointOutput(SmoothOutput):
    iterations: int
    funcCount: int
    constrviolation: float
    stepsize: float | None
    algorithm: str
    firstorderopt: float | None
    cgiterations: int
    message: str
    bestfeasible: BestFeasible | None


class _Run:
    """A variable with lb == ub has no interior, so the method sees it as a linear equality."""

    def __init__(self, program: NonlinearProgram, options: InForce, arguments: tuple[Any, ...]) -> None:
        self._program = program
        self._options = options
        self._given = given = program.region
        self._fixed = np.flatnonzero(given.lower == given.upper)
        if self._fixed.size:
            program.region = given.with_fixed_variables_as_equalities()
        self._model = hessian_model(program, options, arguments, self.lambda_)

    def lambda_(self, duals: Duals | None) -> InteriorPointLambda:
        if duals is None:
            return InteriorPointLambda(*(empty() for _ in range(6)))
        found = self._program.region.multipliers(*duals)
        eqlin = found.eqlin[: self._given.targets.size]
        holding = found.eqlin[self._given.targets.size :]
        found.lower[self._fixed] = np.maximum(-holding, 0)
        found.upper[self._fixed] = np.maximum(holding, 0)
        return InteriorPointLambda.of(found._replace(eqlin=eqlin))

    def run(
        self, start: Vector, report: Report[BarrierProgress], observer: Observer[BarrierProgress]
    ) -> Outcome[BarrierProgress]:
        options, given = self._options, self._given
        bounds = (given.lower, given.upper) if options.get_or("HonorBounds", True) else None
        inside = inside_bounds(start, *bounds) if bounds else start
        if report.prints_table and not np.array_equal(inside, start):
            print("x0 is not strictly inside the bounds lb and ub,\nso the run starts from a point that is.\n")
        cg = ProjectedCGSettings(
            options["MaxProjCGIter"], options.get_or("TolProjCG", 0.01), options.get_or("TolProjCGAbs", 1e-10)
        )

        def solve(
            program: Program, first: Iterate, common: ProgramSettings, observer: Observer[BarrierProgress]
        ) -> Outcome[BarrierProgress]:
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
                model = KnownModel(
                    lambda point, duals: true(point.original, scaled.true_duals(duals)) * scaled.value_scale
                )
            return interior_point(program, first, model, settings, observer)

        return run_maybe_scaled(self._program, self._program.start(inside), options, observer, solve)


def fmincon(task: ConstrainedTask) -> FminconResult:
    options = task.options
    program = make_program(scalar_objective(task), task, keeps_sparse=True)
    run = _Run(program, options, task.arguments)
    report = Report(_STYLE, options, task.shape, task.arguments)
    tracker = BestFeasibleTracker(options["ConstraintTolerance"], report.observer)
    last: BarrierProgress | NotStarted
    if task.region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, NotStarted.at(task)
    else:
        stop, last = run.run(task.start, report, tracker)
    exitflag, message = report.finish(stop, last, tracker.exits(last))
    output = InteriorPointOutput(
        iterations=last.iteration,
        funcCount=program.count,
        constrviolation=last.violation,
        stepsize=last.step_norm,
        algorithm="interior-point",
        firstorderopt=last.optimality,
        cgiterations=last.cg_iterations,
        message=message,
        bestfeasible=tracker.record(task.shape),
    )
    return fmincon_result(task, last, exitflag, output, run.lambda_(last.multipliers))


def fit(function: VectorFunction, task: ConstrainedTask) -> FitResult:
    def residual(now: BarrierProgress) -> Shaped:
        return function.restore(evaluation_of(now.point).values[0])

    options = task.options
    run = _Run(make_program(function, task, SumOfSquaresProgram, keeps_sparse=True), options, task.arguments)
    style = attrs.evolve(_STYLE, fields={**squares_fields(options.solver, residual), "constrviolation": "violation"})
    report = Report(style, options, task.shape, task.arguments)
    tracker = BestFeasibleTracker(options["ConstraintTolerance"], report.observer)
    stop, last = run.run(task.start, report, tracker)
    exitflag, message = report.finish(stop, last, tracker.exits(last))
    output = FitOutput(
        firstorderopt=last.optimality,
        iterations=last.iteration,
        funcCount=function.count,
        cgiterations=last.cg_iterations,
        algorithm="interior-point",
        stepsize=last.step_norm,
        message=message,
        bestfeasible=tracker.record(task.shape),
        constrviolation=last.violation,
    )
    jacobian = evaluation_of(last.point).supplied[0]
    x = task.shape.restore(last.x)
    return FitResult(x, last.value, residual(last), exitflag, output, run.lambda_(last.multipliers), jacobian)
