"""GlobalSearch."""

import math
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from ..algorithms.stochastic.patience import sampling_box
from ..algorithms.stochastic.scatter import ScatterSearch, StartFilter
from ..algorithms.stochastic.stream import STREAM
from ..arrays import Vector
from ..options.resolve import InForce, no_options
from ..problem.context import as_caller
from ..problem.functions.objective import Objective
from ..reporting.tables import Table
from .common.local_runs import (
    VIOLATION_WEIGHT,
    GlobalOptimSolution,
    LocalRuns,
    ManyStartsResult,
    StartsProgress,
    solve_from,
)

REACH = 1e4  # of trial points, where there are no bounds
ROW_INTERVAL = 100  # trial points

_TABLE = Table(
    "\n Num Pts                 Best       Current    Threshold        Local        Local                 \n"
    "Analyzed  F-count        f(x)       Penalty      Penalty         f(x)     exitflag        Procedure",
    "{analyzed:8d}{evaluations:9d}{best_value:12.4g}{score:14.4g}{threshold:13.4g}{local_value:13.4g}"
    "{local_flag:13d}   {procedure}",
)


class _Search:
    def __init__(self, runs: LocalRuns) -> None:
        options = runs.options
        self._runs = runs
        self._objective = Objective(runs.problem.objective, runs.shape, no_options("GlobalSearch"), ())
        self._objective.given_points = 0
        self._scatter = ScatterSearch(*sampling_box(runs.region, 1 - REACH, 1 + REACH), STREAM)
        self._points = iter(self._scatter)
        self._filter = StartFilter(
            options["DistanceThresholdFactor"],
            options["BasinRadiusFactor"],
            options["PenaltyThresholdFactor"],
            options["MaxWaitCycle"],
        )
        self._centres: dict[int, Vector] = {}  # by the solution's identity
        self._analyzed = 0

    def events(self) -> Iterator[StartsProgress]:
        """What there is to tell, as it happens. A trial point without a procedure is not shown."""
        runs, options = self._runs, self._runs.options
        yield runs.progress()
        yield self._row("Initial Point", self._solve(runs.start))

        trials = [self._next_trial() for _ in range(options["NumStageOnePoints"])]
        allowed = [trial for trial in trials if runs.may_start_at(trial[0])]
        x, score = min(allowed or trials, key=lambda trial: trial[1])
        yield self._row("Stage 1 Local", self._solve(x) if allowed else None)
        self._filter.threshold = runs.solutions[0].Fval if runs.solutions else score

        while self._analyzed < options["NumTrialPoints"]:
            x, score = self._next_trial()
            threshold = self._filter.threshold
            if self._filter.admits(x, score) and runs.may_start_at(x):
                local = self._solve(x)
                if local.Exitflag > 0:
                    self._filter.threshold = score
                now = self._row("Stage 2 Local", local)
            else:
                now = self._row("" if self._analyzed % ROW_INTERVAL else "Stage 2 Search", None)
            yield attrs.evolve(now, score=score, threshold=threshold)

    def _row(self, procedure: str, local: GlobalOptimSolution | None) -> StartsProgress:
        return attrs.evolve(self._runs.progress(local), procedure=procedure, analyzed=self._analyzed)

    def _next_trial(self) -> tuple[Vector, float]:
        x = next(self._points)
        violation = float(sum(part.sum() for part in self._runs.violations(x)))
        score = self._objective.value(x) + VIOLATION_WEIGHT * violation
        score = math.inf if math.isnan(score) else score
        self._scatter.tell(x, score)
        self._analyzed += 1
        self._runs.evaluations += 1
        return x, score

    def _solve(self, x: Vector) -> GlobalOptimSolution:
        local: GlobalOptimSolution = as_caller(solve_from)(self._runs.problem, self._runs.shape.restore(x))
        if solution := self._runs.add(local):
            self._filter.add_basin(x, self._centres.setdefault(id(solution), np.ravel(solution.X, order="F")))
        return local


def search_globally(problem: Any, options: InForce) -> ManyStartsResult:
    runs = LocalRuns(problem, options, lambda now: _TABLE if now.procedure else None)
    if runs.problem.solver != "fmincon":
        raise ValueError(
            f"GlobalSearch: the problem's solver must be fmincon. For {runs.problem.solver}, use MultiStart."
        )
    if options["NumStageOnePoints"] > options["NumTrialPoints"]:
        raise ValueError("GlobalSearch: NumStageOnePoints must be at most NumTrialPoints.")
    stop = next(filter(None, map(runs.tell, _Search(runs).events())), None)
    return runs.result(stop, "GlobalSearch stopped because it analyzed all the trial points.")
