"""fsolve: a root of a system of equations."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Stop
from ..arrays import AnyMatrix, Data, Shaped
from ..options.resolve import resolve
from ..problem.complex_residuals import ComplexResiduals, is_complex, read_complex_start
from ..problem.data import read_start
from ..problem.vector_function import VectorFunction
from ..reporting.exits import Exit
from ..reporting.result import Result
from ..reporting.struct import Struct, record
from .entry import solver
from .squares import DAMPED, DOGLEG, minimize_squares

_STALLED = "Equation solved, solver stalled."
_SOLVED = {
    Stop.OPTIMAL: "Equation solved.",
    Stop.OPTIMAL_START: "Equation solved at initial point.",
    Stop.SMALL_CHANGE: "Equation solved, inaccuracy possible.",
}


@record
class DoglegOutput(Struct):
    iterations: int
    funcCount: int
    algorithm: str
    firstorderopt: float
    message: str


@record
class FsolveTrustRegionOutput(Struct):
    firstorderopt: float
    iterations: int
    funcCount: int
    cgiterations: int
    algorithm: str
    stepsize: float | None
    message: str


@record
class FsolveDampedOutput(Struct):
    iterations: int
    funcCount: int
    stepsize: float | None
    cgiterations: None
    firstorderopt: float
    algorithm: str
    message: str


_Output: TypeAlias = DoglegOutput | FsolveTrustRegionOutput | FsolveDampedOutput


@record
class FsolveResult(Result[Shaped, Shaped, int, _Output]):
    x: Shaped
    fval: Shaped
    exitflag: int
    output: _Output
    jacobian: AnyMatrix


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


@solver(FsolveResult)
def fsolve(fun: Callable[..., Any], x0: Data, options: Any = None, *args: Any) -> FsolveResult:
    """Solve the equations F(x) = 0.

    The algorithms are 'trust-region-dogleg' (the default), 'trust-region' and 'levenberg-marquardt'. A
    system that is not square goes to the last of these, with a warning.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a number, list or array F; with SpecifyObjectiveGradient (Jacobian),
        ``(F, J)``, where J may be sparse.
    x0
        The start: a number, a vector or a matrix. From a complex one, an analytic `fun` gets complex roots.
    options
        From `optimoptions` or `optimset`, or a dict.
    *args
        Passed on to `fun`.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The last point, and F there in its own shape.
    exitflag
        Solved, meaning that the sum of squares is within sqrt(FunctionTolerance): 1 with a small gradient,
        2 or 4 with a small step, 3 with a small change. 0: a limit was reached. -1: an output function
        stopped the run. -2: it converged to a point that is no root. -3: the trust region collapsed.
    output
        iterations, funcCount, algorithm, firstorderopt and message.
    jacobian
        The Jacobian at `x`.

    Examples
    --------
    >>> fun = lambda x: [x[0] ** 2 + x[1] ** 2 - 25, x[0] - x[1] - 1]
    >>> fsolve(fun, [1, 1], {"Display": "off"}, nargout=1).round(6)
    array([4., 3.])
    """
    start, shape = (read_complex_start if is_complex(x0) else read_start)(x0, "fsolve")
    options = resolve("fsolve", options, shape.size)
    function = (ComplexResiduals if is_complex(x0) else VectorFunction)(fun, shape, options, args)
    everywhere = Polyhedron.box(np.full(start.size, -math.inf), np.full(start.size, math.inf))
    stop, last, algorithm, report, exits = minimize_squares(function, start, everywhere, args)
    exitflag, message = report.finish(
        stop, last, {stop: _verdict(stop, exits[stop], last.value, options["FunctionTolerance"])}
    )
    output: _Output
    if algorithm == DOGLEG:
        output = DoglegOutput(last.iteration, function.count, algorithm, last.optimality, message)
    elif algorithm == DAMPED:
        output = FsolveDampedOutput(
            last.iteration, function.count, last.step_norm, None, last.optimality, algorithm, message
        )
    else:
        cg_iterations = last.details.total_cg_iterations
        output = FsolveTrustRegionOutput(
            last.optimality, last.iteration, function.count, cg_iterations, algorithm, last.step_norm, message
        )
    return FsolveResult(
        shape.restore(last.x),
        function.restore(last.residual),
        exitflag,
        output,
        function.restore_jacobian(last.jacobian),
    )
