"""How the constrained methods report: their exits, tables and optimValues."""

from ..algorithms.progress import Stop
from . import exits, tables
from .callbacks import LINE_SEARCH_FIELDS, SMOOTH_FIELDS, Fields
from .exits import FEASIBLE, Exit, Exits
from .report import Style

_FOUND = "Local minimum found that satisfies the constraints."
_POSSIBLE = "Local minimum possible. Constraints satisfied."

EXITS: Exits = {
    **exits.COMMON,
    **exits.NO_FEASIBLE_POINT,
    Stop.OPTIMAL: Exit(1, _FOUND, f"{exits.SMALL_RELATIVE_GRADIENT} {FEASIBLE}"),
    Stop.OPTIMAL_START: Exit(
        1,
        "Initial point is a local minimum that satisfies the constraints.",
        f"{exits.SMALL_RELATIVE_GRADIENT} {FEASIBLE}",
    ),
    Stop.SMALL_STEP: Exit(2, _POSSIBLE, f"{exits.SMALL_RELATIVE_STEP} {FEASIBLE}"),
    Stop.INFEASIBLE: exits.NO_FEASIBLE_POINT[Stop.INFEASIBLE]._replace(status="Converged to an infeasible point."),
    Stop.UNBOUNDED: exits.BELOW_OBJECTIVE_LIMIT,
}
_SEEN = "At x the constraints are violated by {at.violation:e}, but the run has seen a feasible point."
_KEPT = f"{_SEEN} The lowest one is in output.bestfeasible."
EXITS_AFTER_FEASIBLE_POINT: Exits = {
    **{stop: ending._replace(reason=f"{ending.reason} {_KEPT}") for stop, ending in EXITS.items()},
    Stop.INFEASIBLE: EXITS[Stop.INFEASIBLE]._replace(reason=_KEPT),
}
HAN_POWELL_EXITS: Exits = {
    **EXITS,
    **exits.NO_FEASIBLE_POINT,
    Stop.LOST_FEASIBILITY: Exit(
        -2, "Converged to an infeasible point.", f"{_SEEN} fmincon's other algorithms keep it, in output.bestfeasible."
    ),
    Stop.OPTIMAL: Exit(1, _FOUND, f"{exits.SMALL_GRADIENT} {FEASIBLE}"),
    Stop.SMALL_DIRECTION: Exit(
        4,
        _POSSIBLE,
        "The search direction is {at.measure:e} long, less than twice StepTolerance = {options[StepTolerance]:e}. "
        + FEASIBLE,
    ),
    Stop.SMALL_SLOPE: Exit(
        5,
        _POSSIBLE,
        "The slope along the search direction is {at.measure:e}, less than twice "
        "FunctionTolerance = {options[FunctionTolerance]:e}. " + FEASIBLE,
    ),
}

_FIELDS: Fields = {**SMOOTH_FIELDS, "constrviolation": "violation"}
HAN_POWELL_FIELDS: Fields = {**_FIELDS, **LINE_SEARCH_FIELDS, "procedure": "procedure"}

INTERIOR_POINT = Style(
    EXITS, tables.INTERIOR_POINT, {**_FIELDS, "cgiterations": "cg_iterations", "trustregionradius": "radius"}
)
SQP = Style(EXITS, tables.SQP, {**_FIELDS, "lssteplength": "step_length", "searchdirection": "direction"})
ACTIVE_SET = Style(
    HAN_POWELL_EXITS,
    lambda now: tables.ACTIVE_SET if now.procedure else tables.ACTIVE_SET_WITHOUT_REMARK,
    HAN_POWELL_FIELDS,
)
