"""Local runs from many starts, and their distinct solutions: what MultiStart and GlobalSearch share."""

import copy
import math
import time
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ...algorithms.common.progress import Progress, Stop
from ...arrays import Shaped, Vector, empty, is_empty, norm
from ...options.builders import as_options
from ...options.resolve import InForce, no_options
from ...problem.constraints.nonlinear import NonlinearConstraints
from ...problem.data import read_start
from ...problem.functions.user_function import UndefinedStartError
from ...problem.starts import OptimProblem, as_problem, region_of
from ...reporting import exits
from ...reporting.callbacks import Fields
from ...reporting.exits import Exit
from ...reporting.global_callbacks import LocalRunCallbacks
from ...reporting.report import Report, Style
from ...reporting.result import Result
from ...reporting.struct import OptimValues
from ...reporting.tables import Table
from ...structs import Struct, record
from .stochastic import evaluations_of, public_solver, require_ordered_bounds

VIOLATION_WEIGHT = 1000  # in a trial point's score

_COUNTED = "{at.successes} of {at.iteration} local solver runs ended with a positive exit flag."
_EXITS = {
    **exits.COMMON,
    Stop.INTERRUPTED: Exit(
        -1, "Optimization stopped.", "An output or plot function asked the run to stop. " + _COUNTED
    ),
    Stop.TIME_LIMIT: exits.COMMON[Stop.TIME_LIMIT]._replace(flag=-5),
}


@record
class GlobalOptimSolution(Struct):
    X: Shaped
    Fval: float
    Exitflag: int
    Output: Struct
    X0: list[Shaped]  # the starts that led here


@record
class ManyStartsOutput(Struct):
    funcCount: int
    localSolverTotal: int
    localSolverSuccess: int
    localSolverIncomplete: int
    localSolverNoSolution: int
    message: str


@record
class ManyStartsResult(Result[Shaped, float, int, ManyStartsOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: ManyStartsOutput
    solutions: list[GlobalOptimSolution]


@attrs.define
class StartsProgress(Progress[Vector]):
    """`iteration` counts the local runs."""

    successes: int = attrs.field(kw_only=True)
    best_value: float | None = attrs.field(kw_only=True)
    local: GlobalOptimSolution | None = None
    analyzed: int = 0  # these three are GlobalSearch's
    score: float | None = None
    threshold: float | None = None

    @property
    def local_value(self) -> float | None:
        return self.local.Fval if self.local else None

    @property
    def local_flag(self) -> int | None:
        return self.local.Exitflag if self.local else None


def solve_from(problem: OptimProblem, start: Shaped) -> GlobalOptimSolution:
    """An undefined start is one failed run, with the flag -10, and not the end of all."""
    solver = public_solver(problem.solver)
    try:
        result = solver({**problem, "x0": start})
    except UndefinedStartError:
        return GlobalOptimSolution(
            start, math.nan, -10, OptimValues(iterations=0, funcCount=1, firstorderopt=None), [start]
        )
    value = result[1] if np.size(result[1]) else math.nan
    return GlobalOptimSolution(result.x, value, result.exitflag, result.output, [start])


class LocalRuns:
    def __init__(self, given: Any, options: InForce, table: Callable[[StartsProgress], Table | None]) -> None:
        name = options.solver
        self.options = options
        self.problem = problem = as_problem(given, name)
        # The local solver is silent unless its options say otherwise.
        problem.options = copy.copy(as_options(problem.options, problem.solver))
        if "Display" not in problem.options._values:
            problem.options.Display = "off"
        self.start, self.shape = read_start(problem.x0, name)
        self.region = region_of(problem, name)
        require_ordered_bounds(self.region, name)
        nonlcon = problem.get("nonlcon")
        self._constraints = (
            None if is_empty(nonlcon) else NonlinearConstraints(nonlcon, self.shape, no_options(name), ())
        )
        self._deadline = time.monotonic() + options["MaxTime"]
        self._runs: list[GlobalOptimSolution] = []
        self.solutions: list[GlobalOptimSolution] = []
        self.evaluations = 0
        self.report = Report(Style(_EXITS, table, self._fields()), options, self.shape, (), LocalRunCallbacks)

    def violations(self, x: Vector) -> tuple[Vector, Vector]:
        """Of the inequalities, and of the equalities."""
        region = self.region
        c, h = region.rows @ x - region.limits, region.equal_rows @ x - region.targets
        if self._constraints:
            more_c, more_h = self._constraints.pair(self._constraints.call(x))
            c, h = np.append(c, more_c), np.append(h, more_h)
        return np.maximum(c, 0), np.abs(h)

    def may_start_at(self, x: Vector) -> bool:
        wanted = self.options["StartPointsToRun"]
        if wanted == "all":
            return True
        return np.array_equal(self.region.clip(x), x) and (wanted == "bounds" or not self.violations(x)[0].any())

    def add(self, run: GlobalOptimSolution) -> GlobalOptimSolution | None:
        """Count a run. Returns the distinct solution that it found, if any."""
        self._runs.append(run)
        self.evaluations += evaluations_of(run.Output)
        if run.Exitflag <= 0:
            return None
        same = next((known for known in self.solutions if self._is_same(known, run)), None)
        if same is None:
            same = GlobalOptimSolution(run.X, run.Fval, run.Exitflag, run.Output, [])
            self.solutions.append(same)
        elif run.Fval < same.Fval:
            same.X, same.Fval = run.X, run.Fval
            same.Exitflag, same.Output = run.Exitflag, run.Output
        same.X0 += run.X0
        self.solutions.sort(key=lambda solution: solution.Fval)
        return same

    def progress(self, local: GlobalOptimSolution | None = None) -> StartsProgress:
        best = self.solutions[0] if self.solutions else None
        return StartsProgress(
            len(self._runs),
            self.evaluations,
            np.ravel(best.X, order="F") if best else self.start,
            best.Fval if best else math.nan,
            successes=sum(len(solution.X0) for solution in self.solutions),
            best_value=best.Fval if best else None,
            local=local,
        )

    def tell(self, now: StartsProgress) -> Stop | None:
        if self.report.observer and self.report.observer(now):
            return Stop.INTERRUPTED
        return Stop.TIME_LIMIT if time.monotonic() > self._deadline else None

    def result(self, stop: Stop | None, finished: str) -> ManyStartsResult:
        """`finished` is the status of a run that used all its starts."""
        flags = [run.Exitflag for run in self._runs]
        last = self.progress()
        ending = _EXITS[stop] if stop else Exit(_overall_flag(flags), finished, _COUNTED)
        exitflag, message = self.report.finish(Stop.OPTIMAL, last, {Stop.OPTIMAL: ending})
        output = ManyStartsOutput(
            funcCount=self.evaluations,
            localSolverTotal=len(flags),
            localSolverSuccess=last.successes,
            localSolverIncomplete=flags.count(0),
            localSolverNoSolution=sum(flag < 0 for flag in flags),
            message=message,
        )
        best = self.solutions[0] if self.solutions else self._least_bad()
        return ManyStartsResult(
            copy.copy(best.X) if best else empty(), best.Fval if best else empty(), exitflag, output, self.solutions
        )

    def _least_bad(self) -> GlobalOptimSolution | None:
        """The lowest feasible end, or else the least infeasible."""
        tolerance = self.problem.options._values.get("ConstraintTolerance", 1e-6)

        def badness(run: GlobalOptimSolution) -> tuple[float, float]:
            return max(dict(run.Output).get("constrviolation") or 0, tolerance), run.Fval

        return min((run for run in self._runs if not math.isnan(run.Fval)), key=badness, default=None)

    def _is_same(self, known: GlobalOptimSolution, run: GlobalOptimSolution) -> bool:
        x = np.ravel(known.X)
        is_near = norm(np.ravel(run.X) - x) <= self.options["XTolerance"] * max(1, norm(x))
        return bool(
            is_near and abs(run.Fval - known.Fval) <= self.options["FunctionTolerance"] * max(1, abs(known.Fval))
        )

    def _fields(self) -> Fields[StartsProgress]:
        def local(now: StartsProgress) -> OptimValues:
            return OptimValues(
                X=copy.copy(now.local.X) if now.local else None, Fval=now.local_value, Exitflag=now.local_flag
            )

        return {
            "bestx": lambda now: self.shape.restore(now.x) if now.successes else None,
            "bestfval": "best_value",
            "funccount": "evaluations",
            "localrunindex": "iteration",
            "localsolution": local,
            "constrviolation": lambda now: dict(now.local.Output).get("constrviolation") if now.local else None,
        }


def _overall_flag(flags: list[int]) -> int:
    if any(flag > 0 for flag in flags):
        return 1 if min(flags) > 0 else 2
    return next((flag for flag in (0, -2) if flag in flags), -10 if set(flags) == {-10} else -8)
