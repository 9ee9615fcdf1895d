"""The test for calling a difference rounding: does one ulp in the objective move our own run as far?"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .case import Case, Replay

TRIALS = 20


def _one_ulp(seed: int) -> Callable[[Any], Any]:
    """A wrapper that moves every returned number down an ulp, up an ulp, or not at all."""
    random = np.random.default_rng(seed)

    def nudge(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(nudge, value))
        if np.iscomplexobj(value) or hasattr(value, "tocsr"):
            return value
        return value + random.integers(-1, 2, np.shape(value)) * np.spacing(value)

    return lambda function: lambda *arguments: nudge(function(*arguments))


def disturbed_replays(case: Case, trials: int = TRIALS) -> list[Replay]:
    return [case.replay(_one_ulp(seed)) for seed in range(trials)]
