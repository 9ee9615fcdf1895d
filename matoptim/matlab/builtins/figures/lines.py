"""Plots of lines, points, bars and patches."""

import contextlib
import importlib
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...declare import BUILTINS, Gives, Topic, doubles, is_blank, pairs_of, vector, whole
from ...errors import MatlabError
from ...joining import array
from ...language import ask
from ...subscripts import Block, flat, is_vector, size_text
from ...values import Array, Cell, Strings, Value, is_text, shape_of, strings_of, wrap
from .canvas import current_map, drawn, next_colour, prepared, split_arguments, target
from .graphic import Graphic, handles
from .styles import COLOUR_ORDER, MARKERS, colour, label_text, line_spec

topic = Topic("Plots")
MOST_TICKS = 15  # up to here each bar has its own
SAMPLES = 401  # of a function of one variable


def _real(value: Value) -> Block:
    return doubles(value).real


def _series(*coordinates: Block) -> Iterator[tuple[Block, ...]]:
    """A line for each column, or for each row if that is what fits the vectors."""
    if len(coordinates) == 1:
        (y,) = coordinates
        coordinates = np.arange(1.0, (y.size if is_vector(y) else len(y)) + 1)[None], y
    length = next((each.size for each in coordinates if is_vector(each) and each.size > 1), len(coordinates[0]))
    blocks = [flat(c)[:, None] if is_vector(c) else c if len(c) == length else c.T for c in coordinates]
    if all(block.size for block in blocks):
        try:
            yield from zip(*(block.T for block in np.broadcast_arrays(*blocks)), strict=True)
        except ValueError:
            raise MatlabError(
                "Vectors must be the same length: " + " and ".join(size_text(c.shape) for c in coordinates)
            ) from None


def _groups(
    arguments: Sequence[Value], width: int
) -> tuple[list[tuple[list[Value], dict[str, Value]]], dict[str, Value]]:
    """The coordinates and line specification of each group, and the properties for all."""
    rest, groups = list(arguments), []
    while rest and not is_text(rest[0]):
        data = list(itertools.takewhile(lambda each: not is_text(each), rest[:width]))
        del rest[: len(data)]
        spec = line_spec(rest[0]) if rest else None
        del rest[: spec is not None]
        groups.append((data, spec or {}))
    return groups, split_arguments(rest)[1]


def draw_lines(axes: Any, arguments: Sequence[Value], width: int = 2, **style: Any) -> Value:
    groups, common = _groups(arguments, width)
    lines = []
    for data, spec in groups:
        is_complex = len(data) == 1 and np.iscomplexobj(doubles(data[0]))
        blocks = [doubles(data[0]).real, doubles(data[0]).imag] if is_complex else [*map(_real, data)]
        for coordinates in _series(*blocks):
            properties = spec | common
            first = {} if "color" in properties else {"color": next_colour(axes)}
            is_dot = properties.get("marker") == "."
            (line,) = axes.plot(*coordinates, linewidth=1, markerfacecolor=None if is_dot else "none", **first, **style)
            line.axes.set_xmargin(0.02 if "marker" in properties else line.axes.margins()[0])
            lines.append(drawn(axes, "line", line, properties))
    return handles(lines)


def _plotter(logarithmic: str = "", projection: str | None = None, **style: Any) -> Callable[..., Value]:
    def plot(*arguments: Value) -> Value:
        axes, rest = prepared(arguments, projection)
        for axis in "" if getattr(axes, "is_held", False) and axes.has_data() else logarithmic:
            getattr(axes, f"set_{axis}scale")("log")
        return draw_lines(axes, rest, 3 if projection == "3d" else 2, **style)

    return plot


topic.add("plot comet", _plotter(), Gives.NOTHING)
topic.add("plot3 comet3", _plotter(projection="3d"), Gives.NOTHING)
topic.add("polarplot polar", _plotter(projection="polar"), Gives.NOTHING)
topic.add("semilogx", _plotter("x"), Gives.NOTHING)
topic.add("semilogy", _plotter("y"), Gives.NOTHING)
topic.add("loglog", _plotter("xy"), Gives.NOTHING)
topic.add("stairs", _plotter(drawstyle="steps-post"), Gives.NOTHING)


@topic("line", Gives.NOTHING)
def _line(*arguments: Value) -> Value:
    axes, rest = target(arguments)
    data, properties = split_arguments(rest)
    data = data or [properties.pop("xdata"), properties.pop("ydata")]
    pairs = itertools.chain(*({"color": COLOUR_ORDER[0]} | properties).items())
    return draw_lines(axes, (*data[: 3 if axes.name == "3d" else 2], *pairs), len(data))


def sampled(function: Value, *points: Block) -> Block:
    """In one call if the function takes arrays, and else point by point."""
    with contextlib.suppress(MatlabError):
        values = doubles(ask(function, [Array(each.copy()) for each in points], 1))
        # A matrix product of square grids has the right shape too, so one entry is checked.
        corner = doubles(ask(function, [each.flat[1] for each in points], 1))
        if values.shape == points[0].shape and np.isclose(values.flat[1], corner, equal_nan=True).all():
            return np.where(values.imag == 0, values.real, math.nan)
    values = np.vectorize(lambda *point: doubles(ask(function, [*map(np.float64, point)], 1)).item(), [complex])(
        *points
    )
    return np.where(values.imag == 0, values.real, math.nan)


def _function_plotter(reach: float) -> Callable[..., Value]:
    def plot(*arguments: Value) -> Value:
        axes, rest = prepared(arguments)
        functions = [
            each for value in rest for each in (flat(value._data) if type(value) is Cell else [value]) if callable(each)
        ]
        data, properties = split_arguments([each for each in rest if not callable(each) and type(each) is not Cell])
        ends = vector(data[0]) if data else np.array([-reach, reach])
        if getattr(getattr(functions[0], "__code__", None), "co_argcount", 1) == 2:
            return BUILTINS["fimplicit"].value(functions[0], wrap(ends))
        t = np.linspace(ends[0], ends[1], SAMPLES)[None]
        curves = [sampled(function, t) for function in functions]
        pairs = curves if len(curves) == 2 and type(rest[0]) is not Cell else [each for y in curves for each in (t, y)]
        return draw_lines(axes, (*map(Array, pairs), *itertools.chain(*properties.items())))

    return plot


topic.add("fplot", _function_plotter(5), Gives.NOTHING)
topic.add("ezplot", _function_plotter(2 * math.pi), Gives.NOTHING)


def _reference_line(method: str) -> Callable[..., Value]:
    def draw(*arguments: Value) -> Value:
        axes, (places, *rest) = target(arguments)
        label = rest.pop(1) if len(rest) % 2 == 0 and rest and line_spec(rest[0]) is not None else None
        properties = split_arguments(rest)[1]
        label = properties.pop("label", label)
        if label is not None and method == "axhline":
            axes.text(
                0.99,
                vector(places)[0],
                label_text(label),
                transform=axes.get_yaxis_transform(),
                ha="right",
                va="bottom",
            )
        elif label is not None:
            axes.text(
                vector(places)[0], 0.99, label_text(label), transform=axes.get_xaxis_transform(), rotation=90, va="top"
            )
        return handles(
            [
                drawn(axes, "line", getattr(axes, method)(p, color="0.15", linewidth=0.8), properties)
                for p in vector(places)
            ]
        )

    return draw


topic.add("xline", _reference_line("axvline"), Gives.NOTHING)
topic.add("yline", _reference_line("axhline"), Gives.NOTHING)


def _scatterer(width: int) -> Callable[..., Value]:
    def scatter(*arguments: Value) -> Value:
        axes, rest = prepared(arguments, "3d" if width == 3 else None)
        data, properties = split_arguments(rest, ["filled"])
        points = np.broadcast_arrays(*(flat(_real(each)) for each in data[:width]))
        sizes, shades = (*data[width:], None, None)[:2]
        style: dict[str, Any] = {
            "s": 36 if is_blank(sizes) else vector(sizes),
            "marker": MARKERS[properties.pop("marker", "o")],
        }
        properties.pop("linestyle", None)
        is_hollow = not properties.pop("filled", False) and style["marker"] in ("o", "s", "D", "^", "v")
        if shades is not None and shape_of(shades) != (1, 3):
            style |= (
                {"c": vector(shades), "cmap": current_map(axes)}
                if is_vector(doubles(shades))
                else {"c": doubles(shades)}
            )
        else:
            shade = colour(properties.pop("color", None) or next_colour(axes)) if shades is None else colour(shades)
            style |= {"edgecolors": shade, "facecolors": "none"} if is_hollow else {"color": shade}
        axes.set_xmargin(0.05)
        return drawn(axes, "scatter", axes.scatter(*points, **style), properties)

    return scatter


topic.add("scatter", _scatterer(2), Gives.NOTHING)
topic.add("scatter3", _scatterer(3), Gives.NOTHING)


def _bar_plotter(method: str) -> Callable[..., Value]:
    def plot(*arguments: Value) -> Value:
        axes, rest = prepared(arguments)
        data, properties = split_arguments(rest, ["stacked", "grouped"])
        width = float(data.pop()) if len(data) > 1 and shape_of(data[-1]) == (1, 1) != shape_of(data[-2]) else 0.8
        has_names = isinstance(data[0], (Cell, Strings))
        if has_names:
            names = flat(strings_of(data.pop(0)))
            getattr(axes, "set_xticks" if method == "bar" else "set_yticks")(range(1, names.size + 1), names)
        series = list(_series(*map(_real, data)))
        is_stacked = properties.pop("stacked", False)
        properties.pop("grouped", None)
        shade = properties.pop("color", None)
        bars, base = [], 0.0
        for index, (x, y) in enumerate(series):
            room = width * (np.diff(np.sort(x)).min() if x.size > 1 else 1) / (1 if is_stacked else len(series))
            shift = 0 if is_stacked else room * (index - (len(series) - 1) / 2)
            made = getattr(axes, method)(
                x + shift, y, room, base, color=colour(shade or next_colour(axes)), edgecolor="k", linewidth=0.5
            )
            bars.append(drawn(axes, "bar", made, properties))
            base = base + y * is_stacked
        if series and series[0][0].size <= MOST_TICKS and not has_names:
            getattr(axes, "set_xticks" if method == "bar" else "set_yticks")(series[0][0])
        axes.set_xmargin(0.05)
        return handles(bars)

    return plot


topic.add("bar", _bar_plotter("bar"), Gives.NOTHING)
topic.add("barh", _bar_plotter("barh"), Gives.NOTHING)
topic.add("categorical", lambda names: Strings(strings_of(names).copy()))


@topic("histogram", Gives.NOTHING)
def _histogram(*arguments: Value) -> Value:
    axes, rest = prepared(arguments)
    (values, *bins), properties = split_arguments(rest)
    entries = vector(values)[np.isfinite(vector(values))]
    edges = bins[0] if bins else properties.pop("numbins", properties.pop("binedges", None))
    norm = str(properties.pop("normalization", "count"))
    weights = np.full(entries.size, 1 / max(entries.size, 1) if norm == "probability" else 1)
    chosen = np.histogram_bin_edges(
        entries, "scott" if edges is None else whole(edges) if shape_of(edges) == (1, 1) else vector(edges)
    )
    style = {"color": next_colour(axes), "edgecolor": "k", "alpha": 0.6, "cumulative": norm in ("cdf", "cumcount")}
    return drawn(
        axes, "bar", axes.hist(entries, chosen, weights=weights, density=norm in ("pdf", "cdf"), **style)[2], properties
    )


@topic("hist", Gives.NOTHING)
def _hist(values: Value, count: Value = 10, *, nargout: int) -> Value:
    centres = vector(count)
    bins = whole(count) if centres.size == 1 else [-math.inf, *(centres[1:] + centres[:-1]) / 2, math.inf]
    counts, edges = np.histogram(vector(values), bins)
    results = wrap((edges[1:] + edges[:-1]) / 2 if centres.size == 1 else centres.copy()), wrap(counts)
    return results[::-1] if nargout else BUILTINS["bar"].value(*results, 1)


@topic("stem", Gives.NOTHING)
def _stem(*arguments: Value) -> Value:
    axes, rest = prepared(arguments)
    data, properties = split_arguments(rest, ["filled"])
    shade = properties.pop("color", None) or next_colour(axes)
    properties |= {"markerfacecolor": shade} if properties.pop("filled", False) else {}
    for x, y in _series(*map(_real, data)):
        axes.vlines(x, 0, y, color=colour(shade), linewidth=1)
    return draw_lines(
        axes, (*data, "o", "color", shade, *itertools.chain(*(properties | {"linestyle": "none"}).items()))
    )


@topic("errorbar", Gives.NOTHING)
def _errorbar(*arguments: Value) -> Value:
    axes, rest = prepared(arguments)
    data, properties = split_arguments(rest)
    count = 1 if len(data) == 2 else 2
    line = draw_lines(axes, (*data[:count], *itertools.chain(*properties.items())))
    errors = np.abs(np.broadcast_arrays(vector(data[count]), vector(data[-1]), vector(data[0])))[:2]
    axes.errorbar(*line._artist.get_data(), errors, fmt="none", color=line._artist.get_color(), capsize=3, linewidth=1)
    return line


@topic("area", Gives.NOTHING)
def _area(*arguments: Value) -> Value:
    axes, rest = prepared(arguments)
    data, properties = split_arguments(rest)
    base = vector(data.pop()) if len(data) == 3 else np.zeros(1)
    areas = []
    for index, (x, y) in enumerate(_series(*map(_real, data))):
        top = base + y if index else y
        areas.append(
            drawn(axes, "area", axes.fill_between(x, base, top, facecolor=next_colour(axes), edgecolor="k"), properties)
        )
        base = top
    return handles(areas)


def _patches(axes: Any, arguments: Sequence[Value]) -> Value:
    data, properties = split_arguments(arguments)
    data = data or [properties.pop("xdata"), properties.pop("ydata")]
    shade = data[-1] if len(data) > 2 and shape_of(data[-1]) == (1, 3) else properties.pop("color", "b")
    made = [
        axes.fill(x, y, facecolor=colour(shade), edgecolor="k", linewidth=0.5)[0]
        for x, y in _series(*map(_real, data[:2]))
    ]
    return drawn(axes, "patch", tuple(made), properties)


topic.add("fill", lambda *arguments: _patches(*prepared(arguments)), Gives.NOTHING)
topic.add("patch", lambda *arguments: _patches(*target(arguments)), Gives.NOTHING)


@topic("rectangle", Gives.NOTHING)
def _rectangle(*arguments: Value) -> Value:
    axes, rest = target(arguments)
    properties = pairs_of(rest)
    x, y, width, height = vector(properties.pop("position", array([0, 0, 1, 1])))
    shapes = importlib.import_module("matplotlib.patches")
    is_round = vector(properties.pop("curvature", 0)).min() == 1
    patch = (
        shapes.Ellipse((x + width / 2, y + height / 2), width, height)
        if is_round
        else shapes.Rectangle((x, y), width, height)
    )
    axes.add_patch(patch).set(facecolor="none", edgecolor="k")
    axes.autoscale_view()
    return Graphic("patch", patch, **properties)


def _arrow_plotter(width: int) -> Callable[..., Value]:
    def plot(*arguments: Value) -> Value:
        axes, rest = prepared(arguments, "3d" if width == 3 else None)
        data, properties = split_arguments(rest, ["off", "filled"])
        scale = float(data.pop()) if len(data) % width else 1.0
        blocks = [*map(_real, data)]
        if width == 2 and len(blocks) == 4 and blocks[0].shape != blocks[2].shape:
            blocks[:2] = np.meshgrid(flat(blocks[0]), flat(blocks[1]))
        is_unscaled = (
            not scale
            or properties.pop("off", False)
            or str(properties.pop("autoscale", "on")) == "off"
            or blocks[0].size == 1
        )
        style = (
            {}
            if width == 3
            else {"angles": "xy", "scale_units": "xy", "scale": 1 if is_unscaled else None, "width": 0.003}
        )
        properties.pop("linewidth", None)
        return drawn(axes, "quiver", axes.quiver(*blocks, color=next_colour(axes), **style), properties)

    return plot


topic.add("quiver", _arrow_plotter(2), Gives.NOTHING)
topic.add("quiver3", _arrow_plotter(3), Gives.NOTHING)
topic.add(
    "pie",
    lambda shares, labels=None: Graphic(
        "pie",
        *prepared(())[0].pie(
            vector(shares), labels=None if labels is None else flat(strings_of(labels)), startangle=90
        )[0],
    ),
    Gives.NOTHING,
)
topic.add("spy", lambda matrix, *_: Graphic("line", prepared(())[0].spy(doubles(matrix), markersize=3)), Gives.NOTHING)


@topic("addpoints", Gives.NOTHING)
def _addpoints(line: Graphic, x: Value, y: Value) -> None:
    artist = line._artist
    artist.set_data(np.append(artist.get_xdata(), vector(x)), np.append(artist.get_ydata(), vector(y)))
    artist.axes.relim()
    artist.axes.autoscale_view()


topic.add("animatedline", lambda *rest: _line(math.nan, math.nan, "k", *rest), Gives.NOTHING)
topic.add("clearpoints", lambda line: line._artist.set_data([], []), Gives.NOTHING)
