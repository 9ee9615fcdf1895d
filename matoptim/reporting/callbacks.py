"""OutputFcn and PlotFcn: the states 'init', 'iter' and 'done', and the optimValues that go with them."""

import copy
import inspect
import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..algorithms.common.progress import AnyProgress
from ..notices import describe
from ..options.resolve import InForce, resolve
from ..problem.context import as_caller
from ..problem.data import Shape
from ..problem.functions.user_function import bind
from .struct import OptimValues

_Progress = TypeVar("_Progress", bound=AnyProgress)
# MATLAB's name of each field, with the name of its source in Progress or a function that derives it.
Fields: TypeAlias = Mapping[str, str | Callable[[_Progress], object]]

BASIC_FIELDS = {"funccount": "evaluations", "fval": "value", "iteration": "iteration", "procedure": "procedure"}
SMOOTH_FIELDS = {
    "iteration": "iteration",
    "funccount": "evaluations",
    "fval": "value",
    "gradient": "gradient",
    "firstorderopt": "optimality",
    "stepsize": "step_norm",
}
LINE_SEARCH_FIELDS = {"lssteplength": "step_length", "searchdirection": "direction", "directionalderivative": "slope"}
TRUST_REGION_FIELDS = {
    "cgiterations": "cg_iterations",
    "positivedefinite": "convex",
    "ratio": "ratio",
    "trustregionradius": "radius",
    "degenerate": "degeneracy",
}


def as_list(functions: Any) -> list[Any]:
    return functions if isinstance(functions, list) else [] if functions is None else [functions]


def _accepts(function: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def optim_values(fields: Fields[_Progress], progress: _Progress) -> OptimValues:
    """A new record for each call: the user may keep it, or change its arrays."""
    values = {}
    for name, source in fields.items():
        value = operator.attrgetter(source)(progress) if isinstance(source, str) else source(progress)
        values[name] = value.copy() if isinstance(value, np.ndarray) else value
    return OptimValues(**values)


class Callbacks:
    """Calls functions of the form stop = f(x, optimValues, state)."""

    start_is_an_iteration = True  # it is reported as 'init', and again as 'iter'

    def __init__(self, fields: Fields[Any], options: InForce, shape: Shape, arguments: tuple[Any, ...]) -> None:
        self._fields = fields
        self.options = options
        self.shape = shape
        self._arguments = arguments
        self._outputs = [self._prepare(function) for function in as_list(options["OutputFcn"])]
        self._started = False
        self._plots = None
        if options["PlotFcn"] is not None:
            from .plots.window import PlotWindow

            self._plots = PlotWindow(as_list(options["PlotFcn"]), options.solver, self._prepare)

    def iterate(self, progress: AnyProgress) -> bool:
        if not self._started:
            self._started = True
            wants_stop = self._notify(progress, "init")
            if wants_stop or not self.start_is_an_iteration:
                return wants_stop
        return self._notify(progress, "iter")

    def finish(self, progress: AnyProgress, *, notify: bool) -> None:
        if self._started and notify:
            self._notify(progress, "done")
        if self._plots:
            self._plots.finish()

    def values(self, progress: AnyProgress) -> OptimValues:
        return optim_values(self._fields, progress)

    def take_options(self, returned: Any, first: str) -> Any:
        """The first of an output function's results. If the third says so, `options` becomes a new object."""
        if not isinstance(returned, (tuple, list)):
            return returned
        solver = self.options.solver
        if len(returned) != 3:
            raise TypeError(
                f"{solver}: OutputFcn must return ({first}, options, optchanged); it returned {describe(returned)}."
            )
        if returned[2]:
            self.options = resolve(solver, copy.copy(returned[1]), self.options.size)
        return returned[0]

    def call_output(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return bool(function(self.shape.restore(progress.x), self.values(progress), state))

    def call_plot(self, function: Callable[..., Any], progress: AnyProgress, state: str) -> bool:
        return self.call_output(function, progress, state)

    def _prepare(self, function: Callable[..., Any]) -> Callable[..., Any]:
        # MATLAB hands the extra arguments to these functions too; here they may do without.
        wanted = self._arguments and _accepts(function, 3 + len(self._arguments))
        return as_caller(bind(function, self._arguments if wanted else (), "OutputFcn", self.options.solver))

    def _notify(self, progress: AnyProgress, state: str) -> bool:
        stops = [self.call_output(function, progress, state) for function in self._outputs]
        if self._plots and (state != "iter" or progress.iteration % self.options.get_or("PlotInterval", 1) == 0):
            stops.append(self._plots.update(lambda plot: self.call_plot(plot, progress, state)))
        return any(stops)
