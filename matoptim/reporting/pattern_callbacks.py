"""patternsearch's own output functions: stop, options, optchanged = f(optimvalues, options, flag)."""

from collections.abc import Callable
from typing import Any

from ..algorithms.common.progress import AnyProgress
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
    def values(self, progress: AnyProgress) -> OptimValues:
        values = super().values(progress)
        vars(values)["x"] = self.shape.restore(progress.x)
        return values

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(self.take_options(function(self.values(progress), self.options.as_optimoptions(), state), "stop"))

    def call_plot(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(function(self.values(progress), state))

    def interrupt(self, progress: AnyProgress) -> bool:
        """A step inside a nonlinear subproblem."""
        stops = [self.call_output(function, progress, "interrupt") for function in self._outputs]
        return any(stops)
