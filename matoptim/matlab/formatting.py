"""sprintf's conversions."""

import math
import re
import sys
from collections import deque
from collections.abc import Sequence
from typing import Any

from ..structs import format_number
from .declare import doubles
from .subscripts import flat
from .values import Chars, Strings, Value

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "a": "\a", "b": "\b", "f": "\f", "v": "\v", "\\": "\\"}
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{1,4}|[0-7]{1,3}|.|$)", re.DOTALL)
_PIECE = re.compile(r"%%|%([-+ 0#]*)(\d*|\*)(\.(?:\*|\d*))?l?([diuoxXfeEgGcs])|%|[^%]+")


def unescaped(text: str) -> str:
    """As in MATLAB, an unknown escape ends the text."""
    parts = _ESCAPE.split(text)
    result = parts[0]
    for code, rest in zip(parts[1::2], parts[2::2], strict=True):
        if code in _ESCAPES:
            result += _ESCAPES[code] + rest
        elif code[:1].isdigit() and code[0] < "8":
            result += chr(int(code, 8)) + rest
        elif code[:1] == "x" and code[1:]:
            result += chr(int(code[1:], 16)) + rest
        else:
            print(f"Warning: the escaped character '\\{code}' is not valid.", file=sys.stderr)
            break
    return result


class _Word(str):
    """A "string", which no conversion splits into characters."""


def _queue(values: Sequence[Value]) -> deque[Any]:
    queue: deque[Any] = deque()
    for value in values:
        if type(value) is Strings:
            queue.extend(map(_Word, flat(value._data)))
        elif isinstance(value, (str, Chars)):
            queue.append(str(value))
        else:
            queue.extend(flat(doubles(value)).real.tolist() or [""] * (len(values) > 1))
    return queue


def _converted(flags: str, width: str, precision: str, letter: str, queue: deque[Any]) -> str:
    item = queue.popleft() if queue else ""
    if isinstance(item, str):
        if letter == "s" or not item or type(item) is _Word:
            return f"%{'-' * ('-' in flags)}{width}{precision if letter == 's' else ''}s" % item
        if item[1:]:
            queue.appendleft(item[1:])
        item = float(ord(item[0]))
    if not math.isfinite(item):
        return f"%{'-' * ('-' in flags)}{width}s" % format_number(item, "+f" if "+" in flags else "f")
    if letter in "cs":
        if item.is_integer() and 0 <= item < 0x110000:
            return f"%{flags}{width}s" % chr(int(item))
        letter = "e"
    if letter in "diuoxX":
        if item.is_integer() and abs(item) < 2**63:
            return f"%{flags}{width}{precision}{letter}" % int(item)
        letter = "e"
    return str(f"%{flags}{width}{precision}{letter}" % item)


def formatted(template: str, values: Sequence[Value]) -> str:
    """The template is used again while values remain, and ends at the first conversion that has none."""
    pieces = list(_PIECE.finditer(unescaped(template)))
    queue = _queue(values)
    has_values = bool(queue)
    output: list[str] = []
    while True:
        for piece in pieces:
            flags, width, precision, letter = piece.groups("")
            if piece[0] == "%":
                return "".join(output)
            if not letter:
                output.append("%" if piece[0] == "%%" else piece[0])
                continue
            if has_values and not queue:
                return "".join(output)
            width = str(int(queue.popleft())) if width == "*" else width
            precision = f".{int(queue.popleft())}" if precision == ".*" else precision
            output.append(_converted(flags, width, precision, letter, queue))
        if not queue or not any(piece[4] for piece in pieces):
            return "".join(output)
