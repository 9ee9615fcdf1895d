"""fmincon: minimize a smooth function under constraints."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods import method_for
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start
from ..problem.task import ConstrainedTask
from ..released import moved_names
from ..reporting.results import FminconResult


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
    task = ConstrainedTask(fun, start, shape, options, args, region, nonlcon)
    result: FminconResult = method_for(options, "fmincon")(task)
    return result


__getattr__ = moved_names(__name__)
