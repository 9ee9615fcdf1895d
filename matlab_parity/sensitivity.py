"""The test for calling a difference rounding: does one ulp in the user's functions move our own run as far?"""

import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from matoptim.arrays import dense

from .case import Case, Replay
from .compare import grade, last_place

TRIALS = 20


def _one_ulp(seed: int) -> Callable[[Any], Any]:
    """A wrapper that moves every returned number down an ulp, up an ulp, or not at all."""
    random = np.random.default_rng(seed)

    def nudge(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(nudge, value))
        if value is None or np.iscomplexobj(value) or hasattr(value, "tocsr") or not np.size(value):
            return value
        if isinstance(value, list):
            return list(map(nudge, value))
        return value + random.integers(-1, 2, np.shape(value)) * np.spacing(value)

    return lambda function: lambda *arguments: nudge(function(*arguments))


def disturbed_replays(case: Case, trials: int = TRIALS) -> list[Replay]:
    return [case.replay(_one_ulp(seed)) for seed in range(trials)]


def _as_printed(recorded: Any, ours: Any) -> Any:
    """Our own figure, to the last place of the recorded one."""
    if isinstance(recorded, int) or ours is None or np.size(ours) != np.size(recorded):
        return ours if isinstance(ours, int) else recorded
    places = [max(0, round(-math.log10(last_place(str(text))))) for text in np.ravel(recorded)]
    return [f"{value:.{count}f}" for value, count in zip(dense(ours).ravel(), places, strict=True)]


def movable_grades(case: Case, own: Replay, trials: int = TRIALS) -> set[str]:
    """The grades that one ulp can move: it changes what they miss, or takes the run beyond their margin."""
    expect = {name: _as_printed(recorded, own.figure(name)) for name, recorded in case.expect.items()}
    as_recorded = attrs.evolve(case, expect=expect, table="")
    misses = grade(case, own).misses
    moved: set[str] = set()
    for replay in disturbed_replays(case, trials):
        moved.update(title for title, found in grade(case, replay).misses.items() if found != misses[title])
        moved.update(grade(as_recorded, replay).missed)
    if "counts" in moved and case.table:  # other counts are other rows
        moved.add("table")
    return moved
