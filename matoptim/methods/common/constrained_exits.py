"""The exits and optimValues that the constrained methods share."""

from ...algorithms.common.progress import Stop
from ...reporting import exits
from ...reporting.callbacks import SMOOTH_FIELDS
from ...reporting.exits import FEASIBLE, Exit, Exits

FEASIBLE_MINIMUM = "Local minimum found that satisfies the constraints."
POSSIBLE_MINIMUM = "Local minimum possible. Constraints satisfied."

CONSTRAINED_EXITS: Exits = {
    **exits.COMMON,
    **exits.NO_FEASIBLE_POINT,
    Stop.OPTIMAL: Exit(1, FEASIBLE_MINIMUM, f"{exits.SMALL_RELATIVE_GRADIENT} {FEASIBLE}"),
    Stop.OPTIMAL_START: Exit(
        1,
        "Initial point is a local minimum that satisfies the constraints.",
        f"{exits.SMALL_RELATIVE_GRADIENT} {FEASIBLE}",
    ),
    Stop.SMALL_STEP: Exit(2, POSSIBLE_MINIMUM, f"{exits.SMALL_RELATIVE_STEP} {FEASIBLE}"),
    Stop.INFEASIBLE: exits.NO_FEASIBLE_POINT[Stop.INFEASIBLE]._replace(status="Converged to an infeasible point."),
    Stop.UNBOUNDED: exits.BELOW_OBJECTIVE_LIMIT,
}
SEEN_FEASIBLE = "At x the constraints are violated by {at.violation:e}, but the run has seen a feasible point."
_KEPT = f"{SEEN_FEASIBLE} The lowest one is in output.bestfeasible."
EXITS_AFTER_FEASIBLE_POINT: Exits = {
    **{stop: ending._replace(reason=f"{ending.reason} {_KEPT}") for stop, ending in CONSTRAINED_EXITS.items()},
    Stop.INFEASIBLE: CONSTRAINED_EXITS[Stop.INFEASIBLE]._replace(reason=_KEPT),
}

CONSTRAINED_FIELDS = {**SMOOTH_FIELDS, "constrviolation": "violation"}
