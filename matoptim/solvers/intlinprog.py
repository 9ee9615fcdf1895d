"""intlinprog and its forerunner bintprog: linear programming with integer variables."""

import math
import time
from typing import Any

import attrs
import numpy as np

from ..algorithms.linear_algebra import stack_rows
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.programs.integer import IntegerSettings, solve_integer
from ..algorithms.programs.problem import Problem
from ..algorithms.progress import Progress, Stop
from ..arrays import Data, Mask, Vector
from ..options.resolve import InForce, resolve
from ..problem.data import real_vector
from ..problem.linear_constraints import read_costs, read_polyhedron
from ..reporting import exits, tables
from ..reporting.exits import Exit, Exits
from ..reporting.outputs import BasicResult
from ..reporting.report import Report, Style
from ..reporting.struct import Struct, record
from .entry import solver
from .linprog import answer_progress, start_and_options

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


def _integer_mask(intcon: Data, size: int) -> Mask:
    if np.asarray(intcon).dtype == bool and np.size(intcon):
        raise ValueError("intlinprog: intcon holds indices, not a mask. Use np.flatnonzero(mask) + 1.")
    indices = real_vector(intcon, "intcon", "intlinprog")
    if (indices == 0).any():
        raise ValueError("intlinprog: intcon holds a 0, but its indices are 1-based, as in MATLAB. Add 1 to each.")
    if (wrong := indices[(indices < 1) | (indices > size) | (indices % 1 != 0)]).size:
        raise ValueError(f"intlinprog: intcon must hold whole numbers from 1 to {size}; it holds {wrong[0]:g}.")
    return np.isin(np.arange(1, size + 1), indices)


def _branch_and_bound(costs: Vector, integer: Mask, region: Polyhedron, options: InForce) -> tuple[Progress, int, str]:
    report = Report(Style(_EXITS, tables.INTEGER), options)
    tolerance = options.get_or("ConstraintTolerance", 1e-6)
    settings = IntegerSettings(
        options.get_or("RelativeGapTolerance", 0), options["MaxNodes"], options["MaxTime"], tolerance
    )
    problem = Problem(costs, region)
    answer = solve_integer(problem, integer, settings)
    stop, last = answer.stop, answer_progress(answer, problem)
    if last.x.size:
        last.details = max(0.0, last.value - answer.bound)  # the absolute gap
        last.measure = last.details / (1 + abs(last.value))
    if report.observer and last.x.size:
        report.observer(last)
    table = _BINARY_EXITS if options.solver == "bintprog" else _EXITS_WITH_POINT if last.x.size else _EXITS
    return last, *report.finish(stop, last, table)


@solver(BasicResult)
def intlinprog(
    f: Data,
    intcon: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    x0: Data = None,
    options: Any = None,
) -> BasicResult[IntlinprogOutput]:
    """Minimize f @ x under linear constraints, with some variables whole numbers. HiGHS solves it.

    Parameters
    ----------
    intcon
        The indices of the integer variables, counted from 1 as in MATLAB.
    f, A, b, Aeq, beq, lb, ub, x0, options, nargout
        As for `linprog`.

    Returns
    -------
    x, fval
        The best solution and its cost; empty arrays if none was found.
    exitflag
        1: optimal within the gap. 2: a limit was reached, with a solution. 0: without one.
        -2: infeasible. -3: unbounded. -9: numerical failure.
    output
        relativegap, absolutegap, numfeaspoints (1 or 0: HiGHS tells only of the best), numnodes,
        constrviolation, algorithm and message.

    Examples
    --------
    >>> intlinprog([-5, -4], [1, 2], [[6, 4], [1, 2]], [24, 6], lb=[0, 0], options={"Display": "off"})[:2]
    (array([4., 0.]), -20.0)
    """
    costs = read_costs(f, "intlinprog", A, Aeq, lb, ub)
    integer = _integer_mask(intcon, costs.size)
    options = resolve("intlinprog", start_and_options("intlinprog", x0, options), costs.size)
    region = read_polyhedron("intlinprog", costs.size, A, b, Aeq, beq, lb, ub)
    if (cutoff := options["ObjectiveCutOff"]) < math.inf:
        region = attrs.evolve(
            region, rows=stack_rows(region.rows, costs[None]), limits=np.append(region.limits, cutoff)
        )
    last, exitflag, message = _branch_and_bound(costs, integer, region, options)
    output = IntlinprogOutput(
        last.measure, last.details, min(last.x.size, 1), last.iteration, last.violation, "highs", message
    )
    return BasicResult(last.x, last.value, exitflag, output)


@solver(BasicResult)
def bintprog(
    f: Data, A: Data = None, b: Data = None, Aeq: Data = None, beq: Data = None, x0: Data = None, options: Any = None
) -> BasicResult[BintprogOutput]:
    """Minimize f @ x under linear constraints, with every variable 0 or 1.

    MATLAB has replaced it by `intlinprog`, whose arguments and outputs it shares; the flags for the node
    and time limits are -4 and -5. `output` has iterations and nodes (both the node count), time, algorithm
    and message.

    Examples
    --------
    >>> bintprog([-9, -5, -6, -4], [6, 3, 5, 2], 9, options={"Display": "off"})[:2]
    (array([1., 1., 0., 0.]), -14.0)
    """
    costs, started = read_costs(f, "bintprog", A, Aeq), time.monotonic()
    options = resolve("bintprog", start_and_options("bintprog", x0, options), costs.size)
    region = read_polyhedron("bintprog", costs.size, A, b, Aeq, beq, np.zeros(costs.size), np.ones(costs.size))
    last, exitflag, message = _branch_and_bound(costs, np.ones(costs.size, dtype=bool), region, options)
    seconds = time.monotonic() - started
    output = BintprogOutput(last.iteration, last.iteration, seconds, "LP-based branch-and-bound", None, None, message)
    return BasicResult(last.x, last.value, exitflag, output)
