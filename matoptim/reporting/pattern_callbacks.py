"""patternsearch's own output functions: stop, options, optchanged = f(optimvalues, options, flag)."""

import copy
from collections.abc import Callable
from typing import Any

from ..algorithms.common.progress import AnyProgress
from ..notices import describe
from ..options.builders import optimoptions
from ..options.resolve import resolve
from .callbacks import Callbacks
from .struct import OptimValues

PATTERN_FIELDS = {
    "x": "x",
    "iteration": "iteration",
    "fval": "value",
    "meshsize": "mesh",
    "funccount": "evaluations",
    "method": "procedure",
    "TolFun": "change",
    "TolX": "step_norm",
}
NONLINEAR_FIELDS = {**PATTERN_FIELDS, "nonlinineq": "inequalities", "nonlineq": "equalities"}


class PatternCallbacks(Callbacks):
    """When an output function reports a change, `options` becomes a new object."""

    def values(self, progress: AnyProgress) -> OptimValues:
        values = super().values(progress)
        vars(values)["x"] = self.shape.restore(progress.x)
        return values

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        given = self.options.given
        mine = copy.copy(given) if given._maker == "optimoptions" else optimoptions("patternsearch", given)
        returned = function(self.values(progress), mine, state)
        if not isinstance(returned, (tuple, list)):
            return bool(returned)
        if len(returned) != 3:
            raise TypeError(
                f"patternsearch: OutputFcn must return (stop, options, optchanged); it returned {describe(returned)}."
            )
        stop, options, changed = returned
        if changed:
            self.options = resolve("patternsearch", copy.copy(options), self.options.size)
        return bool(stop)

    def call_plot(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(function(self.values(progress), state))

    def interrupt(self, progress: AnyProgress) -> bool:
        """A step inside a nonlinear subproblem."""
        stops = [self.call_output(function, progress, "interrupt") for function in self._outputs]
        return any(stops)
