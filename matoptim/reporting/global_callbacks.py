"""The output and plot functions of the global solvers, each of which has its own call form."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..algorithms.common.progress import AnyProgress
from ..notices import warn
from .callbacks import Callbacks


class SwarmCallbacks(Callbacks):
    """stop = f(optimValues, state), for particleswarm, MultiStart and GlobalSearch."""

    start_is_an_iteration = False

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(function(self.values(progress), state))


class LocalRunCallbacks(SwarmCallbacks):
    """They hear of local runs only, not of trial points."""

    def iterate(self, progress: AnyProgress) -> bool:
        return (not self._started or getattr(progress, "local", None) is not None) and super().iterate(progress)


class AnnealingCallbacks(Callbacks):
    """stop, options, optchanged = f(options, optimvalues, flag). A plot function returns stop alone."""

    start_is_an_iteration = False

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(self.take_options(function(self.options.as_optimoptions(), self.values(progress), state), "stop"))


class GeneticCallbacks(Callbacks):
    """state, options, optchanged = f(options, state, flag). A StopFlag that is not empty ends the run."""

    start_is_an_iteration = False

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        given = self.values(progress)
        returned = self.take_options(function(self.options.as_optimoptions(), given, state), "state")
        after = returned if hasattr(returned, "StopFlag") else given
        untouched = self.values(progress)
        for name in ("Population", "Score"):
            if not np.array_equal(np.ravel(getattr(after, name)), np.ravel(untouched[name]), equal_nan=True):
                warn(f"{self.options.solver}: ignoring the change that an output function made to state.{name}.")
        return returned is True or bool(np.size(after.StopFlag) and after.StopFlag)
