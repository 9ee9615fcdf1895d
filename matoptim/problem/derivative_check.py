"""The CheckGradients (DerivativeCheck) option."""

from collections.abc import Callable

import attrs
import numpy as np

from ..arrays import EPS, AnyMatrix, Vector, all_finite, dense
from ..options.resolve import InForce
from .differences import CENTRAL_STEP, Differences, Evaluator
from .user_function import UserFunction

TOLERANCE = 1e-6  # relative, as MATLAB's messages state
NUDGE = 1e-3  # starts such as 0 hide wrong terms, so the check moves this far, relatively


def check_derivative(
    function: UserFunction,
    what: str,
    evaluate: Evaluator,
    supplied: Callable[[Vector], AnyMatrix],
    start: Vector,
    options: InForce,
    differences: Differences,
) -> None:
    """Raise ValueError if a supplied derivative is not that of the values. The calls are not counted."""
    count = function.count
    central = attrs.evolve(differences, central=True, relative=CENTRAL_STEP)
    nudged = start + NUDGE * np.maximum(np.abs(start), central.typical) * np.cos(np.arange(1, start.size + 1))
    for x in (nudged if central.bounds is None else nudged.clip(*central.bounds), start):
        (value,) = evaluate([x])
        estimate = central.derivative(evaluate, x, value)
        if all_finite(estimate):
            break
    coarser = attrs.evolve(central, relative=2 * CENTRAL_STEP).derivative(evaluate, x, value)
    claimed = dense(supplied(x))
    function.count = count
    if not claimed.size:
        return
    # A correct derivative must not fail on the estimate's own truncation and rounding errors.
    noise = np.abs(coarser - estimate) + 4 * EPS * np.abs(np.asarray(value))[..., None] / central.sizes(x)
    scale = np.maximum(1, np.abs(claimed))
    errors = np.abs(claimed - estimate) / scale
    worst = np.unravel_index(np.argmax(errors - noise / scale), errors.shape)
    if not errors[worst] <= TOLERANCE + (noise / scale)[worst]:
        raise ValueError(
            f"{options.solver}: CheckGradients (DerivativeCheck) failed. Near x0, entry {list(map(int, worst))} "
            f"of the {what} from {function.name} is {claimed[worst]:g}, but finite differences give "
            f"{estimate[worst]:g}: a relative difference of {errors[worst]:g}. Correct the {what}."
        )
    if options["Display"] not in ("off", "none", "notify", "notify-detailed"):
        print(f"CheckGradients passed: the {what} and finite differences differ by at most {errors.max():g}.")
