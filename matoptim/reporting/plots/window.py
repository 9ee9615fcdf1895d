"""The figure that PlotFcn draws in: one axes for each function, redrawn while the solver runs."""

import contextvars
import math
import time
from collections.abc import Callable
from typing import Any

from ...notices import import_extra
from ...problem.context import current_solve
from . import global_ready, ready
from .panels import Panel, pyplot

TITLE = "Optimization Plot Function"
SHORTEST_PAUSE = 0.1  # seconds between two redraws
PAUSE_PER_DRAW = 10  # and this many times as long as the last one took
_OPEN_WINDOWS = contextvars.ContextVar("matoptim_plot_windows", default=0)  # of the enclosing solves


_FAMILIES = {
    "patternsearch": "psplot",
    "ga": "gaplot",
    "gamultiobj": "gaplot",
    "particleswarm": "pswplot",
    "simulannealbnd": "saplot",
    "MultiStart": "gsplot",
    "GlobalSearch": "gsplot",
}


def _function(plot: Any, solver: str) -> Any:
    known = vars(ready) | vars(global_ready)
    function = known[plot] if isinstance(plot, str) else plot
    name = getattr(function, "__name__", "")
    family = _FAMILIES.get(solver, "optimplot")
    if known.get(name) is function and not name.startswith(family):
        raise ValueError(f"{solver}: PlotFcn {name} is for other solvers. Use one of the {family}... functions.")
    return function


class PlotWindow:
    def __init__(self, plots: list[Any], solver: str, prepare: Callable[[Any], Callable[..., Any]]) -> None:
        self._plots = [prepare(_function(plot, solver)) for plot in plots]
        self._pyplot = plt = pyplot()
        self._columns = math.ceil(math.sqrt(len(plots))) if len(plots) > 2 else 1
        self._rows = math.ceil(len(plots) / self._columns)
        # As in MATLAB, each run takes over the same window; a run inside another has one of its own.
        depth = _OPEN_WINDOWS.get() + 1
        current_solve().caller.run(_OPEN_WINDOWS.set, depth)  # for the user's functions, and so for their solves
        self._figure = plt.figure(TITLE if depth == 1 else f"{TITLE} {depth}")
        self._figure.clear()
        self._figure.set_layout_engine("constrained")
        self._figure.set_size_inches(max(6.4, 4.2 * self._columns), max(4.2, 2.8 * self._rows))
        self._axes = [self._new_axes(place) for place in range(len(plots))]
        self._inline = "inline" in plt.get_backend()
        live = self._figure.canvas.required_interactive_framework or any(
            name in plt.get_backend().lower() for name in ("widget", "ipympl", "nbagg", "notebook")
        )
        self._next_draw = 0.0 if self._inline or live else math.inf  # without a display, draw nothing
        self._notebook_output: Any = None
        if live:
            plt.show(block=False)

    def update(self, call: Callable[[Callable[..., Any]], bool]) -> bool:
        stop = False
        for place, plot in enumerate(self._plots):
            if not self._pyplot.fignum_exists(self._figure.number):
                self._next_draw = math.inf  # the user has closed the window; the run goes on
                return stop
            if self._axes[place] not in self._figure.axes:  # a plot function has cleared the figure
                self._axes[place] = self._new_axes(place)
            self._pyplot.sca(self._axes[place])
            stop |= call(plot)
            if self._axes[place] not in self._figure.axes and self._figure.axes:  # and has drawn in new axes
                self._axes[place] = self._figure.gca()
        if time.monotonic() >= self._next_draw:
            self._draw()
        return stop

    def finish(self) -> None:
        if self._next_draw < math.inf:
            self._draw()
        else:
            self._refresh()
        if self._inline:
            self._pyplot.close(self._figure)  # or the notebook would show it a second time

    def _new_axes(self, place: int) -> Any:
        return self._figure.add_subplot(self._rows, self._columns, place + 1)

    def _refresh(self) -> None:
        for axes in self._axes:
            if panel := Panel.of(axes):
                panel.refresh()

    def _draw(self) -> None:
        started = time.monotonic()
        self._refresh()
        if not self._inline:
            self._figure.canvas.draw()
            self._figure.canvas.flush_events()
        elif self._notebook_output is None:
            display = import_extra("IPython.display", "plot", "A notebook plot").display
            self._notebook_output = display(self._figure, display_id=True)
        else:
            self._notebook_output.update(self._figure)
        now = time.monotonic()
        self._next_draw = now + max(SHORTEST_PAUSE, PAUSE_PER_DRAW * (now - started))
