"""fmincon: minimize a smooth function under constraints."""

from collections.abc import Callable
from typing import Any, TypeAlias

from ..algorithms.constrained.han_powell import han_powell
from ..algorithms.interior_point.hessians import Hessian, LowRankHessian, ProductHessian
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Stop
from ..algorithms.trust_region.domain import Domain
from ..algorithms.trust_region.minimize import trust_region
from ..arrays import AnyMatrix, Data, Shaped, Vector, is_empty
from ..options.resolve import InForce, resolve
from ..problem.data import read_start
from ..problem.differences import Differences
from ..problem.hessians import NewtonObjective
from ..problem.linear_constraints import read_polyhedron
from ..problem.objective import Objective, SmoothObjective
from ..reporting import constrained
from ..reporting.multipliers import InteriorPointLambda, Lambda
from ..reporting.outputs import ActiveSetOutput, BestFeasible, TrustRegionOutput
from ..reporting.report import Report
from ..reporting.result import Deferred, Result
from ..reporting.struct import Struct, record
from .constrained import (
    EMPTY,
    BestFeasibleTracker,
    InteriorPointRun,
    active_set_output,
    han_powell_settings,
    make_program,
    multipliers_at,
    not_started,
    print_active_inequalities,
    run_sqp,
)
from .entry import solver
from .trust_region import NEWTON_STYLE, newton_output, require_box_or_plane, trust_region_settings

_LARGEST_UNASKED_HESSIAN = 200  # variables; a larger limited-memory estimate is written out only when read


@record
class InteriorPointOutput(Struct):
    iterations: int
    funcCount: int
    constrviolation: float
    stepsize: float | None
    algorithm: str
    firstorderopt: float | None
    cgiterations: int
    message: str
    bestfeasible: BestFeasible | None


@record
class SQPOutput(Struct):
    iterations: int
    funcCount: int
    algorithm: str
    message: str
    constrviolation: float
    stepsize: float | None
    lssteplength: float | None
    firstorderopt: float | None
    bestfeasible: BestFeasible | None


_Output: TypeAlias = InteriorPointOutput | SQPOutput | ActiveSetOutput | TrustRegionOutput


@record
class FminconResult(Result[Shaped, float, int, _Output]):
    x: Shaped
    fval: float
    exitflag: int
    output: _Output
    lambda_: Lambda | InteriorPointLambda
    grad: Vector
    _hessian: Deferred[AnyMatrix]

    @property
    def hessian(self) -> AnyMatrix:
        return self._hessian.get()


def _returned_hessian(hessian: Hessian) -> Deferred[AnyMatrix]:
    if isinstance(hessian, ProductHessian):
        return Deferred.known(None)
    if not isinstance(hessian, LowRankHessian):
        return Deferred.known(hessian)
    is_small = hessian.vectors.shape[1] <= _LARGEST_UNASKED_HESSIAN
    return Deferred.known(hessian.as_dense()) if is_small else Deferred(hessian.as_dense)


def _by_reflection(
    objective: SmoothObjective, start: Vector, region: Polyhedron, nonlcon: Any, options: InForce, args: tuple[Any, ...]
) -> FminconResult:
    require_box_or_plane(region, "fmincon", nonlinear=not is_empty(nonlcon))
    setup = Domain.of(region, start)
    function = NewtonObjective(objective, options, args, setup.plane)
    report = Report(NEWTON_STYLE, options, objective.shape, args)
    if setup.obstacle:
        stop, last, gradient, hessian = setup.obstacle, not_started(region, start), EMPTY, lambda: EMPTY
        multipliers = multipliers_at(region, last)
    else:
        settings = trust_region_settings(options)
        stop, last = trust_region(function, function.start(setup.start), setup.box, settings, report.observer)
        (gradient, hessian), last.violation = last.jacobian, region.violation(last.x)
        multipliers = region.bound_multipliers(gradient)
        if last.violation > options["ConstraintTolerance"]:
            stop = stop if NEWTON_STYLE.exits[stop].flag <= 0 else Stop.INFEASIBLE
    exitflag, message = report.finish(stop, last)
    output, x = newton_output(last, objective.count, options, message), objective.shape.restore(last.x)
    return FminconResult(x, last.value, exitflag, output, Lambda.of(multipliers), gradient.copy(), Deferred(hessian))


def _by_program(
    objective: Objective, start: Vector, region: Polyhedron, nonlcon: Any, options: InForce, args: tuple[Any, ...]
) -> FminconResult:
    program, shape, algorithm = (
        make_program(objective, nonlcon, region, options, args),
        objective.shape,
        options.algorithm,
    )
    barrier = InteriorPointRun(program, options, args) if algorithm == "interior-point" else None
    style = constrained.INTERIOR_POINT if barrier else constrained.SQP if algorithm == "sqp" else constrained.ACTIVE_SET
    report = Report(style, options, shape, args)
    tracker = BestFeasibleTracker(options["ConstraintTolerance"], report.observer)
    if region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, not_started(region, start)
    elif barrier:
        stop, last = barrier.run(start, report, tracker)
    elif algorithm == "sqp":
        stop, last = run_sqp(program, start, options, tracker)
    else:
        settings = han_powell_settings(options, start.size)
        stop, last = han_powell(program, program.start(region.clip(start)), settings, report.observer)
    exitflag, message = report.finish(stop, last, None if algorithm == "active-set" else tracker.exits(last))

    output: _Output
    iterations, count, best = last.iteration, program.count, tracker.record(shape)
    if barrier:
        output = InteriorPointOutput(
            iterations,
            count,
            last.violation,
            last.step_norm,
            algorithm,
            last.optimality,
            last.cg_iterations,
            message,
            best,
        )
    elif algorithm == "sqp":
        output = SQPOutput(
            iterations,
            count,
            algorithm,
            message,
            last.violation,
            last.step_norm,
            last.step_length,
            last.optimality,
            best,
        )
    else:
        output = active_set_output(last, count, message)
        if exitflag > 0:
            print_active_inequalities(report, region, last, options["ConstraintTolerance"], last.details.c.size)
    lambda_ = barrier.lambda_(last.multipliers) if barrier else Lambda.of(multipliers_at(region, last))
    hessian = _returned_hessian(last.hessian)
    return FminconResult(shape.restore(last.x), last.value, exitflag, output, lambda_, last.gradient.copy(), hessian)


@solver(FminconResult)
def fmincon(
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
) -> FminconResult:
    """Find a local minimum of a smooth function under linear and nonlinear constraints.

    The algorithms are 'interior-point' (the default), 'sqp', 'active-set' and 'trust-region-reflective',
    which needs the gradient and takes bounds alone or linear equalities alone.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number; with SpecifyObjectiveGradient, ``(f, g)``.
    x0
        The start: a number, a vector or a matrix. It need not be feasible.
    A, b, Aeq, beq, lb, ub
        ``A @ x <= b``, ``Aeq @ x == beq`` and ``lb <= x <= ub``. None or [] leaves one out.
    nonlcon
        ``nonlcon(x, *args)`` returns ``(c, ceq)``, for ``c <= 0`` and ``ceq == 0``; with
        SpecifyConstraintGradient, ``(c, ceq, gc, gceq)``, with a column for each constraint.
    options
        From `optimoptions` or `optimset`, or a dict. docs/options.md lists them.
    *args
        Passed on to `fun` and `nonlcon`.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The last point and its value.
    exitflag
        1: first-order optimality holds. 2: the step is small. 3: the change in the objective is. 4, 5: the
        search direction, or the slope along it, is (active-set). All these imply a feasible point.
        0: a limit was reached. -1: an output function stopped the run. -2: no feasible point was found.
        -3: the objective fell below ObjectiveLimit.
    output
        iterations, funcCount, constrviolation, firstorderopt, message and more, by algorithm.
    lambda_
        The multipliers lower, upper, ineqlin, eqlin, ineqnonlin and eqnonlin.
    grad, hessian
        The objective's gradient at `x`, and the algorithm's last Hessian of the Lagrangian.

    Examples
    --------
    >>> volume = lambda x: -x[0] * x[1] * x[2]
    >>> result = fmincon(volume, [10, 10, 10], [1, 2, 2], 72, options={"Display": "off"})
    >>> result.x.round(3), result.lambda_.ineqlin.round(2)
    (array([24., 12., 12.]), array([144.]))
    """
    start, shape = read_start(x0, "fmincon")
    options = resolve("fmincon", options, start.size)
    region = read_polyhedron("fmincon", start.size, A, b, Aeq, beq, lb, ub)
    if options.algorithm != "trust-region-reflective":
        return _by_program(Objective(fun, shape, options, args), start, region, nonlcon, options, args)
    differences = Differences.from_options(options, start.size, (region.lower, region.upper))
    return _by_reflection(
        SmoothObjective(fun, shape, options, args, differences), start, region, nonlcon, options, args
    )
