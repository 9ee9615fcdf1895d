"""How MATLAB lays out a numeric array, in each `format`."""

import fractions
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ..structs import format_number
from .arithmetic import narrowed
from .subscripts import Block

WINDOW = 80  # characters


@attrs.define
class Format:
    name: str = "short"
    is_compact: bool = False

    @property
    def is_long(self) -> bool:
        return self.name.startswith("long")

    @property
    def gap(self) -> list[str]:
        return [] if self.is_compact else [""]


FORMAT = Format()
_FIXED_SPECS = {"shorte": ("13.4e"), "longe": "26.15e", "shortg": "13.5g", "longg": "26.15g", "bank": "14.2f"}


def _cell(number: float, spec: str) -> str:
    width = int(spec.partition(".")[0])
    return "0".rjust(width) if number == 0 and FORMAT.name != "bank" else format_number(number, spec)


def _exponent(largest: float, limit: float) -> int:
    """Of the common factor."""
    if largest >= limit:
        return math.floor(math.log10(largest))
    return math.floor(math.log10(largest)) + 1 if 0 < largest < 1e-3 else 0


def _layout(data: Block) -> tuple[Callable[[Any], str], int]:
    """How to write each entry, and the exponent of the common factor."""
    sizes = np.abs(np.concatenate([data.real, data.imag], axis=None).astype(np.float64))
    sizes = sizes[np.isfinite(sizes)]
    largest = float(sizes.max(initial=0))
    is_long = FORMAT.is_long and data.dtype != np.float32
    if data.dtype == bool:
        return lambda x: f"{x:4d}", 0
    if data.dtype.kind in "iu":
        width = max(len(str(x)) for x in (data.min(), data.max())) + 3
        return lambda x: f"{x:{width}d}", 0
    if data.dtype.kind == "c":
        return _complex_layout(data, largest)
    if FORMAT.name == "rat":
        return lambda x: ratio_text(x).rjust(15), 0
    if FORMAT.name != "bank" and largest < 1e9 and not (sizes % 1).any():
        return lambda x: _cell(x, "6.0f" if largest < 1000 else "12.0f"), 0
    if FORMAT.name in _FIXED_SPECS:
        return lambda x: _cell(x, _FIXED_SPECS[FORMAT.name]), 0
    fixed, limit = ("20.15f", 100) if is_long else ("10.4f", 1000)
    if data.size == 1:
        return lambda x: _cell(x, fixed if 1e-3 < largest < limit else "26.15e" if is_long else "13.4e"), 0
    exponent = _exponent(largest, limit)
    return lambda x: _cell(x / 10.0**exponent, fixed), exponent


def _complex_layout(data: Block, largest: float) -> tuple[Callable[[Any], str], int]:
    decimals = 15 if FORMAT.is_long else 4
    exponent = _exponent(largest, 100)
    spec = f".{decimals}f"
    if data.size == 1 and exponent:
        spec, exponent = f".{decimals}e", 0
    width = len(format(1.0, spec)) + (2 if FORMAT.is_long else 3)

    def write(number: complex) -> str:
        real, imaginary = number.real / 10.0**exponent + 0.0, number.imag / 10.0**exponent
        size = format_number(abs(imaginary), spec).rjust(decimals + 3)
        size = size if size[0] == " " or data.size > 1 else f" {size}"
        return f"{format_number(real, spec):>{width}} {'-' if imaginary < 0 else '+'}{size}i"

    return write, exponent


def ratio_text(number: float) -> str:
    """The first continued fraction within a millionth."""
    if not math.isfinite(number):
        return format_number(number, "g")
    exact = fractions.Fraction(number)
    nearest = (exact.limit_denominator(round(1.5**power)) for power in range(60))
    return str(next((each for each in nearest if abs(each - exact) <= 1e-6 * abs(exact)), exact))


def in_blocks(rows: list[list[str]]) -> list[str]:
    """The lines of a table of texts, split by columns to fit the window."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if sum(widths) < WINDOW or len(widths) == 1:
        return ["".join(row) for row in rows]
    lines: list[str] = []
    first = 0
    while first < len(widths):
        last = first + 1
        while last < len(widths) and sum(widths[first : last + 1]) < WINDOW:
            last += 1
        caption = f"  Columns {first + 1} through {last}" if last > first + 1 else f"  Column {last}"
        lines += [*(FORMAT.gap if first else ()), caption, *FORMAT.gap, *("".join(row[first:last]) for row in rows)]
        first = last
    return lines


def number_lines(data: Block) -> list[str]:
    write, exponent = _layout(data)
    factor = [f"   1.0e{exponent:+03d} *", *FORMAT.gap] if exponent else []
    return factor + in_blocks([[*map(write, row)] for row in data.tolist()])


def number_text(number: Any) -> str:
    """One number, without padding."""
    return number_lines(narrowed(np.array(number, ndmin=2)))[0].strip()
