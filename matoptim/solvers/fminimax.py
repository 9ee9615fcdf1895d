"""fminimax: minimize the largest of several functions."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data, Shaped
from ..calling import solver
from ..methods.active_set import ActiveSetOutput
from ..methods.goal_attainment import attain
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start
from ..problem.task import ConstrainedTask
from ..reporting.multipliers import Lambda
from ..reporting.result import Result
from ..structs import record


@record
class FminimaxResult(Result[Shaped, Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: Shaped
    maxfval: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


@solver(FminimaxResult)
def fminimax(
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
) -> FminimaxResult:
    """Minimize the largest of several smooth functions, under the constraints of `fmincon`.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns an array of values; with SpecifyObjectiveGradient, also their gradients,
        one column each. AbsoluteMaxObjectiveCount makes the first few count by absolute value.
    x0, A, b, Aeq, beq, lb, ub, nonlcon, options, *args, nargout
        As for `fmincon`.

    Returns
    -------
    x, fval, maxfval
        The last point, the values there, and the largest of them.
    exitflag
        4, 5: the search direction, or the slope along it, is small at a feasible point. 0: a limit was
        reached. -1: an output function stopped the run. -2: no feasible point was found.
    output, lambda_
        As for fmincon's active-set algorithm. The result unpacks through `output`.

    Examples
    --------
    >>> x, fval, maxfval = fminimax(lambda x: [x**2, (x - 2) ** 2], 5, options={"Display": "off"}, nargout=3)
    >>> round(x, 4), round(maxfval, 4)
    (1.0, 1.0)
    """
    start, shape = read_start(x0, "fminimax")
    options = resolve("fminimax", options, start.size + 1)  # MATLAB's limits count the attainment factor
    region = read_polyhedron("fminimax", start.size, A, b, Aeq, beq, lb, ub)
    return FminimaxResult(*attain(ConstrainedTask(fun, start, shape, options, args, region, nonlcon), None, None))
