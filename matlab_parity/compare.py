"""The four grades that a replay can earn against a recorded run. docs/parity.md states the rules."""

import math
from decimal import Decimal
from typing import Any

import attrs
import numpy as np

from matoptim.arrays import dense

from .case import Case, Replay

GRADES = ("optimum", "answer", "counts", "table")
_OPTIMUM = ("x", "fval", "resnorm")
_ANSWER = (*_OPTIMUM, "residual", "maxfval", "attainfactor", "exitflag")
_COUNTS = (
    "output.iterations",
    "output.intervaliterations",
    "output.funcCount",
    "output.funccount",
    "output.generations",
)
_MARGINS = {"optimum": (1e-3, 1e-3), "answer": (1e-8, 1e-7), "counts": (0, 0)}  # absolute, relative

Row = list[str]


def last_place(printed: str) -> float:
    """One unit of the last printed place; 1e-4 for a real that was printed as a whole number."""
    if printed.lstrip("+-").isdigit():
        return 1e-4
    return float(10.0 ** int(Decimal(printed).as_tuple().exponent))


def agrees(printed: str, value: float, absolute: float, relative: float) -> bool:
    recorded = float(printed)
    if not math.isfinite(recorded):
        return value == recorded or (math.isnan(recorded) and math.isnan(value))
    # The factor covers the binary rounding of a difference of exactly one decimal unit.
    return abs(value - recorded) <= max(last_place(printed) * (1 + 1e-9), absolute, relative * abs(recorded))


def _figure_agrees(recorded: Any, ours: Any, absolute: float, relative: float) -> bool:
    if isinstance(recorded, int):
        return bool(ours == recorded)
    printed, values = np.ravel(recorded), dense(np.array(math.nan) if ours is None else ours).ravel()
    return printed.size == values.size and all(
        agrees(str(text), value, absolute, relative) for text, value in zip(printed, values, strict=True)
    )


def table_rows(text: str) -> list[Row]:
    """The lines that begin with a count and a further number, split into fields."""
    rows = (line.removeprefix("*").split() for line in text.splitlines())
    return [row for row in rows if len(row) > 1 and row[0].isdigit() and _is_number(row[1])]


def _is_number(field: str) -> bool:
    try:
        float(field)
    except ValueError:
        return False
    return True


def _count_columns(table: str, row: Row) -> set[int]:
    columns = {0}
    if ("Iter" in table or "Generation" in table) and "-count" in table:
        columns.add(1)
    if "CG-iterations" in table and row[0] != "0":
        columns.add(len(row) - 1)
    return columns


def rows_agree(recorded: Row, ours: Row, counts: set[int]) -> bool:
    if len(recorded) != len(ours):
        return False
    reals = {i for i, field in enumerate(recorded) if i not in counts and _is_number(field)}
    sizes = [abs(float(recorded[i])) for i in reals]
    largest = max((size for size in sizes if math.isfinite(size)), default=0)
    noise = max(1e-6, min(1e-7 * largest, 1e-3))  # what finite differences lose beside a large value
    return all(
        _is_number(mine) and agrees(field, float(mine), noise, 2e-3) if i in reals else field == mine
        for i, (field, mine) in enumerate(zip(recorded, ours, strict=True))
    )


def paired_rows(case: Case, replay: Replay) -> list[tuple[Row, Row, bool]]:
    """Each recorded row, the next of ours with the same first count, and whether the two agree."""
    ours, position, pairs = table_rows(replay.printed), 0, []
    for row in table_rows(case.table):
        found = next((i for i in range(position, len(ours)) if ours[i][0] == row[0]), None)
        mine = [] if found is None else ours[found]
        position = position if found is None else found + 1
        pairs.append((row, mine, rows_agree(row, mine, _count_columns(case.table, row))))
    return pairs


@attrs.frozen
class Verdict:
    """For each grade that the source allows, what differs: nothing, if the grade is earned."""

    misses: dict[str, list[str]]

    @property
    def whole(self) -> bool:
        return not any(self.misses.values())

    @property
    def missed(self) -> list[str]:
        return [grade for grade, misses in self.misses.items() if misses]

    @property
    def first_difference(self) -> str:
        return next((self.misses[grade][0] for grade in reversed(GRADES) if self.misses.get(grade)), "")


def graded_figures(case: Case) -> dict[str, list[str]]:
    """For each grade that the source allows, the names of the figures that decide it."""
    figures = {
        "optimum": [name for name in case.expect if name in _OPTIMUM],
        "answer": [name for name in case.expect if name in _ANSWER or name.startswith("lambda.")],
        "counts": [name for name in case.expect if name in _COUNTS],
    }
    return {title: names for title, names in figures.items() if names} | ({"table": []} if case.table else {})


def grade(case: Case, replay: Replay) -> Verdict:
    misses = {
        title: [name for name in names if not _figure_agrees(case.expect[name], replay.figure(name), *_MARGINS[title])]
        for title, names in graded_figures(case).items()
    }
    if case.table:
        misses["table"] = [f"row {row[0]}" for row, _, same in paired_rows(case, replay) if not same]
    return Verdict(misses)
