"""Exit flags and messages.

A message opens with MATLAB's short status. The reason that follows is a format string in which `at` is the
last Progress and `options` the options in force.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from ..algorithms.common.progress import Stop


class Exit(NamedTuple):
    flag: int
    status: str
    reason: str


Exits: TypeAlias = Mapping[Stop, Exit]

FOUND = "Local minimum found."
POSSIBLE = "Local minimum possible."
PREMATURE = "Solver stopped prematurely."
TERMINATED = "Optimization terminated:"
EXITING = "Exiting:"

COMMON: Exits = {
    Stop.ITERATION_LIMIT: Exit(
        0,
        PREMATURE,
        "The run reached its limit of {options[MaxIterations]} iterations. Raise MaxIterations (MaxIter) to go on.",
    ),
    Stop.EVALUATION_LIMIT: Exit(
        0,
        PREMATURE,
        "The run reached its limit of {options[MaxFunctionEvaluations]} function evaluations. "
        "Raise MaxFunctionEvaluations (MaxFunEvals) to go on.",
    ),
    Stop.TIME_LIMIT: Exit(0, PREMATURE, "The run reached its limit of {options[MaxTime]:g} seconds (MaxTime)."),
    Stop.STALLED: Exit(0, PREMATURE, "No further step is possible in floating point, and no convergence test holds."),
    Stop.OVERFLOW: Exit(
        0, PREMATURE, "The objective overflows at or beside x, so x is no solution. Rescale the problem."
    ),
    Stop.INTERRUPTED: Exit(-1, "Optimization stopped.", "An output or plot function asked the run to stop."),
}

# fminsearch and fminbnd
DIRECT: Exits = {
    **COMMON,
    **{
        stop: Exit(0, EXITING, COMMON[stop].reason + " The best value so far is {at.value:f}.")
        for stop in (Stop.ITERATION_LIMIT, Stop.EVALUATION_LIMIT, Stop.STALLED)
    },
}

SMALL_GRADIENT = (
    "First-order optimality is {at.measure:e}, less than OptimalityTolerance = {options[OptimalityTolerance]:e}."
)
SMALL_RELATIVE_GRADIENT = "Relative f" + SMALL_GRADIENT[1:]
SMALL_STEP = "The last step is {at.measure:e} long, less than StepTolerance = {options[StepTolerance]:e}."
SMALL_RELATIVE_STEP = (
    "The last step changed x by a relative {at.measure:e}, less than StepTolerance = {options[StepTolerance]:e}."
)
SMALL_RELATIVE_CHANGE = (
    "The last step changed the objective by a relative {at.measure:e}, less than "
    "FunctionTolerance = {options[FunctionTolerance]:e}."
)
BELOW_OBJECTIVE_LIMIT = Exit(
    -3,
    "Problem appears unbounded.",
    "The objective fell to {at.value:e}, below ObjectiveLimit = {options[ObjectiveLimit]:e}.",
)

# fminunc, fmincon and the least-squares solvers
TRUST_REGION: Exits = {
    **COMMON,
    Stop.OPTIMAL: Exit(1, FOUND, SMALL_GRADIENT),
    Stop.OPTIMAL_START: Exit(1, "Initial point is a local minimum.", SMALL_GRADIENT),
    Stop.SMALL_STEP: Exit(2, POSSIBLE, SMALL_STEP),
    Stop.SMALL_CHANGE: Exit(3, POSSIBLE, SMALL_RELATIVE_CHANGE),
    Stop.UNBOUNDED: BELOW_OBJECTIVE_LIMIT,
}

FEASIBLE = "The constraints hold to within ConstraintTolerance = {options[ConstraintTolerance]:e}."
NO_FEASIBLE_POINT: Exits = {
    Stop.INCONSISTENT: Exit(
        -2,
        "The problem is infeasible.",
        "The bounds are inconsistent: an entry of lb exceeds that of ub, or a limit is infinite on the wrong side.",
    ),
    Stop.INFEASIBLE: Exit(
        -2,
        "No feasible point found.",
        "The constraints could not be satisfied together; at x they are violated by {at.violation:e}.",
    ),
}

RESCALE = "Look for entries of very different sizes in one row."
LINEAR: Exits = {
    **COMMON,
    Stop.OPTIMAL: Exit(1, "Optimal solution found.", ""),
    Stop.INCONSISTENT: NO_FEASIBLE_POINT[Stop.INCONSISTENT],
    Stop.INFEASIBLE: Exit(-2, "No feasible solution found.", "No point satisfies all the constraints."),
    Stop.UNBOUNDED: Exit(
        -3,
        "Problem is unbounded.",
        "The objective falls without limit within the constraints. Variables are free unless lb bounds them.",
    ),
    Stop.STALLED: Exit(
        -9, PREMATURE, "Neither a solution nor a proof that there is none could be confirmed. " + RESCALE
    ),
}
