"""Figures, their axes, their handles and saving them."""

import functools
import itertools
import math
import re
import sys
from pathlib import Path

import numpy as np

from ....reporting.plots.panels import pyplot
from ...declare import Gives, Topic, pairs_of, whole, wholes
from ...joining import array
from ...values import Array, Value, as_array, is_text, text_of
from ..construction import sizes_of
from .canvas import (
    WINDOWS,
    clear_axes,
    current_axes,
    current_figure,
    has_screen,
    keep_picture,
    open_figure,
    save_picture,
    split_arguments,
    styled,
    target,
)
from .graphic import Graphic, graphics_in, handles, warn_once

topic = Topic("Figures and axes")
_DEVICES = {"epsc": "eps", "epsc2": "eps", "eps2": "eps", "jpeg": "jpg", "psc": "ps", "tiffn": "tiff"}
_FORMATS = "png", "pdf", "svg", "eps", "ps", "jpg", "jpeg", "tif", "tiff"


def _root() -> Graphic:
    return Graphic("root", None)


def _graphics(value: Value) -> list[Graphic]:
    """A number is a figure, and 0 the root."""
    if as_array(value)._data.dtype == object:
        return graphics_in(value)
    return [Graphic("figure", open_figure(number)) if number else _root() for number in wholes(value)]


@topic("figure", Gives.NOTHING)
def _figure(*arguments: Value) -> Graphic:
    first = arguments[0] if len(arguments) % 2 else None
    number = None if first is None else first._artist.number if isinstance(first, Graphic) else whole(first)
    return Graphic("figure", open_figure(number), **pairs_of(arguments[len(arguments) % 2 :]))


@topic("close", Gives.NOTHING)
def _close(which: Value = None, *_: Value) -> None:
    if "matplotlib.pyplot" not in sys.modules or not pyplot().get_fignums():
        return
    for graphic in graphics_in(_root().Children) if is_text(which) else _graphics(_gcf() if which is None else which):
        if graphic._kind == "figure":
            keep_picture(graphic._artist)
            pyplot().close(graphic._artist)


@topic("clf", Gives.NOTHING)
def _clf(which: Value = None) -> None:
    if "matplotlib.pyplot" in sys.modules:
        figure = current_figure() if which is None or is_text(which) else _graphics(which)[0]._artist
        figure.clear()
        vars(figure).pop("tiles", None)


@topic("gcf")
def _gcf() -> Graphic:
    return Graphic("figure", current_figure())


@topic("axes", Gives.NOTHING)
def _axes(*arguments: Value) -> Graphic:
    if len(arguments) == 1 and arguments[0]._kind == "axes":
        pyplot().sca(arguments[0]._artist)
        return Graphic("axes", arguments[0]._artist)
    properties = pairs_of(arguments[len(arguments) % 2 :])
    properties.pop("parent", None)
    return Graphic("axes", styled(current_figure().add_subplot()), **properties)


@topic("subplot", Gives.NOTHING)
def _subplot(*arguments: Value) -> Graphic:
    data, properties = split_arguments(arguments)
    rows, columns, *places = [*map(int, str(whole(data[0])))] if len(data) == 1 else wholes(*data)
    figure = current_figure()
    place = rows, columns, min(places) - 1, max(places) - 1
    for axes in [each for each in figure.axes if each.get_subplotspec()]:
        geometry = axes.get_subplotspec().get_geometry()
        if geometry == place and hasattr(axes, "drawn"):
            figure.sca(axes)
            return Graphic("axes", axes, **properties)
        if geometry[:2] == (1, 1) and hasattr(axes, "drawn"):
            axes.remove()
    return Graphic("axes", styled(figure.add_subplot(rows, columns, (min(places), max(places)))), **properties)


@topic("tiledlayout", Gives.NOTHING)
def _tiledlayout(*arguments: Value) -> Graphic:
    figure = current_figure()
    figure.clear()
    sizes = wholes(
        *(
            each
            for each in itertools.takewhile(lambda each: not is_text(each), arguments)
            if not isinstance(each, Graphic)
        )
    )
    figure.tiles = sizes, set()
    return Graphic("layout", figure)


@topic("nexttile", Gives.NOTHING)
def _nexttile(*arguments: Value) -> Graphic:
    figure = current_figure()
    sizes, used = vars(figure).setdefault("tiles", ([], set()))
    numbers = [wholes(each) for each in arguments if not isinstance(each, Graphic)]
    first = next((each[0] for each in numbers if len(each) == 1), next(n for n in itertools.count(1) if n not in used))
    height, width = next((each for each in numbers if len(each) == 2), (1, 1))
    if not sizes:  # a flowing layout: arrange all tiles anew
        count = max([first, *used])
        sizes = math.ceil(count / math.ceil(math.sqrt(count))), math.ceil(math.sqrt(count))
        grid = figure.add_gridspec(*sizes)
        for place, axes in enumerate(each for each in figure.axes if hasattr(each, "drawn")):
            axes.set_subplotspec(grid[place])
    covered = [first + row * sizes[1] + column for row in range(height) for column in range(width)]
    used.update(covered)
    return _subplot(*sizes, array(covered))


@topic("hold", Gives.NOTHING)
def _hold(*arguments: Value) -> None:
    axes, words = target(arguments)
    axes.is_held = str(words[0]) in ("on", "all") if words else not getattr(axes, "is_held", False)


@topic("yyaxis", Gives.NOTHING)
def _yyaxis(*arguments: Value) -> None:
    axes, (side,) = target(arguments)
    if not hasattr(axes, "sides"):
        right = styled(axes.twinx())
        right.colours_used = 1
        axes.sides = right.sides = {"left": axes, "right": right}
    chosen = axes.sides[str(side)]
    chosen.is_held = getattr(axes, "is_held", False) or not chosen.has_data()
    axes.figure.sca(chosen)


@topic("set", Gives.NOTHING)
def _set(which: Value, *pairs: Value) -> None:
    for graphic in _graphics(which):
        for name, value in pairs_of(pairs).items():
            setattr(graphic, name, value)


@topic("findobj findall")
def _findobj(*arguments: Value) -> Value:
    has_start = bool(arguments) and not is_text(arguments[0])
    found = _graphics(arguments[0]) if has_start else [_root()]
    words = [each for each in arguments[has_start:] if str(each) != "flat"]
    for graphic in found if len(words) == len(arguments) - has_start else ():
        found += graphics_in(graphic.Children) if graphic._kind in ("root", "figure", "axes") else []
    wanted = pairs_of(words)
    return handles([graphic for graphic in found if graphic._kind == str(wanted.get("type", graphic._kind)).lower()])


def _save(which: Value, name: str, device: str = "", resolution: float = 150) -> None:
    figure = _graphics(which)[0]._artist.figure
    path = Path(name.replace("\\", "/"))
    ending = _DEVICES.get(device, device) or "png"
    path = (
        path if path.suffix[1:].lower() in (*_FORMATS, "fig", "emf", "bmp") else path.with_name(f"{path.name}.{ending}")
    )
    if path.suffix[1:].lower() not in _FORMATS:
        print(f"Warning: the format of '{path.name}' is not supported, so it is saved as .png.", file=sys.stderr)
        path = path.with_suffix(".png")
    path.parent.mkdir(parents=True, exist_ok=True)
    save_picture(figure, path, resolution)


@topic("print", Gives.NOTHING)
def _print(*arguments: Value) -> None:
    words = [str(each) for each in arguments if is_text(each)]
    device = next((word[2:] for word in words if word.startswith("-d")), "png")
    resolution = next((int(word[2:]) for word in words if re.fullmatch(r"-r\d+", word)), 0) or 150
    name = next((word for word in words if not word.startswith("-")), None)
    if name is None:
        warn_once("printing to a printer")
    else:
        _save(next((each for each in arguments if not is_text(each)), _gcf()), name, device, resolution)


@topic("drawnow shg", Gives.NOTHING)
def _drawnow(*_: Value) -> None:
    if WINDOWS.has_opened and has_screen():
        pyplot().pause(0.001)


@topic("pause", Gives.NOTHING)
def _pause(seconds: Value = None) -> None:
    """It waits only when there is a window to look at."""
    if not (WINDOWS.has_opened and has_screen()) or is_text(seconds):
        return
    if seconds is None:
        pyplot().waitforbuttonpress()
    else:
        pyplot().pause(max(float(seconds), 0.001))


topic.add("groot", _root)
topic.add("gca", lambda: Graphic("axes", current_axes()))
topic.add("cla", lambda *arguments: clear_axes(target(arguments)[0]), Gives.NOTHING)
topic.add("ishold", lambda *arguments: getattr(target(arguments)[0], "is_held", False), Gives.TRUTH)
topic.add("ishandle isgraphics", lambda value: bool(graphics_in(value)), Gives.TRUTH)
topic.add("gobjects", lambda *sizes: Array(np.full(sizes_of(sizes), None)))
topic.add("get", lambda which, name: getattr(_graphics(which)[0], text_of(name)))
topic.add("allchild", lambda which: _graphics(which)[0].Children)
topic.add("saveas", lambda which, name, device="": _save(which, text_of(name), text_of(device)), Gives.NOTHING)
topic.add("savefig", lambda *given: _save(given[0] if given[1:] else _gcf(), text_of(given[-1]), "fig"), Gives.NOTHING)
topic.add(
    "exportgraphics",
    lambda which, name, *pairs: _save(which, text_of(name), "", float(pairs_of(pairs).get("resolution", 150))),
    Gives.NOTHING,
)


def _left_out(name: str, *_: Value) -> Graphic:
    warn_once(name)
    return Graphic(name)


for _name in (
    "camlight",
    "lighting",
    "light",
    "lightangle",
    "material",
    "rotate3d",
    "zoom",
    "pan",
    "datacursormode",
    "waitbar",
    "getframe",
    "movie",
    "annotation",
    "linkaxes",
    "uistack",
    "movegui",
    "hidden",
    "xtickformat",
    "ytickformat",
    "colororder",
    "fontsize",
    "orient",
):
    Topic("Cosmetic: left out, with one warning").add(_name, functools.partial(_left_out, _name), Gives.NOTHING)
