"""What a statement without a semicolon prints, and disp."""

import numbers
import sys
from collections.abc import Iterator, Mapping

import numpy as np

from .arithmetic import narrowed
from .declare import Gives, Topic, vector
from .errors import MatlabError
from .joining import spread
from .language import Handle
from .number_layout import FORMAT, WINDOW, in_blocks, number_lines, number_text, ratio_text
from .subscripts import Block, size_text
from .values import (
    Array,
    Cell,
    Chars,
    Sparse,
    Strings,
    Struct,
    Structs,
    Value,
    as_array,
    class_of,
    field_name,
    fields_of,
    is_text,
    numbers_in,
    shape_of,
    strings_of,
    text_of,
)

topic = Topic("Display")


def handle_text(function: Value) -> str:
    if isinstance(function, Handle):
        return function.text
    name = getattr(function, "__name__", "<lambda>")
    return "@(...)" if name == "<lambda>" else f"@{name}"


def _summary(value: Value) -> str:
    return f"{size_text(shape_of(value))} {class_of(value)}"


def _is_numeric(value: Value) -> bool:
    return type(value) is Array or isinstance(value, (numbers.Number, np.generic))


def _field_text(value: Value, room: int) -> str:
    if is_text(value):
        quote = '"' if type(value) is Strings else "'"
        return quote + str(value).replace("\n", "↵") + quote
    if callable(value):
        return handle_text(value)
    shape = shape_of(value)
    if type(value) is Cell:
        is_short_row = shape[0] == 1 and 0 < shape[1] < 10 and len(shape) == 2
        written = (
            "  ".join(_in_cell(each)[0].join(_in_cell(each)[1]) for each in value._data.flat) if is_short_row else ""
        )
        return "{" + (written if 0 < len(written) < room else "" if shape == (0, 0) else _summary(value)) + "}"
    if not _is_numeric(value) or len(shape) > 2 or shape[0] != 1 or not shape[1]:
        return "[]" if shape == (0, 0) else f"[{_summary(value)}]"
    texts = [number_text(each) for each in numbers_in(value)[0, :WINDOW]]
    if len(texts) == 1:
        return texts[0]
    if len(" ".join(texts)) + 2 <= room:
        return f"[{' '.join(texts)}]"
    while len(texts) > 1 and len(" ".join(texts)) + 5 > room:
        texts.pop()
    return f"[{' '.join(texts)} … ]"


def field_lines(fields: Mapping[str, Value]) -> list[str]:
    width = max(map(len, fields), default=0) + 4
    return [f"{name:>{width}}: {_field_text(value, WINDOW - width - 2)}" for name, value in fields.items()]


def _in_cell(value: Value) -> tuple[str, tuple[str, str]]:
    """The text, and the brackets around it."""
    if is_text(value) and (str(value) or type(value) is Strings):
        return _field_text(value, WINDOW), ("[", "]") if type(value) is Strings else ("", "")
    if callable(value):
        return handle_text(value), ("", "")
    if _is_numeric(value) and len(shape_of(value)) == 2 and shape_of(value)[0] == 1 and 0 < shape_of(value)[1] <= 10:
        return " ".join(map(number_text, numbers_in(value)[0])), ("[", "]")
    return _summary(value), ("", "")


def _cell_lines(data: Block) -> list[str]:
    columns = []
    for column in data.T:
        entries = [*map(_in_cell, column)]
        width = max(len(text) + len(left + right) for text, (left, right) in entries)
        padded = [
            left + (text.rjust if left and text[0] != '"' else text.ljust)(width - len(left + right)) + right
            for text, (left, right) in entries
        ]
        columns.append([f"    {{{text}}}" for text in padded])
    return in_blocks([list(row) for row in zip(*columns, strict=True)])


def _string_lines(data: Block) -> list[str]:
    widths = [max(map(len, column)) + 6 for column in data.T]
    return in_blocks([[f'    "{text}"'.ljust(width) for text, width in zip(row, widths, strict=True)] for row in data])


def body(value: Value) -> list[str]:
    """The lines of a value, without its name and its class."""
    if hasattr(type(value), "_lines"):
        return list(value._lines())
    if type(value) is Struct:
        return field_lines(fields_of(value))
    if isinstance(value, MatlabError):
        return field_lines({"identifier": value.identifier, "message": value.message})
    if callable(value) and not isinstance(value, str):
        return ["    " + handle_text(value)]
    if type(value) is Structs:
        title = f"  {size_text(shape_of(value))} struct array with fields:"
        return [title, *FORMAT.gap, *(f"    {field_name(name)}" for name in value._names)]
    if type(value) is Sparse:
        entries = value._matrix.tocsc().tocoo()
        texts = number_lines(entries.data[:, None])[-entries.nnz :] if entries.nnz else []
        return [
            f"{f'({i + 1},{j + 1})':>8}   {text}" for i, j, text in zip(entries.row, entries.col, texts, strict=True)
        ]
    data = as_array(value)._data
    if not data.size:
        return []
    if data.ndim > 2:
        return [
            line for name, page in _pages("", value) for line in (f"{name} =", *FORMAT.gap, *body(page), *FORMAT.gap)
        ]
    if isinstance(value, (str, Chars)):
        return [f"    '{text}'" for text in strings_of(value).flat]
    if type(value) is Cell:
        return _cell_lines(data)
    return _string_lines(data) if type(value) is Strings else number_lines(narrowed(data))


def _pages(name: str, value: Array) -> Iterator[tuple[str, Value]]:
    for backwards in np.ndindex(value._data.shape[:1:-1]):
        index = backwards[::-1]
        yield f"{name}(:,:,{','.join(str(i + 1) for i in index)})", value._like(value._data[:, :, *index])


def _heading(value: Value) -> str:
    kind, shape = class_of(value), shape_of(value)
    size = size_text(shape)
    if kind == "function_handle":
        return "  function_handle with value:"
    if type(value) is Struct:
        return "  struct with fields:" if vars(value) else "  struct with no fields."
    if kind == "table":
        return f"  {size} table"
    if type(value) is Structs or hasattr(type(value), "_lines"):
        return ""
    is_plain = kind == "double" or "int" in kind or kind == "single"
    form = (
        "array"
        if not is_plain or len(shape) > 2
        else "row vector"
        if shape[0] == 1
        else "column vector"
        if shape[1] == 1
        else "matrix"
    )
    if 0 in shape:
        return "     []" if kind == "double" and shape == (0, 0) else f"  {size} empty {kind} {form}"
    if kind == "double" or is_text(value):
        return ""
    return f"  {kind}" if shape == (1, 1) and kind != "cell" else f"  {size} {kind} {form}"


def display(**values: Value) -> None:
    """Show variables under their names, as a statement without a semicolon does."""
    for attribute, value in values.items():
        name = field_name(attribute)
        for each in () if value is None else spread(value):
            is_paged = (
                isinstance(each, Array)
                and len(shape_of(each)) > 2
                and type(each) is not Structs
                and 0 not in shape_of(each)
            )
            for title, page in _pages(name, each) if is_paged else [(name, each)]:
                _show(title, page)


def _show(name: str, value: Value) -> None:
    gap = FORMAT.gap
    heading, lines = _heading(value), body(value)
    head = [heading, *([""] if type(value) is Struct else gap)] if heading and lines else [heading] if heading else []
    space = " " if class_of(value) in ("struct", "string") else ""
    print("\n".join([*gap, f"{name} ={space}", *gap, *head, *lines, *gap]))


@topic("disp", Gives.NOTHING)
def _disp(value: Value) -> None:
    if isinstance(value, (str, Chars)) or is_text(value):
        print("\n".join(strings_of(value).flat))
    elif lines := body(value):
        print("\n".join([*lines, *FORMAT.gap]))


@topic("format", Gives.NOTHING)
def _format(*words: Value) -> None:
    name = "".join(map(text_of, words)).lower()
    if name in ("", "default"):
        FORMAT.name, FORMAT.is_compact = "short", False
    elif name in ("compact", "loose"):
        FORMAT.is_compact = name == "compact"
    elif name in ("short", "long", "shorte", "longe", "shortg", "longg", "bank", "rat", "rational"):
        FORMAT.name = name.removesuffix("ional")
    else:
        print(f"Warning: format {name} is not supported; numbers are shown as before.", file=sys.stderr)


topic.add("display", _disp, Gives.NOTHING)
topic.add("rats", lambda x, *_: "  ".join(map(ratio_text, vector(x))), Gives.TEXT)
