"""Iteration tables, in MATLAB's layout. A row is a format string over the attributes of a Progress."""

import string
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from ..algorithms.common.progress import AnyProgress
from ..structs import format_number


class _RowFormatter(string.Formatter):
    def get_value(self, key: int | str, args: Sequence[object], kwargs: Mapping[str, object]) -> object:
        return getattr(args[0], str(key))

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return " " * int(format_spec.partition(".")[0].rstrip("d") or 0)
        return value if isinstance(value, str) else format_number(value, format_spec)


@attrs.frozen
class Table:
    header: str
    row: str
    first_row: str | None = None  # where iteration 0 is laid out differently
    repeats_header: Callable[[int], bool] = lambda _: False  # before this iteration's row

    def heading(self, progress: AnyProgress) -> str:
        return _RowFormatter().format(self.header, progress)

    def line(self, progress: AnyProgress) -> str:
        row = self.first_row if progress.iteration == 0 and self.first_row else self.row
        return _RowFormatter().format(row, progress)
