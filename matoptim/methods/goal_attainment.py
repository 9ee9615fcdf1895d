"""The 'active-set' of fgoalattain and of fminimax, which is goal attainment with goals 0 and weights 1."""

import attrs
import numpy as np

from ..algorithms.common.progress import Observer, Outcome, Stop
from ..algorithms.constrained.han_powell import han_powell
from ..algorithms.constrained.program import Duals, Iterate, SQPProgress
from ..arrays import Shaped, Vector, empty
from ..options.resolve import InForce
from ..problem.constraints.goals import GoalProgram, Goals, ObjectivesProgram, objectives_at
from ..problem.functions.vector_function import VectorFunction
from ..problem.task import ConstrainedTask
from ..reporting.callbacks import Fields
from ..reporting.multipliers import Lambda
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from .active_set import HAN_POWELL_EXITS, HAN_POWELL_FIELDS, ActiveSetOutput, active_set_output, han_powell_settings
from .common.constrained import NotStarted, make_program, multipliers_at


def _table(title: str, subtitle: str) -> Table:
    row = "{iteration:5d} {evaluations:6d} {value:14.4g} {largest_constraint:13.6g}"
    return Table(
        f"\n{title:>27}        Max     Line search     Directional \n"
        f" Iter F-count {subtitle:>13}    constraint   steplength      derivative   Procedure ",
        row.replace("13.6g", "13.4g") + " {step_length:12.3g} {slope:15.3g}    {procedure} ",
        row + " " * 44,
    )


def _goals(name: str, count: int, goal: Vector | None, weight: Vector | None, two_sided: int) -> Goals:
    if goal is None or weight is None:
        goal = np.zeros(count)
        weight = np.ones(count)
    if goal.size != count:
        raise ValueError(f"{name}: fun returns {count} values, but goal has shape {goal.shape}. Give a goal for each.")
    if two_sided > count:
        option = "EqualityGoalCount" if name == "fgoalattain" else "AbsoluteMaxObjectiveCount"
        raise ValueError(f"{name}: {option} is {two_sided}, but fun returns only {count} values.")
    return Goals.of(goal, weight, two_sided)


def _style(objectives: VectorFunction) -> Style[SQPProgress]:
    def values(now: SQPProgress) -> Shaped:
        return objectives.restore(objectives_at(now.point.original))

    fields: Fields[SQPProgress] = {**HAN_POWELL_FIELDS, "fval": values}
    if objectives.solver == "fminimax":
        return Style(HAN_POWELL_EXITS, _table("Objective", "value"), {**fields, "maxfval": "value"})
    return Style(HAN_POWELL_EXITS, _table("Attainment", "factor"), {**fields, "attainfactor": "value"})


def _without_factor(now: SQPProgress) -> SQPProgress:
    return attrs.evolve(now, x=now.x[:-1])


def _run(
    program: GoalProgram, first: Iterate, options: InForce, observer: Observer[SQPProgress]
) -> Outcome[SQPProgress]:
    def observe(now: SQPProgress) -> bool:
        return bool(observer and observer(_without_factor(now)))

    ranking = program.ranking if options["MeritFunction"] == "multiobj" else None
    settings = attrs.evolve(han_powell_settings(options, first.x.size), ranking=ranking, last_is_linear=True)
    stop, last = han_powell(program, program.start(first), settings, observe if observer else None)
    last = _without_factor(last)
    last.multipliers = Duals(last.multipliers.z[: first.c.size], last.multipliers.y)
    last.value = float(program.ranking(last.point)[1])
    return stop, last


def attain(
    task: ConstrainedTask, goal: Vector | None, weight: Vector | None
) -> tuple[Shaped, Shaped, float, int, ActiveSetOutput, Lambda]:
    options, region = task.options, task.region
    objectives = VectorFunction(task.fun, task.shape, options, task.arguments)
    inner = make_program(objectives, task, ObjectivesProgram)
    report = Report(_style(objectives), options, task.shape, task.arguments)
    last: SQPProgress | NotStarted
    if region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, NotStarted.at(task)
        values = empty()
    else:
        first = inner.start(region.clip(task.start))
        two_sided = options["EqualityGoalCount"] or options["AbsoluteMaxObjectiveCount"] or 0
        goals = _goals(options.solver, objectives_at(first).size, goal, weight, two_sided)
        stop, last = _run(GoalProgram(inner, goals), first, options, report.observer)
        values = objectives.restore(objectives_at(last.point.original))
    exitflag, message = report.finish(stop, last)
    output = active_set_output(last, inner.count, message)
    return task.shape.restore(last.x), values, last.value, exitflag, output, Lambda.of(multipliers_at(region, last))
