"""fsolve: a root of a system of equations."""

from collections.abc import Callable
from typing import Any

from ..algorithms.common.polyhedron import Polyhedron
from ..arrays import Data
from ..calling import solver
from ..methods import method_for
from ..methods.common.squares import Squares
from ..options.resolve import resolve
from ..problem.data import read_start
from ..problem.functions.complex_residuals import ComplexResiduals, is_complex, read_complex_start
from ..problem.functions.vector_function import VectorFunction
from ..problem.task import ConstrainedTask
from ..released import moved_names
from ..reporting.results import FsolveResult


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
    in_complex = is_complex(x0)
    start, shape = (read_complex_start if in_complex else read_start)(x0, "fsolve")
    options = resolve("fsolve", options, shape.size)
    function = (ComplexResiduals if in_complex else VectorFunction)(fun, shape, options, args)
    squares = Squares(
        function, ConstrainedTask(fun, start, shape, options, args, Polyhedron.everywhere(start.size), None)
    )
    result: FsolveResult = method_for(squares.options, "fsolve")(squares)
    return result


__getattr__ = moved_names(__name__)
