"""What a ready plot function keeps in its axes. Adding data is cheap; drawing waits for `refresh`."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from ...notices import import_extra

_ATTRIBUTE = "_matoptim_panel"


def pyplot() -> ModuleType:
    return import_extra("matplotlib.pyplot", "plot", "Plotting")


class Panel:
    """A quantity over the iterations, or, for a vector, its present entries as bars."""

    def __init__(self, axes: Any, title: str, label: str, *, logarithmic: bool) -> None:
        self._axes = axes
        self._title = title
        self._label = label
        self._logarithmic = logarithmic
        self._iterations: list[int] = []
        self._values: list[float] = []
        self._latest: Any = None
        self._line: Any = None
        self._marked: list[tuple[int, float]] = []
        self._marks: Any = None
        self.redraw: Callable[[], None] | None = None  # a picture of the plot function's own
        self.rows: list[tuple[float, ...]] = []  # and its data
        setattr(axes, _ATTRIBUTE, self)

    @staticmethod
    def of(axes: Any) -> "Panel | None":
        return getattr(axes, _ATTRIBUTE, None)

    def add(self, iteration: int, value: Any) -> None:
        if isinstance(value, np.ndarray):
            self._latest = value.ravel(order="F")
        elif value is not None:
            self._iterations.append(iteration)
            self._values.append(value)

    def mark_last(self, label: str) -> None:
        if not self._values:
            return
        if self._marks is None:
            (self._marks,) = self._axes.plot([], [], "o", color="tab:red", markersize=4, zorder=3, label=label)
            self._axes.legend()
        self._marked.append((self._iterations[-1], self._values[-1]))

    def refresh(self) -> None:
        axes = self._axes
        if self.redraw:
            self.redraw()
            return
        if self._latest is not None:
            axes.clear()
            places = np.arange(1, self._latest.size + 1)
            (axes.bar if places.size <= 100 else axes.plot)(places, self._latest)  # each bar is costly to draw
            axes.set(title=self._title, xlabel="Index", ylabel=self._label)
        elif self._values:
            if self._line is None:
                (self._line,) = axes.plot([], [], "o", markersize=3)
            self._line.set_data(self._iterations, self._values)
            if self._marked:
                self._marks.set_data(*zip(*self._marked, strict=True))
            axes.set(title=f"{self._title}: {self._values[-1]:g}", xlabel="Iteration", ylabel=self._label)
            axes.set_yscale("log" if self._logarithmic and min(self._values) > 0 else "linear")
            axes.relim()
            axes.autoscale_view()
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
