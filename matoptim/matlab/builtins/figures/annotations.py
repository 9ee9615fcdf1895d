"""Labels, legends, limits and grids."""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...declare import Gives, Topic, pairs_of, vector, whole
from ...subscripts import flat
from ...values import Array, Cell, Chars, Strings, Value, is_text, strings_of
from .canvas import current_axes, current_figure, target
from .graphic import DEFAULTS, Graphic, graphics_in, handles, warn_once
from .styles import label_text

topic = Topic("Labels and limits")
_LEGEND_PROPERTIES = (
    "location",
    "interpreter",
    "fontsize",
    "orientation",
    "numcolumns",
    "box",
    "fontweight",
    "fontname",
    "autoupdate",
    "position",
    "color",
    "textcolor",
    "edgecolor",
)


def _text_and_properties(arguments: Sequence[Value]) -> tuple[str, dict[str, Value]]:
    count = 2 - len(arguments) % 2  # a title may have a second line
    properties = DEFAULTS["text"] | pairs_of(arguments[count:])
    return "\n".join(label_text(each, properties.get("interpreter", "tex")) for each in arguments[:count]), properties


def _labeller(method: str, **style: Any) -> Callable[..., Graphic]:
    def label(*arguments: Value) -> Graphic:
        owner = arguments[0] if isinstance(arguments[0], Graphic) else None
        axes, rest = target(arguments) if owner is None or owner._kind == "axes" else (None, arguments[1:])
        text, properties = _text_and_properties(rest)
        if owner is not None and owner._kind == "legend":
            owner._artist.set_title(text)
            return Graphic("text", owner._artist.get_title(), **properties)
        if owner is not None and owner._kind == "colorbar":
            return Graphic("text", owner._artist.ax.set_ylabel(text), **properties)
        if axes is None or method == "suptitle":
            return Graphic(
                "text", getattr(current_figure(), method.replace("set_", "sup"))(text, **style), **properties
            )
        return Graphic(
            "text",
            *[getattr(axes, method)(text, **style)] if hasattr(axes, method) else [axes.text(0, 0, "")],
            **properties,
        )

    return label


topic.add("title", _labeller("set_title", fontweight="bold", fontsize=11), Gives.NOTHING)
topic.add("sgtitle suptitle", _labeller("suptitle"), Gives.NOTHING)
topic.add(
    "subtitle",
    lambda text, *_: Graphic("text", current_axes().set_title(f"{current_axes().get_title()}\n{label_text(text)}")),
    Gives.NOTHING,
)


@topic("text", Gives.NOTHING)
def _text(*arguments: Value) -> Value:
    axes, rest = target(arguments)
    count = 2 if isinstance(rest[2], (str, Chars, Cell, Strings)) else 3
    places = np.column_stack(np.broadcast_arrays(*map(vector, rest[:count]), 0)).real[
        :, : 3 if axes.name == "3d" else 2
    ]
    properties = pairs_of(rest[count + 1 :])
    texts = [rest[count]] if len(places) == 1 else np.resize(flat(strings_of(rest[count])), len(places))
    made = [
        axes.text(*place, label_text(text, properties.get("interpreter", "tex")), va="center")
        for place, text in zip(places, texts, strict=True)
    ]
    for text in made:
        text.set_in_layout(False)
    return handles([Graphic("text", text, **properties) for text in made])


def _legend_key(artist: Any) -> Any:
    if hasattr(artist, "levels"):
        return artist.legend_elements()[0][0]
    return artist[0] if isinstance(artist, tuple) else artist


@topic("legend", Gives.NOTHING)
def _legend(*arguments: Value) -> Graphic:
    axes, rest = target(arguments)
    chosen = graphics_in(rest[0]) if rest else []
    rest = rest[bool(chosen) :]
    word = str(rest[0]) if len(rest) == 1 and is_text(rest[0]) else ""
    if word in ("off", "hide", "boxoff", "boxon") and axes.get_legend():
        return Graphic(
            "legend", axes.get_legend(), **{"box": word[3:]} if word.startswith("box") else {"visible": "off"}
        )
    count = next(
        (place for place, each in enumerate(rest[:-1]) if is_text(each) and str(each).lower() in _LEGEND_PROPERTIES),
        len(rest),
    )
    properties = pairs_of(rest[count:])
    labels = (
        []
        if word in ("show", "off", "hide")
        else [text for each in rest[:count] if not isinstance(each, (int, float)) for text in flat(strings_of(each))]
    )
    everything = [artist for side in getattr(axes, "sides", {0: axes}).values() for artist in side.drawn]
    keys = [_legend_key(each._artist) for each in chosen] or [
        key for key in map(_legend_key, everything) if not hasattr(key, "is_hidden_from_legend")
    ]
    names = [label_text(label, properties.get("interpreter", "tex")) for label in labels]
    names = names or [
        key.get_label() if key.get_label()[:1] not in "_" else f"data{place}" for place, key in enumerate(keys, 1)
    ]
    entries = [(key, name) for key, name in zip(keys, names, strict=False) if name]
    columns = whole(
        properties.pop(
            "numcolumns", len(entries) if str(properties.pop("orientation", "")).lower() == "horizontal" else 1
        )
    )
    with warnings.catch_warnings(action="ignore"):  # of artists that have no key
        legend = axes.legend(
            [key for key, _ in entries],
            [name for _, name in entries],
            loc="upper right",
            ncols=max(columns, 1),
            fontsize=9,
            fancybox=False,
            edgecolor="0.15",
        )
    properties.pop("autoupdate", None)
    return Graphic("legend", legend, **properties)


def _property_command(name: str) -> Callable[..., Value]:
    def command(*arguments: Value) -> Value:
        axes, rest = target(arguments)
        graphic = Graphic("part of axes", axes)  # as "axes", it would apply the defaults again
        vars(graphic)["_kind"] = "axes"
        return setattr(graphic, name, rest[0]) if rest else getattr(graphic, name)

    return command


for _axis in "xyz":
    topic.add(f"{_axis}label", _labeller(f"set_{_axis}label"), Gives.NOTHING)
    for _command, _property in {
        "lim": "lim",
        "ticks": "tick",
        "ticklabels": "ticklabel",
        "tickangle": "ticklabelrotation",
        "scale": "scale",
    }.items():
        topic.add(_axis + _command, _property_command(_axis + _property), Gives.NOTHING)
topic.add("box", lambda *arguments: _property_command("box")(*arguments or ["on"]), Gives.NOTHING)

_AXIS_WORDS: dict[str, Callable[[Any], object]] = {
    "equal": lambda axes: axes.set_aspect("equal"),
    "image": lambda axes: axes.set_aspect("equal"),
    "square": lambda axes: axes.set_box_aspect((1, 1, 1) if axes.name == "3d" else 1),
    "normal": lambda axes: axes.set_aspect("auto"),
    "tight": lambda axes: axes.margins(0),
    "padded": lambda axes: axes.margins(0.07),
    "auto": lambda axes: axes.autoscale(True),
    "manual": lambda axes: axes.autoscale(False),
    "off": lambda axes: axes.set_axis_off(),
    "on": lambda axes: axes.set_axis_on(),
    "ij": lambda axes: axes.yaxis.set_inverted(True),
    "xy": lambda axes: axes.yaxis.set_inverted(False),
}


@topic("axis", Gives.NOTHING)
def _axis_command(*arguments: Value) -> Array:
    axes, rest = target(arguments)
    for each in rest:
        if not is_text(each):
            for axis, ends in zip("xyz" if axes.name == "3d" else "xy", vector(each).reshape(-1, 2), strict=False):
                _property_command(f"{axis}lim")(Graphic("axes", axes), Array(ends[None]))
        elif str(each) in _AXIS_WORDS:
            _AXIS_WORDS[str(each)](axes)
        else:
            warn_once(f"axis {each}")
    return Array(np.array([[*axes.get_xlim(), *axes.get_ylim()]]))


@topic("grid", Gives.NOTHING)
def _grid(*arguments: Value) -> None:
    axes, words = target(arguments)
    if words and str(words[0]) == "off":
        axes.grid(False, which="both")
    elif words and str(words[0]) == "minor":
        axes.minorticks_on()
        axes.grid(True, which="minor", color="0.9", linestyle=":")
    else:
        axes.grid(True, color="0.87")
    axes.set_axisbelow(True)


@topic("view", Gives.NOTHING)
def _view(*arguments: Value) -> None:
    axes, rest = target(arguments)
    angles = np.concatenate([*map(vector, rest)])
    if angles.size == 3:
        angles = np.degrees([math.atan2(angles[0], -angles[1]), math.atan2(angles[2], math.hypot(*angles[:2]))])
    azimuth, elevation = angles if angles.size == 2 else (0, 90) if angles[0] == 2 else (-37.5, 30)
    if axes.name == "3d":
        axes.view_init(elevation, azimuth - 90)


topic.add(
    "daspect",
    lambda ratio: current_axes().set_aspect("equal" if len(set(vector(ratio)[:2])) == 1 else "auto"),
    Gives.NOTHING,
)
topic.add(
    "pbaspect",
    lambda ratio: current_axes().set_box_aspect(
        vector(ratio) if current_axes().name == "3d" else vector(ratio)[1] / vector(ratio)[0]
    ),
    Gives.NOTHING,
)
