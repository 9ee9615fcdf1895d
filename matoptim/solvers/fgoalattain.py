"""fgoalattain: bring several objectives near to their goals."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data, Shaped
from ..calling import solver
from ..methods.active_set import ActiveSetOutput
from ..methods.goal_attainment import attain
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start, real_vector
from ..problem.task import ConstrainedTask
from ..reporting.multipliers import Lambda
from ..reporting.result import Result
from ..structs import record


@record
class FgoalattainResult(Result[Shaped, Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: Shaped
    attainfactor: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


@solver(FgoalattainResult)
def fgoalattain(
    fun: Callable[..., Any],
    x0: Data,
    goal: Data,
    weight: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    options: Any = None,
    *args: Any,
) -> FgoalattainResult:
    """Bring several objectives as near to their goals as possible: minimize the largest (F - goal) / weight.

    Parameters
    ----------
    fun
        As for `fminimax`. EqualityGoalCount makes the first few objectives aim at their goals from both sides.
    goal, weight
        One of each for every objective. A weight of 0 makes that goal a hard constraint.
    x0, A, b, Aeq, beq, lb, ub, nonlcon, options, *args, nargout
        As for `fmincon`.

    Returns
    -------
    x, fval, attainfactor
        The last point, the objectives there, and the largest weighted gap: negative if all goals are beaten.
    exitflag, output, lambda_
        As for `fminimax`.

    Examples
    --------
    >>> fun = lambda x: [2 + (x - 3) ** 2, 5 + x**2 / 4]
    >>> result = fgoalattain(fun, 1, [3, 6], [1, 1], options={"Display": "off"})
    >>> round(result.x, 4), result.fval.round(4)
    (2.0, array([3., 6.]))
    """
    goal = real_vector(goal, "goal", "fgoalattain")
    weight = real_vector(weight, "weight", "fgoalattain")
    if goal.size != weight.size or not weight.any():
        raise ValueError(
            f"fgoalattain: goal has shape {goal.shape} and weight has shape {weight.shape}. "
            "They need one entry for each objective, and at least one weight must be nonzero."
        )
    start, shape = read_start(x0, "fgoalattain")
    options = resolve("fgoalattain", options, start.size + 1)  # MATLAB's limits count the attainment factor
    region = read_polyhedron("fgoalattain", start.size, A, b, Aeq, beq, lb, ub)
    return FgoalattainResult(*attain(ConstrainedTask(fun, start, shape, options, args, region, nonlcon), goal, weight))
