"""The branch and bound of intlinprog and bintprog, by HiGHS."""

import math
import time

import attrs
import numpy as np

from ..algorithms.common.matrices import stack_rows
from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.common.progress import Stop
from ..algorithms.programs.integer import IntegerSettings, solve_integer
from ..algorithms.programs.problem import Problem
from ..arrays import Mask, Vector
from ..options.resolve import InForce
from ..reporting import exits
from ..reporting.exits import Exit, Exits
from ..reporting.outputs import BasicResult
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from ..structs import Struct, record
from .common.programs import Ending

_TABLE = Table("\n Nodes            Fval    Relative gap", "{iteration:6d} {value:15.6e} {measure:15.6e}")
_EXITS: Exits = {
    **exits.LINEAR,
    Stop.OPTIMAL: Exit(1, "Optimal solution found.", "The relative gap to the lower bound is {at.measure:g}."),
    Stop.NODE_LIMIT: Exit(0, exits.PREMATURE, "The run reached its limit of {options[MaxNodes]} nodes (MaxNodes)."),
}
_LIMITS = Stop.NODE_LIMIT, Stop.TIME_LIMIT
_EXITS_WITH_POINT = {**_EXITS, **{stop: _EXITS[stop]._replace(flag=2) for stop in _LIMITS}}
_BINARY_EXITS = {
    **_EXITS,
    **{stop: _EXITS[stop]._replace(flag=flag) for stop, flag in zip(_LIMITS, (-4, -5), strict=True)},
}


@record
class IntlinprogOutput(Struct):
    relativegap: float | None
    absolutegap: float | None
    numfeaspoints: int
    numnodes: int
    constrviolation: float | None
    algorithm: str
    message: str


@record
class BintprogOutput(Struct):
    iterations: int
    nodes: int
    time: float
    algorithm: str
    branchStrategy: None
    nodeSrchStrategy: None
    message: str


def _branch_and_bound(costs: Vector, integer: Mask, region: Polyhedron, options: InForce) -> tuple[Ending, int, str]:
    report: Report[Ending] = Report(Style(_EXITS, _TABLE), options)
    tolerance = options.get_or("ConstraintTolerance", 1e-6)
    settings = IntegerSettings(
        options.get_or("RelativeGapTolerance", 0), options["MaxNodes"], options["MaxTime"], tolerance
    )
    problem = Problem(costs, region)
    answer = solve_integer(problem, integer, settings)
    last = Ending.of(answer, problem)
    if last.x.size:
        last.gap = max(0.0, last.value - answer.bound)
        last.measure = last.gap / (1 + abs(last.value))
    if report.observer and last.x.size:
        report.observer(last)
    table = _BINARY_EXITS if options.solver == "bintprog" else _EXITS_WITH_POINT if last.x.size else _EXITS
    return last, *report.finish(answer.stop, last, table)


def solve_mixed(costs: Vector, integer: Mask, region: Polyhedron, options: InForce) -> BasicResult[IntlinprogOutput]:
    cutoff = options["ObjectiveCutOff"]
    if cutoff < math.inf:
        region = attrs.evolve(
            region, rows=stack_rows(region.rows, costs[None]), limits=np.append(region.limits, cutoff)
        )
    last, exitflag, message = _branch_and_bound(costs, integer, region, options)
    output = IntlinprogOutput(
        relativegap=None if last.gap is None else last.measure,
        absolutegap=last.gap,
        numfeaspoints=min(last.x.size, 1),
        numnodes=last.iteration,
        constrviolation=last.violation,
        algorithm="highs",
        message=message,
    )
    return BasicResult(last.x, last.value, exitflag, output)


def solve_binary(costs: Vector, region: Polyhedron, options: InForce) -> BasicResult[BintprogOutput]:
    started = time.monotonic()
    last, exitflag, message = _branch_and_bound(costs, np.ones(costs.size, dtype=bool), region, options)
    seconds = time.monotonic() - started
    output = BintprogOutput(last.iteration, last.iteration, seconds, "LP-based branch-and-bound", None, None, message)
    return BasicResult(last.x, last.value, exitflag, output)
