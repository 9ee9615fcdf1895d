"""Handles to graphics objects, and their properties."""

import collections
import contextlib
import functools
import importlib
import math
import operator
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ....reporting.plots.panels import pyplot
from ...declare import vector, wholes
from ...errors import MatlabError
from ...subscripts import flat
from ...values import Array, Value, as_array, copy_of, is_text, objects, strings_of, text_of, wrap
from .styles import COLOUR_ORDER, MARKERS, colour, label_text

_WARNED: set[str] = set()
DEFAULTS: dict[str, dict[str, Value]] = collections.defaultdict(dict)  # by kind, from set(0, 'DefaultLine...')
_LOCATIONS = {
    "north": "upper center",
    "south": "lower center",
    "east": "center right",
    "west": "center left",
    "northeast": "upper right",
    "northwest": "upper left",
    "southeast": "lower right",
    "southwest": "lower left",
    "best": "best",
}
_PIXELS_PER_INCH = 100


def warn_once(what: str) -> None:
    if what not in _WARNED:
        _WARNED.add(what)
        print(f"Warning: {what} is not supported, and is left out of the figure.", file=sys.stderr)


def is_on(value: Value) -> bool:
    return str(value).lower() == "on" if is_text(value) else bool(value)


def _calls(
    method: str, convert: Callable[[Value], Any] = lambda value: text_of(value).lower()
) -> Callable[[Any, Value], object]:
    return lambda artist, value: getattr(artist, method)(convert(value))


def _limits(axis: str) -> Callable[[Any, Value], object]:
    def set_limits(axes: Any, value: Value) -> None:
        if is_text(value):
            axes.autoscale(str(value) != "manual", axis, tight=str(value) == "tight")
            return
        was_reversed = getattr(axes, f"{axis}axis").get_inverted()
        is_log = getattr(axes, f"get_{axis}scale")() == "log"
        ends = [end if math.isfinite(end) and (end > 0 or not is_log) else None for end in vector(value)]
        getattr(axes, f"set_{axis}lim")(*(ends[::-1] if was_reversed else ends))

    return set_limits


def _tick_labels(axis: str) -> Callable[[Any, Value], object]:
    def set_labels(axes: Any, value: Value) -> None:
        ticks = getattr(axes, f"get_{axis}ticks")()
        if type(getattr(axes, f"{axis}axis").get_major_locator()).__name__ != "FixedLocator":
            low, high = sorted(getattr(axes, f"get_{axis}lim")())
            ticks = ticks[(low <= ticks) & (ticks <= high)]
        labels = [*map(label_text, flat(strings_of(value)))] or [""]
        getattr(axes, f"set_{axis}ticks")(ticks, (labels * len(ticks))[: len(ticks)])

    return set_labels


def _font_size(axes: Any, value: Value) -> None:
    axes.tick_params(labelsize=float(value))
    for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
        text.set_fontsize(1.1 * float(value))


def _resize(figure: Any, value: Value) -> None:
    size = vector(value)[2:]
    figure.set_size_inches(
        size * (12, 7) if size.max() <= 1 else size / _PIXELS_PER_INCH if size.max() > 50 else size / (size.max() / 8)
    )


def _place_legend(legend: Any, value: Value) -> None:
    word = text_of(value).lower()
    if word.endswith("outside"):
        legend.set_bbox_to_anchor((0.5, -0.15) if word == "southoutside" else (1.02, 1))
        legend.set_loc("upper center" if word == "southoutside" else "upper left")
    else:
        legend.set_loc(
            _LOCATIONS[{"ne": "northeast", "nw": "northwest", "se": "southeast", "sw": "southwest"}.get(word, word)]
        )


def _surface_colour(method: str) -> Callable[[Any, Value], object]:
    return lambda artist, value: str(value) in ("flat", "interp") or getattr(artist, method)(colour(value))


def _face_alpha(artist: Any, value: Value) -> None:
    artist.set_alpha(float(value))


Setters: TypeAlias = dict[str, Callable[[Any, Value], object]]
_COMMON: Setters = {
    "visible": _calls("set_visible", is_on),
    "color": _calls("set_color", colour),
    "linewidth": _calls("set_linewidth", float),
    "linestyle": _calls("set_linestyle"),
    "facecolor": _surface_colour("set_facecolor"),
    "edgecolor": _surface_colour("set_edgecolor"),
    "facealpha": _face_alpha,
    "displayname": _calls("set_label", label_text),
    "handlevisibility": lambda artist, value: setattr(artist, "is_hidden_from_legend", not is_on(value)),
    "fontsize": _calls("set_fontsize", float),
    "fontweight": _calls("set_fontweight"),
    "fontangle": _calls("set_fontstyle"),
    # These only say how other properties are read.
    **dict.fromkeys(
        ("units", "tag", "userdata", "interpreter", "ticklabelinterpreter", "numbertitle"), lambda *_: None
    ),
}
_SETTERS: dict[str, Setters] = {
    "line": {
        "marker": lambda line, value: line.set_marker(MARKERS[text_of(value).lower()]),
        "markersize": lambda line, value: line.set_markersize(float(value) / (1.5 if line.get_marker() == "." else 1)),
        "markerfacecolor": _calls("set_markerfacecolor", colour),
        "markeredgecolor": _calls("set_markeredgecolor", colour),
        "markerindices": _calls("set_markevery", lambda value: [index - 1 for index in wholes(value)]),
        "xdata": _calls("set_xdata", vector),
        "ydata": _calls("set_ydata", vector),
    },
    "scatter": {
        "markerfacecolor": _surface_colour("set_facecolor"),
        "markeredgecolor": _surface_colour("set_edgecolor"),
        "markerfacealpha": _face_alpha,
        "sizedata": _calls("set_sizes", vector),
    },
    "contour": {
        "linecolor": _calls("set_edgecolor", colour),
        "color": _calls("set_edgecolor", colour),
        "showtext": lambda contours, value: is_on(value) and contours.clabel(fontsize=8),
    },
    "text": {
        "string": _calls("set_text", label_text),
        "horizontalalignment": _calls("set_horizontalalignment"),
        "verticalalignment": _calls(
            "set_verticalalignment", lambda value: text_of(value).lower().replace("middle", "center")
        ),
        "rotation": _calls("set_rotation", float),
        "backgroundcolor": _calls("set_backgroundcolor", colour),
        "units": lambda text, value: str(value).lower() == "normalized" and text.set_transform(text.axes.transAxes),
    },
    "legend": {
        "location": _place_legend,
        "box": _calls("set_frame_on", is_on),
        "fontsize": lambda legend, value: [text.set_fontsize(float(value)) for text in legend.get_texts()],
    },
    "figure": {
        "name": lambda figure, value: figure.canvas.manager.set_window_title(text_of(value)),
        "color": _calls("set_facecolor", colour),
        "position": _resize,
        "outerposition": _resize,
        "visible": lambda figure, value: setattr(figure, "is_hidden", not is_on(value)),
    },
    "axes": {
        **{f"{a}lim": _limits(a) for a in "xyz"},
        **{f"{a}scale": _calls(f"set_{a}scale") for a in "xyz"},
        **{f"{a}tick": _calls(f"set_{a}ticks", vector) for a in "xyz"},
        **{f"{a}ticklabel{s}": _tick_labels(a) for a in "xyz" for s in ("", "s")},
        **{
            f"{a}ticklabelrotation": functools.partial(
                lambda a, axes, value: axes.tick_params(a, labelrotation=float(value)), a
            )
            for a in "xy"
        },
        **{
            f"{a}dir": functools.partial(
                lambda a, axes, value: getattr(axes, f"{a}axis").set_inverted(str(value) == "reverse"), a
            )
            for a in "xyz"
        },
        **{f"{a}grid": functools.partial(lambda a, axes, value: axes.grid(is_on(value), axis=a), a) for a in "xy"},
        "fontsize": _font_size,
        "color": _calls("set_facecolor", colour),
        "position": _calls("set_position", vector),
        "linewidth": lambda axes, value: axes.spines[:].set_linewidth(float(value)),
        "box": lambda axes, value: axes.spines[["top", "right"]].set_visible(is_on(value)),
        "nextplot": lambda axes, value: setattr(axes, "is_held", str(value) == "add"),
    },
}
_GETTERS: dict[str, Callable[[Any], Any]] = {
    **{
        f"{a}{p}": operator.methodcaller(f"get_{a}{m}")
        for a in "xyz"
        for p, m in (("lim", "lim"), ("tick", "ticks"), ("data", "data"), ("scale", "scale"))
    },
    "linewidth": operator.methodcaller("get_linewidth"),
    "color": lambda artist: importlib.import_module("matplotlib.colors").to_rgb(artist.get_color()),
    "colororder": lambda _: importlib.import_module("matplotlib.colors").to_rgba_array(COLOUR_ORDER)[:, :3],
    "position": lambda a: (
        (100, 100, *a.get_size_inches() * _PIXELS_PER_INCH) if hasattr(a, "number") else a.get_position().bounds
    ),
    "number": operator.attrgetter("number"),
    "screensize": lambda _: (1, 1, 1920, 1080),
    "string": operator.methodcaller("get_text"),
}
_TEXT_PARTS = {
    "title": "title",
    "xlabel": "xaxis.label",
    "ylabel": "yaxis.label",
    "zlabel": "zaxis.label",
    "label": "ax.yaxis.label",
}


class Graphic:
    """A handle. Its properties are read and set by dot, in any case."""

    _class = "matlab.graphics.Graphics"
    _kind: str
    _artists: list[Any]
    _given: dict[str, Value]

    def __init__(self, kind: str, *artists: Any, **properties: Value) -> None:
        vars(self).update(_kind=kind, _artists=list(artists), _given={})
        for name, value in (DEFAULTS[kind] | properties).items():
            setattr(self, name, value)

    @property
    def _artist(self) -> Any:
        """Axes are replaced when they become three-dimensional."""
        artist = self._artists[0]
        while hasattr(artist, "successor"):
            artist = artist.successor
        return artist

    def __setattr__(self, name: str, value: Value) -> None:
        key = name.lower()
        self._given[key] = copy_of(value)
        if default := re.fullmatch("default(line|axes|text|legend|figure)(.+)", key):
            DEFAULTS[default[1]][default[2]] = value
            return
        setters = _COMMON | _SETTERS.get(self._kind, {})
        key = key if key in setters else next((known for known in setters if known.startswith(key)), key)
        try:
            setter = setters[key]
            for artist in self._artists if len(self._artists) > 1 else [self._artist]:
                setter(artist, value)
        except (KeyError, AttributeError, ValueError, TypeError, IndexError, MatlabError):
            warn_once(
                f"the {self._kind} property '{name.lower()}'"
                + (f" with the value '{value}'" if key in setters and is_text(value) else "")
            )

    def __getattr__(self, name: str) -> Value:
        key = name.lower()
        if key[0] == "_":
            raise AttributeError(name)
        with contextlib.suppress(KeyError, AttributeError, IndexError):
            if key in _TEXT_PARTS:
                return Graphic("text", operator.attrgetter(_TEXT_PARTS[key])(self._artist))
            if key == "children":
                return self._children()
            found = _GETTERS[key](self._artist)
            return found if isinstance(found, str) else wrap(np.array(found, dtype=float))
        if key in self._given or key == "type":
            return self._given.get(key, self._kind)
        warn_once(f"the {self._kind} property '{key}'")
        return Graphic(f"{self._kind}.{key}")

    def _children(self) -> Value:
        if self._kind == "root":
            return handles([Graphic("figure", pyplot().figure(number)) for number in pyplot().get_fignums()][::-1])
        if self._kind == "figure":
            return handles([Graphic("axes", axes) for axes in self._artist.axes][::-1])
        return handles([Graphic("line", line) for line in self._artist.lines][::-1])

    def _lines(self) -> list[str]:
        return [f"  {self._kind.capitalize()}"]


def handles(graphics: Sequence[Graphic]) -> Value:
    return graphics[0] if len(graphics) == 1 else Array(objects(graphics).T)


def graphics_in(value: Value) -> list[Graphic]:
    return [each for each in flat(as_array(value)._data) if isinstance(each, Graphic)]
