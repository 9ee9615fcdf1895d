"""Tables of numbers in text files, with the separators and decimal marks that spreadsheets write."""

import csv
import math
import re
import sys
import unicodedata

import numpy as np

from ..arrays import Matrix
from .errors import MatlabError

_MISSING = ("", "nan", "na", "n/a", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "-")
_GROUPED = re.compile(r"[-+]?\d{1,3}(,\d{3})+(\.\d+)?")
_DOT_GROUPED = re.compile(r"[-+]?\d{1,3}(\.\d{3})+,\d+")


def field_number(field: str, *, has_decimal_commas: bool = False) -> float | None:
    """NaN for a missing value, and None for text."""
    word = re.sub(r"(?<=\d)[\u00a0\u202f](?=\d{3})", "", field.strip())
    word = unicodedata.normalize("NFKC", word).replace("\u2212", "-")
    word = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", word)  # negatives as accounts write them
    if word.lower() in _MISSING:
        return math.nan
    if _DOT_GROUPED.fullmatch(word):
        word = word.replace(".", "")
    elif _GROUPED.fullmatch(word) and not has_decimal_commas:
        word = word.replace(",", "")
    try:
        return None if "_" in word else float(word.replace(",", "."))
    except ValueError:
        return None


def _separator(lines: list[str]) -> str | None:
    """Judged by the last lines, since the first may be a title. None stands for blanks."""
    sample = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines[-20:][len(lines) > 1 :]]
    for mark in ";\t|":
        if all(mark in line for line in sample):
            return mark
    if all(re.fullmatch(r"(?:[-+]?\d+(?:,\d+)?(?: +|$)){2,}", line) and " " in line for line in sample):
        return None  # 1,5 2,5
    return "," if any("," in line for line in sample) else None


def split_fields(text: str, separator: str | None = None) -> list[list[str]]:
    lines = [line for line in text.split("\n") if line.strip(" \t,;") and line.lstrip()[0] not in "%#`"]
    if lines and re.fullmatch(r"sep=.", lines[0]):
        separator = lines.pop(0)[-1]
    separator = separator or _separator(lines)
    if separator in (None, " "):
        return [[word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)] for line in lines]
    rows = [
        [field.strip() for field in row] for row in csv.reader(lines, delimiter=separator or ",", skipinitialspace=True)
    ]
    while rows and all(row and not row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    return rows


def parsed_rows(rows: list[list[str]]) -> list[list[float | None]]:
    fields = [field for row in rows for field in row if "," in field and field_number(field) is not None]
    has_decimal_commas = any(not _GROUPED.fullmatch(field) or field.startswith("0,") for field in fields)
    if fields and not has_decimal_commas and not any("." in field for row in rows for field in row):
        has_decimal_commas = True
    return [[field_number(field, has_decimal_commas=has_decimal_commas) for field in row] for row in rows]


def header_count(rows: list[list[float | None]]) -> int:
    """The leading rows without a number, or with more text in the place of the last row's numbers than numbers."""

    def is_header(row: list[float | None]) -> bool:
        count = sum(entry is not None and not math.isnan(entry) for entry in row)
        texts = sum(entry is None and last is not None for entry, last in zip(row, rows[-1], strict=False))
        return not count or texts > count or (texts > 0 and len(row) < len(rows[-1]))

    return next((index for index, row in enumerate(rows) if not is_header(row)), len(rows))


def number_table(rows: list[list[str]], name: str, *, is_strict: bool, filler: float = math.nan) -> Matrix:
    """Without the header rows. If strict, other text and uneven rows are errors."""
    parsed = parsed_rows(rows)
    skipped = header_count(parsed)
    if not rows:
        raise MatlabError(f"'{name}' is empty.")
    if skipped == len(rows):
        raise MatlabError(f"'{name}' holds no rows of numbers. Its first field is '{rows[0][0][:30]}'.")
    table = np.full((len(rows) - skipped, max(map(len, parsed[skipped:]), default=0)), filler)
    for index, row in enumerate(parsed[skipped:]):
        if is_strict and None in row:
            raise MatlabError(
                f"'{name}' has the text '{rows[skipped + index][row.index(None)][:30]}' in row {index + 1} of its "
                "numbers."
            )
        if is_strict and len(row) != table.shape[1] and math.isnan(filler):
            raise MatlabError(f"'{name}' has {len(row)} numbers in row {index + 1}, and {table.shape[1]} in another.")
        table[index, : len(row)] = [
            math.nan if entry is None else entry if field else filler
            for entry, field in zip(row, rows[skipped + index], strict=True)
        ]
    has_numbers = ~np.isnan(table).all(axis=0)
    for index, row in enumerate(parsed[skipped:]):
        for place in [place for place, entry in enumerate(row) if entry is None and has_numbers[place]]:
            text = rows[skipped + index][place][:30]
            print(
                f"Warning: '{name}' has the text '{text}' in row {index + 1} of its numbers. It is read as NaN.",
                file=sys.stderr,
            )
    return table
