"""MATLAB's colours, line specifications and TeX, in matplotlib's terms."""

import importlib
import re
from typing import Any

from ...declare import doubles, vector
from ...subscripts import flat
from ...values import Value, is_text, strings_of

COLOUR_ORDER = "#0072BD", "#D95319", "#EDB120", "#7E2F8E", "#77AC30", "#4DBEEE", "#A2142F"
_LETTERS = {
    "r": "#FF0000",
    "g": "#00FF00",
    "b": "#0000FF",
    "c": "#00FFFF",
    "m": "#FF00FF",
    "y": "#FFFF00",
    "k": "#000000",
    "w": "#FFFFFF",
}
_COLOUR_WORDS = {
    "red": "r",
    "green": "g",
    "blue": "b",
    "cyan": "c",
    "magenta": "m",
    "yellow": "y",
    "black": "k",
    "white": "w",
}
MARKERS = {
    **{m: m for m in "o+.xs^v<>_|"},
    "*": (8, 2, 0),
    "d": "D",
    "p": "*",
    "h": (6, 1, 0),
    "square": "s",
    "diamond": "D",
    "pentagram": "*",
    "hexagram": (6, 1, 0),
    "none": "None",
}
_SPEC_PART = re.compile(
    "|".join([*_COLOUR_WORDS, "square|diamond|pentagram|hexagram", r"--|-\.|[-:rgbcmykwo+*.xsd^v<>ph_| ]"])
)
# An approximation of parula, through nine colours.
_PARULA = "#3E26A8", "#4852F4", "#2E87F7", "#12B1D6", "#37C897", "#81CC59", "#C8C129", "#FEC338", "#F9FB15"
COLOUR_MAPS = (
    "parula",
    "jet",
    "hsv",
    "hot",
    "cool",
    "spring",
    "summer",
    "autumn",
    "winter",
    "gray",
    "bone",
    "copper",
    "pink",
    "turbo",
    "lines",
)


def colour(value: Value) -> Any:
    if not is_text(value):
        return tuple(vector(value)[:4])
    word = str(value).lower()
    return _LETTERS.get(_COLOUR_WORDS.get(word, word), word)


def colour_map(value: Value) -> Any:
    matplotlib = importlib.import_module("matplotlib")
    if not is_text(value):
        return matplotlib.colors.ListedColormap(doubles(value))
    if str(value) in ("parula", "default"):
        return matplotlib.colors.LinearSegmentedColormap.from_list("parula", _PARULA)
    return (
        matplotlib.colors.ListedColormap(COLOUR_ORDER)
        if str(value) == "lines"
        else matplotlib.colormaps[str(value).lower()]
    )


def line_spec(value: Value) -> dict[str, Value] | None:
    """The properties that text such as 'r--o' stands for; None if it is no line specification."""
    if not is_text(value) or "".join(parts := _SPEC_PART.findall(str(value))) != str(value):
        return None
    spec: dict[str, Value] = {}
    for part in filter(str.strip, parts):
        spec["color" if part in _LETTERS or part in _COLOUR_WORDS else "marker" if part in MARKERS else "linestyle"] = (
            part
        )
    return {"linestyle": "none"} | spec if "marker" in spec else spec


def _is_drawable(text: str) -> bool:
    try:
        importlib.import_module("matplotlib.mathtext").MathTextParser("path").parse(text.replace("\n", " "))
    except ValueError:
        return False
    return True


def _script(match: re.Match[str]) -> str:
    if match[1]:
        return "$" + match[1] + "{" + match[2].strip("{}").replace(" ", r"\ ") + "}$"
    return match[3] if match[3] else f"${match[0]}$"


def label_text(value: Value, interpreter: Value = "tex") -> str:
    text = "\n".join(flat(strings_of(value)))
    plain = text.replace("$", r"\$")
    if str(interpreter).lower() == "none":
        return plain
    if text.count("$") >= 2:
        marked = re.sub(
            r"\\le\b", r"\\leq", re.sub(r"\\ge\b", r"\\geq", text.replace("$$", "$").replace(r"\displaystyle", ""))
        )
    else:
        marked = re.sub(r"\\(bf|it|rm|sl) ?|\\(fontsize|fontname|color)(\[\w+\])?\{[^}]*\}", "", plain)
        marked = re.sub(r"([_^])(\{[^{}]*\}|\\[A-Za-z]+|[^\s$])|\\([_^{}%])|\\[A-Za-z]+", _script, marked)
    return marked if marked == text == plain or _is_drawable(marked) else plain
