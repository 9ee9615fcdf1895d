"""fgoalattain and fminimax, which is goal attainment with goals 0 and weights 1."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ..algorithms.constrained.han_powell import han_powell
from ..algorithms.constrained.program import Duals
from ..algorithms.progress import Progress, Stop
from ..arrays import Data, Shaped, Vector
from ..options.resolve import resolve
from ..problem.data import read_start, real_vector
from ..problem.linear_constraints import read_polyhedron
from ..problem.reformulations import GoalProgram, Goals
from ..problem.vector_function import VectorFunction
from ..reporting import constrained, tables
from ..reporting.multipliers import Lambda
from ..reporting.outputs import ActiveSetOutput
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..reporting.struct import record
from .constrained import EMPTY, active_set_output, han_powell_settings, make_program, multipliers_at, not_started
from .entry import solver


@record
class FminimaxResult(Result[Shaped, Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: Shaped
    maxfval: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


@record
class FgoalattainResult(Result[Shaped, Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: Shaped
    attainfactor: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


def _goals(name: str, count: int, goal: Vector | None, weight: Vector | None, two_sided: int) -> Goals:
    if goal is None or weight is None:
        goal, weight = np.zeros(count), np.ones(count)
    if goal.size != count:
        raise ValueError(f"{name}: fun returns {count} values, but goal has shape {goal.shape}. Give a goal for each.")
    if two_sided > count:
        option = "EqualityGoalCount" if name == "fgoalattain" else "AbsoluteMaxObjectiveCount"
        raise ValueError(f"{name}: {option} is {two_sided}, but fun returns only {count} values.")
    return Goals.of(goal, weight, two_sided)


def _attain(
    name: str,
    fun: Any,
    x0: Data,
    goal: Vector | None,
    weight: Vector | None,
    linear: tuple[Data, ...],
    nonlcon: Any,
    given: Any,
    args: tuple[Any, ...],
) -> tuple[Shaped, Shaped, float, int, ActiveSetOutput, Lambda]:
    start, shape = read_start(x0, name)
    options = resolve(name, given, start.size + 1)  # MATLAB's limits count the attainment factor
    region = read_polyhedron(name, start.size, *linear)
    objectives = VectorFunction(fun, shape, options, args)
    inner = make_program(objectives, nonlcon, region, options, args)
    factor, titles = ("maxfval", ("Objective", "value")) if goal is None else ("attainfactor", ("Attainment", "factor"))
    fields = {
        **constrained.HAN_POWELL_FIELDS,
        "fval": lambda now: objectives.restore(now.details.raw.value),
        factor: "value",
    }
    report = Report(Style(constrained.HAN_POWELL_EXITS, tables.goal_table(*titles), fields), options, shape, args)

    def without_factor(now: Progress) -> Progress:
        return attrs.evolve(now, x=now.x[:-1])

    if region.is_inconsistent:
        stop, last, values = Stop.INCONSISTENT, not_started(region, start), EMPTY
    else:
        first = inner.start(region.clip(start))
        two_sided = options["EqualityGoalCount"] or options["AbsoluteMaxObjectiveCount"] or 0
        program = GoalProgram(inner, _goals(name, np.size(first.value), goal, weight, two_sided))
        ranking = program.ranking if options["MeritFunction"] == "multiobj" else None
        settings = attrs.evolve(han_powell_settings(options, start.size), ranking=ranking, last_is_linear=True)
        watch = report.observer
        stop, last = han_powell(
            program, program.start(first), settings, watch and (lambda now: watch(without_factor(now)))
        )
        last, true = without_factor(last), last.details.raw
        last.multipliers = Duals(last.multipliers.z[: true.c.size], last.multipliers.y)
        values, last.value = objectives.restore(true.value), float(program.ranking(last.details)[1])
    exitflag, message = report.finish(stop, last)
    output = active_set_output(last, inner.count, message)
    return (shape.restore(last.x), values, last.value, exitflag, output, Lambda.of(multipliers_at(region, last)))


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
    return FminimaxResult(*_attain("fminimax", fun, x0, None, None, (A, b, Aeq, beq, lb, ub), nonlcon, options, args))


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
    goal, weight = real_vector(goal, "goal", "fgoalattain"), real_vector(weight, "weight", "fgoalattain")
    if goal.size != weight.size or not weight.any():
        raise ValueError(
            f"fgoalattain: goal has shape {goal.shape} and weight has shape {weight.shape}. "
            "They need one entry for each objective, and at least one weight must be nonzero."
        )
    linear = A, b, Aeq, beq, lb, ub
    return FgoalattainResult(*_attain("fgoalattain", fun, x0, goal, weight, linear, nonlcon, options, args))
