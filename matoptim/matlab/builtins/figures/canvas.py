"""The current figure and axes, `hold`, and what happens to the windows."""

import atexit
import io
import itertools
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from ....reporting.plots.panels import pyplot
from ...values import Value, is_text
from ..files import write_whole
from .graphic import Graphic, warn_once
from .styles import COLOUR_ORDER, colour_map, line_spec


@attrs.define
class _Windows:
    has_opened: bool = False
    folder: Path | None = None  # where every figure is saved before it closes
    saved: int = 0


WINDOWS = _Windows()


def has_screen() -> bool:
    plt = pyplot()
    return bool(plt.get_fignums() and plt.gcf().canvas.required_interactive_framework)


def keep_picture(figure: Any) -> None:
    if WINDOWS.folder and figure.axes:
        WINDOWS.saved += 1
        WINDOWS.folder.mkdir(parents=True, exist_ok=True)
        save_picture(figure, WINDOWS.folder / f"figure{WINDOWS.saved}.png")


def save_picture(figure: Any, path: Path, resolution: float = 100) -> None:
    buffer = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # of missing glyphs and crowded layouts
        figure.savefig(buffer, format=path.suffix[1:], dpi=resolution)
    write_whole(path, buffer.getvalue())


def finish_figures() -> None:
    """At the end of a script: save the figures if asked, or else leave their windows open."""
    if "matplotlib.pyplot" not in sys.modules:
        return
    plt = pyplot()
    for figure in map(plt.figure, plt.get_fignums()):
        keep_picture(figure)
        if WINDOWS.folder or getattr(figure, "is_hidden", False):
            plt.close(figure)
    if has_screen():
        plt.show()


def open_figure(number: int | None = None) -> Any:
    plt = pyplot()
    if not WINDOWS.has_opened:
        WINDOWS.has_opened = True
        atexit.register(finish_figures)
    if number is not None and plt.fignum_exists(number):
        return plt.figure(number)
    with plt.rc_context({"figure.max_open_warning": 0}):
        figure = plt.figure(
            number or next(n for n in itertools.count(1) if not plt.fignum_exists(n)), layout="constrained"
        )
    Graphic("figure", figure)
    return figure


def current_figure() -> Any:
    return pyplot().gcf() if pyplot().get_fignums() else open_figure()


def styled(axes: Any) -> Any:
    axes.colours_used = 0
    axes.drawn = []  # what a legend lists, in order
    axes.tick_params(direction="in")
    axes.set_xmargin(0)
    Graphic("axes", axes)
    return axes


def current_axes() -> Any:
    figure = current_figure()
    axes = figure.gca()
    return axes if hasattr(axes, "drawn") else styled(axes)


def _replaced(axes: Any, projection: str | None) -> Any:
    figure = axes.figure
    new = styled(figure.add_subplot(axes.get_subplotspec(), projection=projection))
    if getattr(axes, "is_held", False):
        new.is_held = True
        new.set(title=axes.get_title(), xlabel=axes.get_xlabel(), ylabel=axes.get_ylabel())
        for line in axes.lines:
            style = {"color": line.get_color(), "linestyle": line.get_linestyle(), "marker": line.get_marker()}
            new.drawn += new.plot(*line.get_data(), **style)
        if axes.collections or axes.patches:
            warn_once("keeping flat contours and patches under a later 3-D plot")
    axes.successor = new
    axes.remove()
    if projection == "3d":
        new.view_init(30, -127.5)
    return new


def clear_axes(axes: Any) -> None:
    if bar := vars(axes).pop("colour_bar", None):
        bar.remove()
    axes.clear()
    axes.set_aspect("auto")
    styled(axes)


def target(arguments: Sequence[Value]) -> tuple[Any, Sequence[Value]]:
    """The axes that a call names first, or else the current ones, and the other arguments."""
    if arguments and isinstance(arguments[0], Graphic) and arguments[0]._kind == "axes":
        return arguments[0]._artist, arguments[1:]
    return current_axes(), arguments


def prepared(arguments: Sequence[Value], projection: str | None = None) -> tuple[Any, Sequence[Value]]:
    """As `target`, for a call that starts a new plot unless hold is on."""
    axes, rest = target(arguments)
    is_held = getattr(axes, "is_held", False)
    if not is_held and (axes.has_data() or axes.get_title() or axes.get_xlabel()):
        clear_axes(axes)
    if axes.name != (projection or "rectilinear") and (projection or not is_held):
        axes = _replaced(axes, projection)
    return axes, rest


def next_colour(axes: Any) -> str:
    axes.colours_used += 1
    return COLOUR_ORDER[(int(axes.colours_used) - 1) % len(COLOUR_ORDER)]


def current_map(axes: Any) -> Any:
    return colour_map(getattr(axes.figure, "colour_map", "parula"))


def drawn(axes: Any, kind: str, artist: Any, properties: Mapping[str, Value]) -> Graphic:
    axes.drawn.append(artist)
    return Graphic(kind, *(artist if isinstance(artist, tuple) else [artist]), **properties)


def split_arguments(arguments: Sequence[Value], words: Sequence[str] = ()) -> tuple[list[Value], dict[str, Value]]:
    """The leading data, and the properties from the line specification, lone words and pairs after it."""
    data = list(itertools.takewhile(lambda each: not is_text(each), arguments))
    rest, properties = list(arguments[len(data) :]), dict[str, Value]()
    while rest:
        first = rest.pop(0)
        if str(first).lower() in words:
            properties[str(first).lower()] = True
        elif (spec := line_spec(first)) is not None:
            properties |= spec
        elif is_text(first) and rest:
            properties[str(first).lower()] = rest.pop(0)
        else:
            warn_once(f"the argument '{first}'" if is_text(first) else "a further argument")
    return data, properties
