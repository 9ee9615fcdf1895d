"""lsqnonlin and lsqcurvefit: nonlinear least squares."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import attrs

from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Progress, Stop
from ..arrays import AnyMatrix, Data, Shaped, Vector, is_empty
from ..notices import warn
from ..options.builders import as_options
from ..options.container import Options
from ..options.resolve import InForce, resolve
from ..problem.complex_residuals import ComplexResiduals, is_complex, read_complex_start
from ..problem.data import Shape, read_start
from ..problem.linear_constraints import read_polyhedron
from ..problem.residuals import ComplexCurveResiduals, CurveResiduals, SumOfSquaresProgram
from ..problem.vector_function import VectorFunction
from ..reporting import constrained
from ..reporting.multipliers import BoundLambda, InteriorPointLambda
from ..reporting.outputs import BestFeasible
from ..reporting.report import Report
from ..reporting.result import Result
from ..reporting.struct import Struct, record
from .constrained import EMPTY, BestFeasibleTracker, InteriorPointRun, make_program, not_started
from .entry import solver
from .squares import DAMPED, minimize_squares, squares_fields

_LATER_ARGUMENTS = ("A", "b", "Aeq", "beq", "nonlcon", "options")


@record
class FitOutput(Struct):
    firstorderopt: float | None
    iterations: int
    funcCount: int
    cgiterations: int
    algorithm: str
    stepsize: float | None
    message: str
    bestfeasible: BestFeasible | None
    constrviolation: float | None


@record
class DampedFitOutput(Struct):
    iterations: int
    funcCount: int
    stepsize: float | None
    cgiterations: None
    firstorderopt: float
    algorithm: str
    message: str
    bestfeasible: None
    constrviolation: None


_Output: TypeAlias = FitOutput | DampedFitOutput


@record
class FitResult(Result[Shaped, float, Shaped, int, _Output]):
    x: Shaped
    resnorm: float
    residual: Shaped
    exitflag: int
    output: _Output
    lambda_: BoundLambda | InteriorPointLambda
    jacobian: AnyMatrix


def _sort_arguments(name: str, rest: tuple[Any, ...], named: dict[str, Any]) -> tuple[dict[str, Any], tuple[Any, ...]]:
    """After the bounds come either the options, or A, b, Aeq, beq, nonlcon and the options."""
    # [] followed by something is no options and an extra argument: an empty A has an empty b.
    short = rest and (
        isinstance(rest[0], (Options, Mapping)) or (is_empty(rest[0]) and not all(map(is_empty, rest[1:2])))
    )
    names = ("options",) if short else _LATER_ARGUMENTS
    given = dict(zip(names, rest, strict=False))
    if twice := [key for key in given if named[key] is not None]:
        raise TypeError(f"{name}: {twice[0]} is given both by position and by name.")
    return named | given, rest[len(names) :]


def _fit_options(name: str, given: Any, size: int, *, constrained: bool) -> InForce:
    chosen = as_options(given, name)
    if constrained and chosen._values.get("Algorithm", "interior-point") != "interior-point":
        warn(f"{name}: Algorithm {chosen.Algorithm!r} takes only bounds, so interior-point runs instead.")
        (chosen := copy.copy(chosen))["Algorithm"] = None
    return resolve(name, chosen, size, "interior-point" if constrained else None)


def _by_interior_point(
    function: VectorFunction, start: Vector, region: Polyhedron, nonlcon: Any, args: tuple[Any, ...]
) -> FitResult:
    options, shape = function.options, function.shape
    barrier = InteriorPointRun(
        make_program(function, nonlcon, region, options, args, SumOfSquaresProgram), options, args
    )
    style = attrs.evolve(
        constrained.INTERIOR_POINT, fields={**squares_fields(function), "constrviolation": "violation"}
    )
    report = Report(style, options, shape, args)
    tracker = BestFeasibleTracker(options["ConstraintTolerance"], report.observer)

    def watch(now: Progress) -> bool:
        now.residual, now.jacobian = now.details.raw.values[0], now.details.raw.supplied[0]
        return tracker(now)

    stop, last = barrier.run(start, report, watch)
    exitflag, message = report.finish(stop, last, tracker.exits(last))
    output = FitOutput(
        last.optimality,
        last.iteration,
        function.count,
        last.cg_iterations,
        "interior-point",
        last.step_norm,
        message,
        tracker.record(shape),
        last.violation,
    )
    residual, lambda_ = function.restore(last.residual), barrier.lambda_(last.multipliers)
    return FitResult(shape.restore(last.x), last.value, residual, exitflag, output, lambda_, last.jacobian)


def _fit(
    name: str,
    build: Callable[[Shape, InForce, tuple[Any, ...]], VectorFunction],
    x0: Data,
    lb: Data,
    ub: Data,
    rest: tuple[Any, ...],
    named: dict[str, Any],
    *,
    in_complex: bool,
) -> FitResult:
    given, args = _sort_arguments(name, rest, named)
    start, shape = (read_complex_start if in_complex else read_start)(x0, name)
    if in_complex and not all(map(is_empty, (lb, ub, given["A"], given["Aeq"], given["nonlcon"]))):
        raise ValueError(
            f"{name}: x0 or the data is complex, and bounds and constraints need real variables. "
            "Leave them out, or treat real and imaginary parts as two variables."
        )
    region = read_polyhedron(name, start.size, given["A"], given["b"], given["Aeq"], given["beq"], lb, ub)
    options = _fit_options(
        name, given["options"], shape.size, constrained=region.has_rows or not is_empty(given["nonlcon"])
    )
    function = build(shape, options, args)
    output: _Output
    if region.is_inconsistent:
        exitflag, message = Report(constrained.INTERIOR_POINT, options).finish(
            Stop.INCONSISTENT, not_started(region, start)
        )
        output = FitOutput(None, 0, 0, 0, options.algorithm, None, message, None, None)
        return FitResult(shape.restore(start), EMPTY, EMPTY, exitflag, output, BoundLambda(EMPTY, EMPTY), EMPTY)
    if options.algorithm == "interior-point":
        return _by_interior_point(function, start, region, given["nonlcon"], args)

    stop, last, algorithm, report, _ = minimize_squares(function, start, region, args)
    exitflag, message = report.finish(stop, last)
    iterations, count = last.iteration, function.count
    if algorithm == DAMPED:
        output = DampedFitOutput(
            iterations, count, last.step_norm, None, last.optimality, algorithm, message, None, None
        )
    else:
        cg_iterations = last.details.total_cg_iterations
        output = FitOutput(
            last.optimality, iterations, count, cg_iterations, algorithm, last.step_norm, message, None, None
        )
    found = region.bound_multipliers(2 * last.gradient)
    lambda_ = BoundLambda(found.lower[: shape.size], found.upper[: shape.size])
    return FitResult(
        shape.restore(last.x),
        last.value,
        function.restore(last.residual),
        exitflag,
        output,
        lambda_,
        function.restore_jacobian(last.jacobian),
    )


@solver(FitResult)
def lsqnonlin(
    fun: Callable[..., Any],
    x0: Data,
    lb: Data = None,
    ub: Data = None,
    *rest: Any,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    nonlcon: Any = None,
    options: Any = None,
) -> FitResult:
    """Minimize the sum of the squares of what `fun` returns.

    Call it as ``lsqnonlin(fun, x0, lb, ub, options, *args)`` or as
    ``lsqnonlin(fun, x0, lb, ub, A, b, Aeq, beq, nonlcon, options, *args)``. The algorithms are
    'trust-region-reflective' (the default) and 'levenberg-marquardt'. Constraints other than bounds
    select 'interior-point'.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns the residuals F, not their sum of squares; with SpecifyObjectiveGradient
        (Jacobian), ``(F, J)``, where J may be sparse.
    x0, lb, ub, A, b, Aeq, beq, nonlcon, options, nargout
        As for `fmincon`. Without bounds and constraints, x0 may be complex, for an analytic `fun`.

    Returns
    -------
    x, resnorm, residual
        The last point, the sum of squares there, and F in its own shape.
    exitflag
        1: the gradient is small. 2, 4: the step is. 3: the change in the sum of squares is. 0: a limit was
        reached. -1: an output function stopped the run. -2: the constraints cannot be met.
    output
        firstorderopt, iterations, funcCount, cgiterations, algorithm, stepsize and message. The result
        unpacks through `output`.
    lambda_, jacobian
        The multipliers, for `resnorm` as the objective, and the Jacobian of F at `x`.

    Examples
    --------
    >>> banana = lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]]
    >>> lsqnonlin(banana, [-1.2, 1], [], [], {"Display": "off"}, nargout=1).round(4)
    array([1., 1.])
    """
    named = dict(zip(_LATER_ARGUMENTS, (A, b, Aeq, beq, nonlcon, options), strict=True))
    kind = ComplexResiduals if is_complex(x0) else VectorFunction
    return _fit("lsqnonlin", lambda *setup: kind(fun, *setup), x0, lb, ub, rest, named, in_complex=is_complex(x0))


@solver(FitResult)
def lsqcurvefit(
    fun: Callable[..., Any],
    x0: Data,
    xdata: Data,
    ydata: Data,
    lb: Data = None,
    ub: Data = None,
    *rest: Any,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    nonlcon: Any = None,
    options: Any = None,
) -> FitResult:
    """Fit the parameters x of a model, so that ``fun(x, xdata)`` is closest to `ydata` in least squares.

    Parameters
    ----------
    fun
        ``fun(x, xdata, *args)`` returns an array of exactly the shape of `ydata`.
    xdata, ydata
        Lists, arrays or pandas columns, without NaN. `fun` gets `xdata` as an array.
    x0, lb, ub, A, b, Aeq, beq, nonlcon, options, nargout
        As for `lsqnonlin`, in both its call forms.

    Returns
    -------
    x, resnorm, residual, exitflag, output, lambda_, jacobian
        As for `lsqnonlin`. The residual is the model minus the data.

    Examples
    --------
    >>> line = lambda x, t: x[0] + x[1] * t
    >>> lsqcurvefit(line, [0, 0], [0, 1, 2], [1, 3, 5], options={"Display": "off"}, nargout=1).round(4)
    array([1., 2.])
    """
    named = dict(zip(_LATER_ARGUMENTS, (A, b, Aeq, beq, nonlcon, options), strict=True))
    in_complex = is_complex(x0) or is_complex(ydata)
    kind = ComplexCurveResiduals if in_complex else CurveResiduals
    return _fit(
        "lsqcurvefit", lambda *setup: kind(fun, xdata, ydata, *setup), x0, lb, ub, rest, named, in_complex=in_complex
    )
