"""Recorded paths on the contours of an objective of two variables."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...arrays import Data, Matrix, Vector, dense, is_empty
from ...options.resolve import no_options
from ...problem.constraints.linear import read_polyhedron
from ...problem.constraints.nonlinear import NonlinearConstraints
from ...problem.context import Solve
from ...problem.data import Shape, real_array
from ...problem.functions.objective import Objective
from ..history import History
from .panels import pyplot

_NAME = "plot_paths"
_GRID = 150  # points along each axis
_MARGIN = 0.15


def _points(path: Any) -> Matrix:
    path = getattr(path, "history", path)
    points = path.x if isinstance(path, History) else real_array(path, "a path", _NAME)
    if points.ndim != 2 or points.shape[1] != 2 or not points.size:
        raise ValueError(
            f"{_NAME}: a path needs a row for each point and 2 columns; one has shape {points.shape}. "
            "Record a run in two variables with OutputFcn=History()."
        )
    return points[np.isfinite(points).all(axis=1)]


def _labelled(paths: Any) -> list[tuple[str | None, Matrix]]:
    if isinstance(paths, Mapping) and not isinstance(paths, History):
        return [(str(label), _points(path)) for label, path in paths.items()]
    several = isinstance(paths, (list, tuple)) and all(
        isinstance(getattr(path, "history", path), History) or np.ndim(path) == 2 for path in paths
    )
    return [(None, _points(path)) for path in (paths if several else [paths])]


def _span(values: Vector, given: Data, name: str) -> Vector:
    if given is None:
        if not values.size:
            raise ValueError(f"{_NAME}: without a path, give xlim and ylim.")
        margin = _MARGIN * np.ptp(values) or max(1, abs(values[0]))
        given = values.min() - margin, values.max() + margin
    low, high = real_array(given, name, _NAME)
    return np.linspace(low, high, _GRID)


def _on_grid(read: Callable[[Vector], Any], grid: Matrix, like: Any) -> Matrix:
    """The grid reaches places that the solver never went, so a math error there only leaves a gap."""

    def guarded(x: Vector) -> Any:
        try:
            return read(x)
        except (ValueError, ArithmeticError):
            return np.full(np.shape(like), np.nan)

    values = np.array([guarded(x) for x in grid]).reshape(_GRID, _GRID, -1)
    return np.where(np.isfinite(values), values, np.nan)


def _draw_constraints(axes: Any, across: Vector, up: Vector, c: Matrix, ceq: Matrix) -> None:
    if c.size and (outside := np.nan_to_num(c, nan=1).max(axis=2)).max() > 0:
        axes.contourf(across, up, outside, [0, np.inf], colors=["0.5"], alpha=0.25)
    for values, style in ((c, "solid"), (ceq, "dashed")):
        for one in np.moveaxis(values, 2, 0):
            if (one < 0).any() and (one > 0).any():
                axes.contour(across, up, one, [0], colors="black", linewidths=1.2, linestyles=style)


def plot_paths(
    fun: Callable[..., Any],
    paths: Any,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    *,
    xlim: Data = None,
    ylim: Data = None,
    levels: Any = 20,
    ax: Any = None,
) -> Any:
    """Draw one or several paths on the contours of `fun`, and return the matplotlib axes.

    Parameters
    ----------
    fun
        The objective of two variables, as the solver got it.
    paths
        A `History`, a textbook method's result or an array of points; a list of these; or a dict of them by label.
    A, b, Aeq, beq, lb, ub, nonlcon
        The constraints, as for `fmincon`. The infeasible region is shaded, and equalities are dashed.
    xlim, ylim
        The window, by default a little more than the paths cover.
    levels
        The contour levels, or how many to spread so that each band covers the same area.
    ax
        The axes to draw in, by default those of a new figure.

    Examples
    --------
    >>> from matoptim import History, fminsearch
    >>> fun, history = lambda x: x[0] ** 2 + 10 * x[1] ** 2, History()
    >>> _ = fminsearch(fun, [10, 1], {"OutputFcn": history})
    >>> plot_paths(fun, {"simplex": history}).get_legend().get_texts()[0].get_text()
    'simplex'
    """
    plt = pyplot()
    labelled = _labelled(paths)
    visited = np.vstack([np.zeros((0, 2)), *(points for _, points in labelled)])
    across = _span(visited[:, 0], xlim, "xlim")
    up = _span(visited[:, 1], ylim, "ylim")
    grid = np.column_stack([part.ravel() for part in np.meshgrid(across, up)])
    region = read_polyhedron(_NAME, 2, A, b, Aeq, beq, lb, ub).as_dense()
    rows, limits = region.inequalities
    c = (grid @ rows.T - limits).reshape(_GRID, _GRID, limits.size)
    ceq = (grid @ dense(region.equal_rows).T - region.targets).reshape(_GRID, _GRID, region.targets.size)
    with np.errstate(all="ignore"), Solve():
        options = no_options(_NAME)
        shape = Shape((2,))
        known = visited[0] if visited.size else grid[0]
        objective = Objective(fun, shape, options, ())
        heights = _on_grid(objective.value, grid, objective.value(known))[:, :, 0]
        if not is_empty(nonlcon):
            constraints = NonlinearConstraints(nonlcon, shape, options, ())
            values = _on_grid(
                lambda x: constraints.read(constraints.call(x)), grid, constraints.read(constraints.call(known))
            )
            c = np.dstack([c, values[:, :, : constraints.sizes[0]]])
            ceq = np.dstack([ceq, values[:, :, constraints.sizes[0] :]])

    axes = plt.figure(layout="constrained").add_subplot() if ax is None else ax
    if np.ndim(levels) == 0:
        levels = np.unique(np.nanquantile(heights, np.linspace(0.1, 0.99, levels) ** 2))
    axes.contour(across, up, heights, levels, colors="0.75", linewidths=0.6, linestyles="solid")
    _draw_constraints(axes, across, up, c, ceq)
    for label, points in labelled:
        (line,) = axes.plot(*points.T, ".-", markersize=4, linewidth=1, label=label)
        axes.scatter(*points[0], s=45, facecolors="white", edgecolors=line.get_color(), zorder=3)
        axes.scatter(*points[-1], s=110, marker="*", color=line.get_color(), zorder=3)
    axes.set(xlim=(across[0], across[-1]), ylim=(up[0], up[-1]), xlabel="$x_1$", ylabel="$x_2$")
    if any(label for label, _ in labelled):
        axes.legend()
    return axes
