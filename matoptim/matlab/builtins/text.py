"""Characters and strings."""

import functools
import itertools
import math
import operator
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...structs import format_number
from ..arithmetic import narrowed, round_away
from ..declare import Gives, Topic, doubles, known_pairs, known_words, vector, whole, wholes
from ..display import handle_text
from ..errors import MatlabError
from ..formatting import formatted, unescaped
from ..subscripts import Block, flat
from ..values import (
    Cell,
    Chars,
    Strings,
    Value,
    is_text,
    nothing,
    numbers_in,
    objects,
    shape_of,
    short_text,
    strings_of,
    text_of,
    wrap,
)
from .construction import sizes_of

topic = Topic("Text")


def char_rows(lines: Sequence[str]) -> Value:
    if len(lines) == 1:
        return lines[0]
    width = max(map(len, lines), default=0)
    return Chars(np.array([[*map(ord, line.ljust(width))] for line in lines], dtype=float).reshape(len(lines), width))


def _like(model: Value, texts: Block) -> Value:
    """Texts in the class of `model`."""
    return type(model)(texts) if isinstance(model, (Cell, Strings)) else char_rows(list(texts.flat))


def _each(model: Value, function: Callable[[str], Any]) -> Block:
    texts = strings_of(model)
    return objects(map(function, flat(texts)), texts.shape)


def _mapping(names: str, function: Callable[..., str]) -> None:
    topic.add(names, lambda value, *rest: _like(value, _each(value, lambda text: function(text, *rest))), alike=False)


@topic("sprintf", alike=False)
def _sprintf(template: Value, *values: Value) -> Value:
    text = formatted(text_of(template), values)
    return Strings(objects([text])) if type(template) is Strings else text


@topic("num2str")
def num2str(value: Value, precision: Value = None) -> Value:
    if isinstance(value, (str, Chars, Strings)):
        return _char(value)
    data = narrowed(doubles(value))
    if not data.size:
        return ""
    data = data.reshape(len(data), -1, order="F")
    if data.dtype.kind == "c" or (data.size == 1 and precision is None):
        return char_rows(["  ".join(map(short_text, row)) for row in data.tolist()])
    finite = data[np.isfinite(data)]
    largest = float(np.abs(finite).max(initial=0))
    has_sign = bool((data < 0).any())
    if precision is not None:
        template = text_of(precision) if is_text(precision) else f"%{whole(precision) + 7}.{whole(precision)}g"
    elif not (finite % 1).any():
        template = f"%{max(len(str(int(largest))) + has_sign, 3 * (finite.size < data.size)) + 2}d"
    else:
        digits = max(math.floor(math.log10(largest)) + 5, 5)
        template = f"%{digits + 7}.{digits}g"
    lines = [formatted(template, [row]).rstrip() for row in data]
    indent = min(len(line) - len(line.lstrip()) for line in lines)
    return char_rows([line[indent:] for line in lines])


@topic("mat2str", Gives.TEXT)
def _mat2str(value: Value, precision: Value = 15) -> str:
    def entry(x: Any) -> str:
        if isinstance(x, complex):
            return f"{entry(x.real)}{'-' if x.imag < 0 else '+'}{entry(abs(x.imag))}i"
        return str(x).lower() if isinstance(x, bool) else format_number(x, f".{whole(precision)}g")

    if is_text(value):
        return f"'{value}'"
    data = numbers_in(value)
    rows = ";".join(" ".join(map(entry, row)) for row in data.tolist())
    return f"zeros({len(data)},{data.shape[1]})" if not data.size else rows if data.size == 1 else f"[{rows}]"


@topic("char strvcat")
def _char(*values: Value) -> Value:
    lines: list[str] = []
    for value in values:
        if callable(value) and not isinstance(value, str):
            return handle_text(value)
        lines += flat(strings_of(value if isinstance(value, (str, Cell, Strings)) else Chars(doubles(value)))).tolist()
    return char_rows(lines)


def number_in(text: str) -> complex:
    """NaN for text that is no number."""
    try:
        number = complex(
            re.sub(r"(?<=[\d.])i$", "j", text.strip().replace(",", "")).replace(" ", "x" * ("i" not in text))
        )
    except ValueError:
        return math.nan
    return math.nan if "_" in text else number if number.imag else number.real


@topic("str2double", Gives.NUMERIC)
def str2double(value: Value) -> Value:
    if not isinstance(value, (str, Chars, Cell, Strings)):
        return np.float64(math.nan)
    return wrap(np.array(_each(value, number_in).tolist()))


@topic("str2num", Gives.NUMERIC)
def str2num(text: Value) -> Value:
    """Numbers only: no expression is evaluated."""
    rows = [row.replace(",", " ").split() for row in re.split("[;\n]", "\n".join(strings_of(text).flat).strip(" []\n"))]
    for word in itertools.chain(*rows):
        if number_in(word) != number_in(word) and word.lower() != "nan":
            raise MatlabError(f"Only numbers can be read from text here, and '{word}' is none.")
    return wrap(np.array([[*map(number_in, row)] for row in rows if row])) if any(rows) else nothing()


def _comparing(*, folds: bool) -> Callable[..., Value]:
    def key(value: Value, count: int | None) -> Any:
        if not is_text(value) or len(str(value)) < (count or 0):
            return math.nan  # equal to nothing
        return (str(value).lower() if folds else str(value))[:count]

    def compare(first: Value, second: Value, count: Value = None) -> Value:
        length = None if count is None else whole(count)
        blocks = [v._data if isinstance(v, (Cell, Strings)) else objects([v]) for v in (first, second)]
        keys = [objects((key(each, length) for each in flat(block)), block.shape) for block in blocks]
        return wrap(np.asarray(keys[0] == keys[1], dtype=bool))

    return compare


topic.add("strcmp strncmp", _comparing(folds=False), Gives.LOGICAL)
topic.add("strcmpi strncmpi", _comparing(folds=True), Gives.LOGICAL)


def _searching(name: str, test: Callable[[str, str], bool]) -> None:
    def search(value: Value, patterns: Value, *rest: Value) -> Value:
        fold = str.lower if known_pairs(rest, name, "ignorecase").get("ignorecase") else str
        return wrap(
            _each(value, lambda text: any(test(fold(text), fold(p)) for p in strings_of(patterns).flat)).astype(bool)
        )

    topic.add(name, search, Gives.LOGICAL)


_searching("contains", operator.contains)
_searching("startsWith", str.startswith)
_searching("endsWith", str.endswith)
_mapping("upper", str.upper)
_mapping("lower", str.lower)
_mapping("strtrim strip", str.strip)
_mapping("deblank", str.rstrip)
_mapping("reverse", lambda text: text[::-1])
_mapping("strrep replace", lambda text, old, new: text.replace(text_of(old), text_of(new)))
_mapping("erase", lambda text, old: text.replace(text_of(old), ""))
_mapping("extractBefore", lambda text, mark: text.partition(str(mark))[0] if is_text(mark) else text[: whole(mark) - 1])
_mapping("extractAfter", lambda text, mark: text.partition(str(mark))[2] if is_text(mark) else text[whole(mark) :])
_mapping(
    "pad",
    lambda text, width, side="right": {"right": text.ljust, "left": text.rjust, "both": text.center}[str(side)](
        whole(width)
    ),
)
_mapping(
    "regexprep", lambda text, pattern, new: re.sub(text_of(pattern), re.sub(r"\$(\d)", r"\\g<\1>", text_of(new)), text)
)


def _joining(*, trims: bool) -> Callable[..., Value]:
    def join(*values: Value) -> Value:
        model = next((value for kind in (Strings, Cell) for value in values if type(value) is kind), "")
        is_trimmed = trims and type(model) is not Strings
        parts = [_each(v, str.rstrip) if is_trimmed and isinstance(v, (str, Chars)) else strings_of(v) for v in values]
        return _like(model, functools.reduce(np.add, parts))

    return join


topic.add("strcat", _joining(trims=True), alike=False)
topic.add("append", _joining(trims=False), alike=False)


@topic("strsplit", alike=False)
def _strsplit(text: Value, delimiters: Value = None) -> Value:
    pattern = (
        r"\s" if delimiters is None else "|".join(re.escape(unescaped(each)) for each in strings_of(delimiters).flat)
    )
    return (Strings if type(text) is Strings else Cell)(objects(re.split(f"(?:{pattern})+", text_of(text))))


@topic("strtok")
def _strtok(text: Value, delimiters: Value = " \t\n") -> tuple[str, str]:
    rest = text_of(text).lstrip(text_of(delimiters))
    token = re.split(f"[{re.escape(text_of(delimiters))}]", rest)[0]
    return token, rest[len(token) :]


@topic("strfind")
def _strfind(text: Value, pattern: Value) -> Value:
    if type(text) is Cell:
        return Cell(_each(text, lambda each: _strfind(each, pattern)))
    places = [match.start() + 1.0 for match in re.finditer(f"(?={re.escape(text_of(pattern))})", text_of(text))]
    return wrap(np.array(places)) if places else nothing()


@topic("regexp")
def _regexp(text: Value, pattern: Value, *flags: Value) -> tuple[Value, ...]:
    words = known_words(flags, "regexp", "start end match tokens split once ignorecase")
    found = list(re.finditer(text_of(pattern), subject := text_of(text), re.IGNORECASE if "ignorecase" in words else 0))
    edges = [0, *(edge for match in found for edge in match.span()), len(subject)]
    parts: dict[str, list[Any]] = {
        "start": [match.start() + 1.0 for match in found],
        "end": [float(match.end()) for match in found],
        "match": [match[0] for match in found],
        "tokens": [Cell(objects(match.groups("") or [match[0]])) for match in found],
        "split": [subject[start:stop] for start, stop in zip(edges[::2], edges[1::2], strict=True)],
    }
    wanted = [word for word in map(text_of, flags) if word in parts] or ["start", "end"]
    if "once" in words:
        return tuple(parts[word][0] if found else "" for word in wanted)
    return tuple(
        wrap(np.array(parts[word])) if word in ("start", "end") else Cell(objects(parts[word])) for word in wanted
    )


def _strjoin(parts: Value, delimiter: Value = " ") -> Value:
    return _like(
        parts if type(parts) is Strings else "", objects([unescaped(text_of(delimiter)).join(flat(strings_of(parts)))])
    )


def _of_characters(test: Callable[[str], bool]) -> Callable[[Value], Value]:
    return lambda text: wrap(np.array([*map(test, text_of(text))], dtype=bool))


def _in_base(letter: str) -> Callable[..., Value]:
    def write(value: Value, digits: Value = 0) -> Value:
        texts = [format(number, letter) for number in wholes(value)]
        return char_rows([text.zfill(max(whole(digits), *map(len, texts))) for text in texts])

    return write


topic.add("strjoin join", _strjoin, alike=False)
topic.add(
    "split",
    lambda text, mark=None: (Strings if type(text) is Strings else Cell)(
        objects(text_of(text).split(mark and text_of(mark))).T
    ),
    alike=False,
)
topic.add(
    "compose",
    lambda template, values: (Strings if type(template) is Strings else Cell)(
        objects((formatted(text_of(template), [x]) for x in vector(values)), shape_of(values))
    ),
    alike=False,
)
topic.add("string", lambda value="": Strings(strings_of(value).copy()))
topic.add("strings", lambda *sizes: Strings(np.full(sizes_of(sizes), "", dtype=object)))
topic.add("cellstr", lambda value: Cell(_each(value, str.rstrip if isinstance(value, (str, Chars)) else str)))
topic.add("int2str", lambda value: num2str(round_away(doubles(value))))
topic.add("strlength", lambda value: wrap(_each(value, len).astype(float)), Gives.NUMERIC)
topic.add("blanks", lambda count: " " * whole(count), Gives.TEXT)
topic.add("newline", lambda: "\n", Gives.TEXT)
topic.add("isspace", _of_characters(str.isspace), Gives.LOGICAL)
topic.add("isletter", _of_characters(str.isalpha), Gives.LOGICAL)
topic.add("dec2bin", _in_base("b"))
topic.add("dec2hex", _in_base("X"))
topic.add(
    "bin2dec",
    lambda text: wrap(_each(text, lambda digits: int(digits.replace(" ", ""), 2)).astype(float)),
    Gives.NUMERIC,
)
topic.add("hex2dec", lambda text: wrap(_each(text, lambda digits: int(digits, 16)).astype(float)), Gives.NUMERIC)
