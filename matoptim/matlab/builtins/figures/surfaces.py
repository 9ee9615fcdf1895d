"""Contours, surfaces and images."""

import functools
import importlib
import itertools
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ...declare import BUILTINS, Gives, Topic, doubles, vector, whole
from ...errors import MatlabError
from ...joining import array
from ...subscripts import Block, flat, is_vector, size_text
from ...values import Array, Value, is_text, nothing, shape_of
from .canvas import current_axes, current_figure, current_map, drawn, prepared, split_arguments, target
from .graphic import Graphic, graphics_in, is_on, warn_once
from .lines import sampled
from .styles import COLOUR_MAPS, COLOUR_ORDER, colour, colour_map

topic = Topic("Plots")
GRID = 71  # points along each axis, for a function of two variables


def _grid(data: list[Value]) -> tuple[Block, Block, Block, list[Value]]:
    """x, y and z as matrices, and the further data."""
    if len(data) < 3:
        z = doubles(data[0]).real
        y, x = np.indices(z.shape) + 1.0
        return x, y, z, data[1:]
    x, y, z = (doubles(each).real for each in data[:3])
    x, y = np.meshgrid(flat(x), flat(y)) if is_vector(x) else (x, y)
    if not x.shape == y.shape == z.shape:
        raise MatlabError(
            f"The sizes of X, Y and Z do not agree: the grid is {size_text(x.shape)} and Z is {size_text(z.shape)}."
        )
    return x, y, z, data[3:]


def _levels(given: Value, z: Block) -> Any:
    if given is None:
        return 9
    if shape_of(given) == (1, 1):
        finite = z[np.isfinite(z)]
        return np.unique(np.linspace(finite.min(), finite.max(), max(round(float(given)), 1) + 2)[1:-1])
    return np.unique(vector(given))


def _contour_matrix(contours: Any) -> Array:
    """Each line's level and length, then its points."""
    parts = [
        np.vstack([[level, len(line)], line])
        for level, lines in zip(contours.levels, contours.allsegs, strict=False)
        for line in lines
        if len(line)
    ]
    return Array(np.vstack([np.zeros((0, 2)), *parts]).T)


def _contourer(*, is_filled: bool = False, projection: str | None = None) -> Callable[..., Value]:
    def contour(*arguments: Value, nargout: int) -> tuple[Value, Graphic]:
        axes, rest = prepared(arguments, projection)
        data, properties = split_arguments(rest)
        x, y, z, further = _grid(data)
        levels = _levels(further[0] if further else properties.pop("levellist", None), z)
        shade = properties.pop("color", properties.pop("linecolor", None))
        style: dict[str, Any] = (
            {"colors": [colour(shade or "k")], "negative_linestyles": "solid"}
            if shade or is_filled
            else {"cmap": current_map(axes)}
        )
        style |= {"offset": 0} if axes.name == "3d" and not projection else {}
        with warnings.catch_warnings(action="ignore"):  # that no level lies within the values
            if is_filled:
                edges = (
                    levels
                    if isinstance(levels, int)
                    else np.unique(
                        [*levels, np.nanmax(z), *[np.nanmin(z)] * (shape_of(further[0]) == (1, 1) if further else 0)]
                    )
                )
                axes.contourf(x, y, z, edges, cmap=current_map(axes))
            contours = axes.contour(x, y, np.ma.masked_invalid(z), levels, linewidths=0.5 if is_filled else 1, **style)
        graphic = drawn(axes, "contour", contours, properties)
        return _contour_matrix(contours) if nargout and axes.name != "3d" else nothing(), graphic

    return contour


def _surfacer(*, is_mesh: bool, has_contours: bool = False) -> Callable[..., Value]:
    def surface(*arguments: Value) -> Graphic:
        axes, rest = prepared(arguments, "3d")
        data, properties = split_arguments(rest)
        x, y, z, further = _grid(data)
        if further:
            warn_once("colouring a surface by other values than its height")
        z = np.where(np.isfinite(z), z, math.nan)
        with warnings.catch_warnings(action="ignore"):
            made = axes.plot_surface(
                x, y, z, cmap=current_map(axes), edgecolor="k", linewidth=0.2, rcount=60, ccount=60
            )
            if has_contours:
                axes.contour(x, y, z, offset=np.nanmin(z), cmap=current_map(axes))
        if is_mesh:
            made.set(edgecolor=made.to_rgba(made.get_array()), linewidth=0.6)
        if is_mesh or ("facecolor" in properties and str(properties["facecolor"]) not in ("flat", "interp")):
            made.set(array=None, facecolor="w")
        return drawn(axes, "surface", made, properties)

    return surface


def _of_function(draw: Callable[..., Value], *further: Value, reach: float = 5) -> Callable[..., Value]:
    def plot(function: Value, *arguments: Value) -> Value:
        data, properties = split_arguments(arguments)
        ends = np.resize(np.concatenate([*map(vector, data[:2])]) if data else [-reach, reach], 4)
        count = whole(properties.pop("meshdensity", GRID))
        x, y = np.meshgrid(np.linspace(ends[0], ends[1], count), np.linspace(ends[2], ends[3], count))
        chosen = BUILTINS["contourf"].value if is_on(properties.pop("fill", False)) else draw
        made = chosen(
            Array(x), Array(y), Array(sampled(function, x, y)), *further, *itertools.chain(*properties.items())
        )
        return made if isinstance(made, Graphic) else Graphic("contour", current_axes().drawn[-1])

    return plot


topic.add("contour", _contourer(), Gives.NOTHING)
topic.add("contourf", _contourer(is_filled=True), Gives.NOTHING)
topic.add("contour3", _contourer(projection="3d"), Gives.NOTHING)
for _name in ("surf", "surfl", "surface", "surfc", "mesh", "meshz", "meshc", "waterfall"):
    topic.add(_name, _surfacer(is_mesh=not _name.startswith("surf"), has_contours=_name.endswith("c")), Gives.NOTHING)
for _name in ("contour", "contourf", "surf", "surfc", "mesh"):
    topic.add(f"ez{_name}", _of_function(BUILTINS[_name].value, reach=2 * math.pi), Gives.NOTHING)
for _name in ("contour", "surf", "mesh"):
    topic.add(f"f{_name}", _of_function(BUILTINS[_name].value), Gives.NOTHING)
topic.add("fimplicit", _of_function(BUILTINS["contour"].value, array([0, 0]), "color", COLOUR_ORDER[0]), Gives.NOTHING)


@topic("clabel", Gives.NOTHING)
def _clabel(_: Value, *arguments: Value) -> Graphic:
    data, properties = split_arguments(arguments, ["manual"])
    contours = next(each for each in reversed(current_axes().drawn) if hasattr(each, "clabel"))
    contours = next((each._artist for each in data if isinstance(each, Graphic)), contours)
    wanted = [
        level for each in data if not isinstance(each, Graphic) for level in vector(each) if level in contours.levels
    ]
    properties.pop("labelspacing", None)
    return Graphic("text", *contours.clabel(wanted or None, fontsize=8, fmt="%g"), **properties)


@topic("imagesc image", Gives.NOTHING)
def _imagesc(*arguments: Value) -> Graphic:
    axes, rest = prepared(arguments)
    data, properties = split_arguments(rest)
    limits = vector(data.pop()) if len(data) in (2, 4) else (None, None)
    z = doubles(data[-1]).real
    x, y = (vector(data[0]), vector(data[1])) if len(data) == 3 else ([1, z.shape[1]], [1, len(z)])
    dx, dy = (x[-1] - x[0]) / max(z.shape[1] - 1, 1) / 2 or 0.5, (y[-1] - y[0]) / max(len(z) - 1, 1) / 2 or 0.5
    edges = x[0] - dx, x[-1] + dx, y[-1] + dy, y[0] - dy
    return drawn(
        axes,
        "image",
        axes.imshow(z, current_map(axes), aspect="auto", vmin=limits[0], vmax=limits[1], extent=edges),
        properties,
    )


@topic("pcolor", Gives.NOTHING)
def _pcolor(*arguments: Value) -> Graphic:
    axes, rest = prepared(arguments)
    x, y, z, _ = _grid(list(rest))
    return drawn(
        axes, "surface", axes.pcolormesh(x, y, z[:-1, :-1], cmap=current_map(axes), edgecolor="k", linewidth=0.2), {}
    )


def _coloured(axes: Any) -> list[Any]:
    return [
        each
        for each in (*axes.collections, *axes.images)
        if each.get_array() is not None and not getattr(each, "colors", None)
    ]


@topic("colormap", Gives.NOTHING)
def _colormap(*arguments: Value) -> Value:
    figure = current_figure()
    if arguments:
        figure.colour_map = arguments[-1]
    for each in itertools.chain(*map(_coloured, figure.axes)):
        each.set_cmap(current_map(figure))
    return Array(current_map(figure)(np.linspace(0, 1, 256))[:, :3])


@topic("colorbar", Gives.NOTHING)
def _colorbar(*arguments: Value) -> Graphic:
    axes, rest = target(arguments)
    if rest:
        warn_once("a setting of colorbar")
    if not hasattr(axes, "colour_bar"):
        scales = importlib.import_module("matplotlib.cm")
        source = (_coloured(axes) or [scales.ScalarMappable(cmap=current_map(axes))])[-1]
        is_lines = getattr(source, "filled", True) is False
        axes.colour_bar = axes.figure.colorbar(
            scales.ScalarMappable(source.norm, source.cmap) if is_lines else source, ax=axes
        )
    return Graphic("colorbar", axes.colour_bar)


@topic("shading", Gives.NOTHING)
def _shading(*arguments: Value) -> None:
    axes, (word,) = target(arguments)
    for each in _coloured(axes):
        if not hasattr(each, "levels"):
            each.set_edgecolor("k" if str(word) == "faceted" else "none")


@topic("caxis clim", Gives.NOTHING)
def _caxis(limits: Value) -> None:
    for each in () if is_text(limits) else _coloured(current_axes()):
        each.set_clim(*vector(limits))


@topic("alpha", Gives.NOTHING)
def _alpha(*arguments: Value) -> None:
    axes = current_axes()
    for graphic in graphics_in(arguments[0]) or [Graphic("surface", *axes.collections, *axes.patches)]:
        graphic.FaceAlpha = arguments[-1]


def _colours(name: str, count: Value = 256) -> Array:
    places = np.arange(whole(count)) % len(COLOUR_ORDER) if name == "lines" else np.linspace(0, 1, whole(count))
    return Array(colour_map(name)(places)[:, :3])


for _name in COLOUR_MAPS:
    Topic("Colour maps").add(_name, functools.partial(_colours, _name), Gives.ARRAY)
