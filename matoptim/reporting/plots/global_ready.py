"""The plot functions of the global solvers."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import Vector
from ...options.kinds import scaled_count
from ..struct import OptimValues
from .panels import Panel, pyplot
from .ready import show_field, show_point


def _series(name: str, state: OptimValues, flag: str, title: str, value: float) -> OptimValues:
    show_field(name, OptimValues(iteration=state.Generation, value=value), flag, "value", title)
    return state


def _snapshot(state: OptimValues, flag: str, draw: Callable[[Any], object], **labels: str) -> OptimValues:
    """A picture of the present generation. It is drawn only when the window is."""
    axes = pyplot().gca()
    panel = Panel.of(axes) or Panel(axes, "", "", logarithmic=False)

    def redraw() -> None:
        axes.clear()
        draw(axes)
        axes.set(**labels)

    panel.redraw = redraw
    if flag == "done":
        panel.refresh()
    return state


def _histories(state: OptimValues, flag: str, title: str, **latest: float) -> OptimValues:
    axes = pyplot().gca()
    if flag == "init" or not Panel.of(axes):
        Panel(axes, "", "", logarithmic=False)
    panel = Panel.of(axes)
    assert panel is not None
    if flag == "iter":
        panel.rows.append((state.Generation, *latest.values()))

    def draw(axes: Any) -> None:
        columns = np.reshape(panel.rows, (-1, 1 + len(latest))).T
        for label, column in zip(latest, columns[1:], strict=True):
            axes.plot(columns[0], column, ".", label=label)
        axes.legend()

    return _snapshot(state, flag, draw, title=title, xlabel="Generation", ylabel="Fitness value")


def _finite_scores(state: OptimValues) -> Vector:
    scores: Vector = state.Score[np.isfinite(state.Score)]
    return scores if scores.size else np.full(1, math.nan)


def gaplotbestf(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The best and the mean score of each generation."""
    scores = _finite_scores(state)
    return _histories(
        state, flag, f"Best: {scores.min():g} Mean: {scores.mean():g}", Best=scores.min(), Mean=scores.mean()
    )


def gaplotrange(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The best, the mean and the worst score of each generation."""
    scores = _finite_scores(state)
    return _histories(
        state, flag, "Best, worst and mean scores", Best=scores.min(), Mean=scores.mean(), Worst=scores.max()
    )


def gaplotbestindiv(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The best individual, as bars."""
    show_point("gaplotbestindiv", state.bestx, flag, "Current best individual")
    return state


def gaplotdistance(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The root mean square of the distance between two individuals."""
    distance = math.sqrt(2 * state.Population.var(axis=0).sum())
    return _series("gaplotdistance", state, flag, "Average distance between individuals", distance)


def gaplotmaxconstr(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The best individual's largest violation."""
    return _series("gaplotmaxconstr", state, flag, "Maximum constraint violation", state.maxconstraint)


def gaplotscores(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The score of each individual."""
    show_point("gaplotscores", state.Score, flag, "Fitness of each individual")
    return state


def gaplotscorediversity(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """A histogram of the scores."""
    scores = state.Score[np.isfinite(state.Score)]
    return _snapshot(state, flag, lambda axes: axes.hist(scores), title="Score histogram", xlabel="Score")


def gaplotexpectation(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The expected number of children, by rank."""
    expectation = np.sort(state.Expectation)[::-1]
    return _snapshot(state, flag, lambda axes: axes.plot(expectation, "."), title="Fitness scaling", xlabel="Rank")


def gaplotselection(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """How often each individual was a parent."""
    counts = np.bincount(state.Selection, minlength=len(state.Population) + 1)[1:]
    show_point("gaplotselection", counts, flag, "Number of children")
    return state


def gaplotstopping(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """How much of the limits on generations and on stalling is used."""
    used = {
        "Generation": 100 * state.Generation / max(1, scaled_count(options.MaxGenerations, state.Population.shape[1])),
        "Stall": 100 * (state.Generation - state.LastImprovement) / max(1, options.MaxStallGenerations),
    }
    return _snapshot(
        state, flag, lambda axes: axes.barh(list(used), list(used.values())), title="Stopping criteria", xlabel="% used"
    )


def gaplotpareto(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The front, in the first two objectives."""
    if "Rank" not in state.keys() or state.Score.shape[1] < 2:  # noqa: SIM118
        raise ValueError("gaplotpareto needs gamultiobj with at least two objectives. For ga, use gaplotbestf.")
    front = state.Score[state.Rank == 1]
    labels = {"title": "Pareto front", "xlabel": "Objective 1", "ylabel": "Objective 2"}
    return _snapshot(state, flag, lambda axes: axes.plot(front[:, 0], front[:, 1], "*"), **labels)


def gaplotrankhist(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """How many individuals have each rank."""
    show_point("gaplotrankhist", np.bincount(state.Rank)[1:], flag, "Rank histogram")
    return state


def gaplotparetodistance(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The crowding distance of each individual."""
    show_point("gaplotparetodistance", np.nan_to_num(state.Distance, posinf=0), flag, "Distance of individuals")
    return state


def gaplotspread(options: Any, state: OptimValues, flag: str) -> OptimValues:
    """The spread of each generation's front."""
    return _series("gaplotspread", state, flag, "Average spread", state.Spread)


def pswplotbestf(optimValues: OptimValues, state: str) -> bool:
    """The swarm's best value at each iteration."""
    return show_field("pswplotbestf", optimValues, state, "bestfval", "Best function value")


def saplotbestf(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The best value at each iteration."""
    return show_field("saplotbestf", optimvalues, flag, "bestfval", "Best function value")


def saplotf(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The current value at each iteration."""
    return show_field("saplotf", optimvalues, flag, "fval", "Current function value")


def saplotbestx(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The best point, as bars."""
    return show_point("saplotbestx", optimvalues.bestx, flag, "Best point")


def saplotx(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The current point, as bars."""
    return show_point("saplotx", optimvalues.x, flag, "Current point")


def saplottemperature(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The temperature of each variable, as bars."""
    return show_point("saplottemperature", optimvalues.temperature, flag, "Current temperature")


def saplotstopping(options: Any, optimvalues: OptimValues, flag: str) -> bool:
    """The percentage of MaxFunctionEvaluations that is used."""
    limit = max(1, scaled_count(options.MaxFunctionEvaluations, optimvalues.temperature.size))
    used = OptimValues(iteration=optimvalues.iteration, percent=100 * optimvalues.funccount / limit)
    return show_field("saplotstopping", used, flag, "percent", "Evaluations used")


def gsplotbestf(optimValues: OptimValues, state: str) -> bool:
    """The best value after each local run."""
    best = OptimValues(iteration=optimValues.localrunindex, bestfval=optimValues.bestfval)
    return show_field("gsplotbestf", best, state, "bestfval", "Best function value")


def gsplotfunccount(optimValues: OptimValues, state: str) -> bool:
    """The evaluations up to each local run."""
    count = OptimValues(iteration=optimValues.localrunindex, funccount=optimValues.funccount)
    return show_field("gsplotfunccount", count, state, "funccount", "Total function evaluations")
