"""The record of a run, as columns."""

import math
from typing import Any

import numpy as np

from ..arrays import Matrix
from ..structs import format_number
from .struct import OptimValues

_LONGEST_PRINTED = 40  # rows


def _cell(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return "[" + "; ".join(" ".join(map(_cell, row)) for row in value.tolist()) + "]"
    if isinstance(value, float):
        return "" if math.isnan(value) else format_number(value, ".6g")
    return str(value)


class History(dict[str, list[Any]]):
    """An output function that records every iteration. It is a dict of equally long columns.

    The columns are x1, x2, ... (or x, for a scalar) and the scalar fields of optimValues, with NaN where an
    iteration has no value. ``pandas.DataFrame(history)`` takes it as it is, and `plot_paths` draws it.
    Each run starts it afresh. The textbook methods return one too.

    >>> from matoptim import fminbnd, optimset
    >>> history = History()
    >>> _ = fminbnd(lambda x: (x - 1) ** 2, 0, 3, optimset(OutputFcn=history, MaxIter=2, Display="off"))
    >>> history
    iteration         x  funccount       fval  procedure
            0    1.1459          1  0.0212862    initial
            1    1.8541          2    0.72949     golden
            2  0.708204          3  0.0851449     golden
    """

    def __call__(self, *arguments: Any) -> bool:
        # Each family of solvers has its own order of arguments.
        state = next(each for each in arguments if isinstance(each, str))
        fields = dict(next(each for each in arguments if isinstance(each, (OptimValues, dict))))
        if "Generation" in fields:
            best = np.min(fields["Score"], axis=0)
            fields = {
                "iteration": fields["Generation"],
                "x": fields["bestx"],
                "funccount": fields["FunEval"],
                "fval": best,
            }
        elif "localrunindex" in fields:
            local = fields["localsolution"]
            fields = {
                "iteration": fields["localrunindex"],
                "x": local.X,
                "funccount": fields["funccount"],
                "fval": local.Fval,
            }
        fields.setdefault("x", fields.get("bestx", arguments[0]))
        if state == "init":
            self.clear()
        elif state == "iter":
            x = fields.pop("x")
            wanted = {
                name: np.ravel(value, order="F") if isinstance(value, np.ndarray) else value
                for name, value in fields.items()
                if name == "fval" or not (isinstance(value, np.ndarray) or name in ("searchdirection", "gradient"))
            }
            self.add_row(iteration=wanted.pop("iteration"), x=np.ravel(x, order="F") if np.ndim(x) else x, **wanted)
        return False

    @property
    def rows(self) -> int:
        return len(next(iter(self.values()), ()))

    @property
    def x(self) -> Matrix:
        """The path: one row for each iteration, and one column for each variable."""
        names = [name for name in self if name == "x" or (name[0] == "x" and name[1:].isdigit())]
        return np.array([self[name] for name in names], dtype=np.float64).reshape(len(names), self.rows).T

    def add_row(self, **cells: Any) -> None:
        """Append a row. A vector named v fills the columns v1, v2, ..."""
        for column in self.values():
            column.append(math.nan)
        self.fill_row(**cells)

    def fill_row(self, **cells: Any) -> None:
        """Set further cells of the last row."""
        rows = max(self.rows, 1)
        for name, value in cells.items():
            if isinstance(value, np.ndarray) and value.ndim == 1:
                self.fill_row(**{f"{name}{index}": entry for index, entry in enumerate(value.tolist(), 1)})
                continue
            if name not in self:
                self[name] = [math.nan] * rows
            if value is not None:
                self[name][-1] = value.item() if isinstance(value, np.generic) else value

    def __str__(self) -> str:
        return self._table(range(self.rows))

    def __repr__(self) -> str:
        """As str(), but without the middle of a long run."""
        if self.rows <= _LONGEST_PRINTED:
            return str(self)
        half = _LONGEST_PRINTED // 2
        return self._table([*range(half), None, *range(self.rows - half, self.rows)])

    def _table(self, rows: Any) -> str:
        columns = [
            [name, *("..." if row is None else _cell(column[row]) for row in rows)] for name, column in self.items()
        ]
        widths = [max(map(len, column)) for column in columns]
        return "\n".join("  ".join(map(str.rjust, line, widths)).rstrip() for line in zip(*columns, strict=True))
