"""MultiStart."""

import functools
from typing import Any

from ..options.resolve import InForce
from ..problem.context import as_caller
from ..problem.functions.workers import call_on_workers, workers
from ..problem.starts import read_starts
from ..reporting.tables import Table
from .common.local_runs import LocalRuns, ManyStartsResult, solve_from

_TABLE = Table(
    "\n    Run       Local       Local      Local    Local   First-order\n"
    "   Index     exitflag      f(x)     # iter   F-count   optimality",
    "{iteration:8d}{local_flag:10d}{local_value:14.4g}{local.Output.iterations:10d}{local.Output.funcCount:10d}{local.Output.firstorderopt:14.4g}",
)


def run_from_starts(problem: Any, starts: Any, options: InForce) -> ManyStartsResult:
    runs = LocalRuns(problem, options, lambda now: _TABLE if now.local else None)
    points = [runs.shape.restore(x) for x in read_starts(starts, runs.problem) if runs.may_start_at(x)]
    solve = functools.partial(solve_from, runs.problem)
    stop = runs.tell(runs.progress())
    # Workers take a few starts each, so that the limits and the output functions are still heard.
    share = 4 * workers()[1] if options["UseParallel"] else 1
    while points and not stop:
        batch, points = points[:share], points[share:]
        for run in call_on_workers(solve, batch) if options["UseParallel"] else map(as_caller(solve), batch):
            runs.add(run)
            stop = stop or runs.tell(runs.progress(run))
    return runs.result(stop, "MultiStart completed the runs from all start points.")
