"""fminunc: minimize a smooth function without constraints."""

from collections.abc import Callable
from typing import Any

from ..algorithms.inverse_hessian import (
    LBFGS_MEMORY,
    Identity,
    InverseHessian,
    LimitedMemoryInverse,
    full_memory_inverse,
)
from ..algorithms.progress import Point, Stop
from ..algorithms.quasi_newton import QuasiNewtonSettings, quasi_newton
from ..algorithms.trust_region.minimize import trust_region
from ..arrays import AnyMatrix, Data, Shaped, Vector
from ..options.resolve import InForce, resolve
from ..problem.data import read_start
from ..problem.differences import Differences
from ..problem.hessians import NewtonObjective, difference_hessian
from ..problem.memory import require_dense_fits
from ..problem.objective import SmoothObjective
from ..reporting import exits, tables
from ..reporting.callbacks import LINE_SEARCH_FIELDS, SMOOTH_FIELDS
from ..reporting.exits import Exit
from ..reporting.outputs import TrustRegionOutput
from ..reporting.report import Report, Style
from ..reporting.result import Deferred, Result
from ..reporting.struct import Struct, record
from .entry import limits, solver
from .trust_region import NEWTON_STYLE, newton_output, trust_region_settings

_QUASI_NEWTON_EXITS = {
    **exits.TRUST_REGION,
    Stop.OPTIMAL: Exit(1, exits.FOUND, exits.SMALL_RELATIVE_GRADIENT),
    Stop.SMALL_STEP: Exit(2, exits.POSSIBLE, exits.SMALL_RELATIVE_STEP),
    Stop.NO_DECREASE: Exit(
        5,
        exits.POSSIBLE,
        "The line search found no lower point along the search direction. First-order optimality is {at.optimality:e}.",
    ),
}
_QUASI_NEWTON_STYLE = Style(_QUASI_NEWTON_EXITS, tables.QUASI_NEWTON, {**SMOOTH_FIELDS, **LINE_SEARCH_FIELDS})


@record
class QuasiNewtonOutput(Struct):
    iterations: int
    funcCount: int
    stepsize: float | None
    lssteplength: float | None
    firstorderopt: float
    algorithm: str
    message: str


@record
class FminuncResult(Result[Shaped, float, int, QuasiNewtonOutput | TrustRegionOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: QuasiNewtonOutput | TrustRegionOutput
    grad: Vector
    _hessian: Deferred[AnyMatrix]

    @property
    def hessian(self) -> AnyMatrix:
        return self._hessian.get()


def _inverse_hessian(options: InForce) -> InverseHessian:
    update = options["HessianApproximation"]
    if update == "finite-difference":
        raise ValueError(
            "fminunc: HessianApproximation must be 'bfgs', 'dfp', 'steepdesc' or 'lbfgs'. "
            "For a finite-difference Hessian, use Algorithm='trust-region'."
        )
    if update == "steepdesc":
        return Identity()
    if update not in ("bfgs", "dfp"):
        return LimitedMemoryInverse(LBFGS_MEMORY if update == "lbfgs" else update[1])
    cure = "HessianApproximation='lbfgs', or Algorithm='trust-region' with a sparse Hessian or HessPattern"
    require_dense_fits("fminunc", "the quasi-Newton estimate", options.size, cure, copies=1)
    return full_memory_inverse(options.size, dfp=update == "dfp")


def _by_quasi_newton(
    objective: SmoothObjective, start: Vector, options: InForce, args: tuple[Any, ...]
) -> FminuncResult:
    inverse_hessian = _inverse_hessian(options)
    report = Report(_QUASI_NEWTON_STYLE, options, objective.shape, args)
    first = objective.start(start)
    settings = QuasiNewtonSettings(
        options["OptimalityTolerance"], options["StepTolerance"], options["ObjectiveLimit"], limits(options)
    )
    stop, last = quasi_newton(objective, first, inverse_hessian, settings, report.observer)
    exitflag, message = report.finish(stop, last)
    output = QuasiNewtonOutput(
        last.iteration, objective.count, last.step_norm, last.step_length, last.optimality, "quasi-newton", message
    )
    announce = report.prints_message

    def hessian() -> AnyMatrix:
        if announce:
            print("Estimating the Hessian at x by finite differences.")
        return difference_hessian(objective, Point(last.x, last.value, last.gradient))

    x = objective.shape.restore(last.x)
    return FminuncResult(x, last.value, exitflag, output, last.gradient.copy(), Deferred(hessian))


def _by_trust_region(
    objective: SmoothObjective, start: Vector, options: InForce, args: tuple[Any, ...]
) -> FminuncResult:
    function = NewtonObjective(objective, options, args)
    report = Report(NEWTON_STYLE, options, objective.shape, args)
    stop, last = trust_region(function, function.start(start), None, trust_region_settings(options), report.observer)
    exitflag, message = report.finish(stop, last)
    output = newton_output(last, objective.count, options, message)
    gradient, hessian = last.jacobian
    x = objective.shape.restore(last.x)
    return FminuncResult(x, last.value, exitflag, output, gradient.copy(), Deferred(hessian))


@solver(FminuncResult)
def fminunc(fun: Callable[..., Any], x0: Data, options: Any = None, *args: Any) -> FminuncResult:
    """Find a local minimum of a smooth function, without constraints.

    The default algorithm is quasi-Newton: BFGS, DFP, steepest descent or L-BFGS, with a Wolfe line search.
    ``Algorithm='trust-region'`` needs the gradient, and suits large sparse problems.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number; with SpecifyObjectiveGradient (GradObj), ``(f, g)``; with
        HessianFcn='objective' too, ``(f, g, H)``. It gets `x` in the shape of `x0`.
    x0
        The start: a number, a vector or a matrix.
    options
        From `optimoptions` or `optimset`, or a dict. docs/options.md lists them.
    *args
        Passed on to `fun`.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The last point and its value.
    exitflag
        1: the gradient is small. 2: the step is. 3: the change in the objective is (trust region).
        5: the line search found no lower point. 0: a limit was reached. -1: an output function stopped
        the run. -3: the objective fell below ObjectiveLimit.
    output
        iterations, funcCount, stepsize, lssteplength or cgiterations, firstorderopt, algorithm, message.
    grad
        The gradient at `x`, as a flat vector.
    hessian
        The Hessian at `x`: the supplied one, or finite differences made only when it is asked for.

    Examples
    --------
    >>> fun = lambda x: 3 * x[0] ** 2 + 2 * x[0] * x[1] + x[1] ** 2 - 4 * x[0] + 5 * x[1]
    >>> x, fval, exitflag, output = fminunc(fun, [1, 1], {"Display": "off"})
    >>> x.round(4), round(fval, 4), exitflag
    (array([ 2.25, -4.75]), -16.375, 1)
    """
    start, shape = read_start(x0, "fminunc")
    options = resolve("fminunc", options, start.size)
    objective = SmoothObjective(fun, shape, options, args, Differences.from_options(options, start.size))
    run = _by_quasi_newton if options.algorithm == "quasi-newton" else _by_trust_region
    return run(objective, start, options, args)
