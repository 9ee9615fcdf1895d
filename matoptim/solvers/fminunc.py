"""fminunc: minimize a smooth function without constraints."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods import method_for
from ..options.resolve import resolve
from ..problem.data import read_start
from ..problem.task import Task
from ..released import moved_names
from ..reporting.results import FminuncResult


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
    result: FminuncResult = method_for(options, "fminunc")(Task(fun, start, shape, options, args))
    return result


__getattr__ = moved_names(__name__)
