"""Reading and writing data: .mat files, delimited text and spreadsheets."""

import csv
import io
import itertools
import math
import numbers
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import is_sparse
from ...notices import import_extra
from ...structs import format_number
from ..declare import Gives, Topic, doubles, known_pairs, known_words, outputs, whole
from ..decoding import decoded
from ..delimited import header_count, number_table, parsed_rows, split_fields
from ..errors import MatlabError
from ..formatting import unescaped
from ..joining import cells
from ..subscripts import flat
from ..values import (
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
    objects,
    shape_of,
    strings_of,
    text_of,
    wrap,
)
from .files import file_bytes, found_file, write_whole
from .tables import Table
from .text import char_rows

topic = Topic("Data files")


def _from_mat(stored: Any) -> Value:
    if is_sparse(stored):
        return Sparse(stored)
    if type(stored).__name__ in ("MatlabOpaque", "MatlabFunction", "MatlabObject"):
        raise MatlabError("The .mat file holds an object, such as a table or a string, which only MATLAB can read.")
    if stored.dtype.names is not None:
        structs = [Struct({name: _from_mat(each[name]) for name in stored.dtype.names}) for each in flat(stored)]
        return structs[0] if len(structs) == 1 else Structs(objects(structs, stored.shape))
    if stored.dtype == object:
        return Cell(objects(map(_from_mat, flat(stored)), stored.shape))
    if stored.dtype.kind == "U":
        return char_rows(stored.tolist() or [""])
    data = stored.astype(stored.dtype.newbyteorder("="))
    return Array(data) if data.dtype == np.intp else wrap(data)


def _to_mat(value: Value, name: str) -> Any:
    if isinstance(value, (str, Chars)) or is_text(value):
        return np.array(flat(strings_of(value)).tolist())
    if type(value) is Struct:
        return {field: _to_mat(each, name) for field, each in fields_of(value).items()}
    if type(value) is Structs:
        records = np.empty(shape_of(value), dtype=[(field_name(field), object) for field in value._names])
        for index, each in np.ndenumerate(value._data):
            records[index] = tuple(_to_mat(each, name).values())
        return records
    if isinstance(value, (Cell, Strings)):
        return objects((_to_mat(each, name) for each in flat(value._data)), shape_of(value))
    if type(value) is Sparse:
        return value._matrix
    if not isinstance(value, (Array, numbers.Number, np.generic)) or as_array(value)._data.dtype == object:
        print(f"Warning: save: a {class_of(value)} in '{name}' cannot be stored, and is saved as [].", file=sys.stderr)
        return np.zeros((0, 0))
    return numbers_in(value)


def stored_variables(path: Path, names: Sequence[str] = ()) -> dict[str, Value]:
    """Those of a .mat file, or the one matrix of a text file under the file's name."""
    raw = file_bytes(path)
    if path.suffix.lower() != ".mat" and not raw.startswith(b"MATLAB"):
        name = re.sub(r"^(?![A-Za-z])", "X", re.sub(r"\W", "_", path.stem, flags=re.ASCII))
        return {name: wrap(number_table(split_fields(decoded(raw)), path.name, is_strict=True))}
    import scipy.io

    if raw.startswith(b"MATLAB 7.3"):
        raise MatlabError(f"'{path.name}' is in the HDF5 format of version 7.3. Save it again with save(..., '-v7').")
    try:
        with warnings.catch_warnings(action="ignore"):
            # SciPy drops the imaginary parts when it restores MATLAB's classes.
            stored = scipy.io.loadmat(io.BytesIO(raw), variable_names=names or None, mat_dtype=True)
            as_written = scipy.io.loadmat(io.BytesIO(raw), variable_names=names or None)
    except Exception as error:  # SciPy raises many kinds for a damaged file
        raise MatlabError(f"'{path.name}' is not a readable .mat file ({error}).") from None
    return {n: _from_mat(_with_imaginary_parts(v, as_written[n])) for n, v in stored.items() if not n.startswith("__")}


def _with_imaginary_parts(restored: Any, written: Any) -> Any:
    if written.dtype.kind == "c":
        return written
    for part, other in (
        [(restored[n], written[n]) for n in written.dtype.names] if written.dtype.names else [(restored, written)]
    ):
        for index in np.ndindex(part.shape) if part.dtype == object else ():
            part[index] = part[index] if part[index] is None else _with_imaginary_parts(part[index], other[index])
    return restored


@topic("load")
def _load(name: Value, *wanted: Value) -> Value:
    path = found_file(text_of(name), ".mat")
    variables = stored_variables(path, [text_of(each) for each in wanted if text_of(each)[:1] != "-"])
    return Struct(variables) if path.suffix.lower() == ".mat" else next(iter(variables.values()))


def load_variables(name: Value, *wanted: str) -> Value:
    """load as a statement: the named variables, as a tuple if there are several."""
    variables = stored_variables(found_file(text_of(name), ".mat"), wanted)
    for missing in set(wanted) - variables.keys():
        raise MatlabError(f"The file '{name}' has no variable '{missing}'.")
    return outputs(len(wanted), *map(variables.get, wanted))


@topic("save", Gives.NOTHING)
def _save(name: Value, variables: Struct, *flags: Value) -> None:
    """The porter gathers the variables into a struct."""
    import scipy.io

    words = known_words(flags, "save", "-ascii -double -tabs -append -mat -v6 -v7 -v7.3 -nocompression")
    path = Path(text_of(name))
    if "-ascii" in words:
        spec, gap = "24.16e" if "-double" in words else "16.7e", "\t" * ("-tabs" in words)
        lines = [
            gap.join(format_number(x, spec) for x in row) + "\n" for v in vars(variables).values() for row in doubles(v)
        ]
        write_whole(path, (file_bytes(path) if "-append" in words and path.exists() else b"") + "".join(lines).encode())
        return
    path = path if path.suffix else path.with_suffix(".mat")
    values = (stored_variables(path) if "-append" in words else {}) | fields_of(variables)
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, {key: _to_mat(value, key) for key, value in values.items()}, long_field_names=True)
    write_whole(path, buffer.getvalue())


def _sheet_rows(path: Path, sheet: Value, area: Value) -> list[list[str]]:
    if path.suffix.lower() == ".xls":
        raise MatlabError(f"'{path.name}' is in Excel's old format. Save it as .xlsx or .csv.")
    openpyxl = import_extra("openpyxl", "excel", "Reading a spreadsheet")
    try:
        book = openpyxl.load_workbook(io.BytesIO(file_bytes(path)), data_only=True)
        page = book[text_of(sheet)] if is_text(sheet) else book.worksheets[whole(sheet) - 1]
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise MatlabError(f"'{path.name}' has no readable sheet {sheet} ({error}).") from None
    limits = (None,) * 4 if area is None else openpyxl.utils.range_boundaries(text_of(area))
    limits = (*limits[:2], None, None) if area is not None and ":" not in text_of(area) else limits
    cells = page.iter_rows(min_col=limits[0], min_row=limits[1], max_col=limits[2], max_row=limits[3], values_only=True)
    return [["" if cell is None else str(cell) for cell in row] for row in cells if any(c is not None for c in row)]


def _rows(caller: str, name: Value, rest: Sequence[Value], more_options: str = "") -> list[list[str]]:
    given = known_pairs(rest, caller, "delimiter numheaderlines headerlines sheet range filetype " + more_options)
    path = found_file(text_of(name), ".csv", ".txt", ".dat", ".xlsx")
    skipped = whole(given.get("numheaderlines", given.get("headerlines", 0)))
    if path.suffix.lower().startswith(".xls"):
        return _sheet_rows(path, given.get("sheet", 1), given.get("range"))[skipped:]
    if "range" in given:
        raise MatlabError(f"{caller}: Range is supported for spreadsheets only. Index the result instead.")
    separator = unescaped(text_of(given.get("delimiter", "")))
    separator = {"tab": "\t", "comma": ",", "semi": ";", "space": " "}.get(separator, separator)
    return split_fields(decoded(file_bytes(path)).split("\n", skipped)[-1], separator or None)


@topic("readmatrix", Gives.ARRAY)
def _readmatrix(name: Value, *rest: Value) -> Array:
    return Array(number_table(_rows("readmatrix", name, rest, "decimalseparator"), text_of(name), is_strict=False))


@topic("dlmread", Gives.ARRAY)
def _dlmread(name: Value, _: Value = "", row: Value = 0, column: Value = 0) -> Array:
    """The separator is recognized, so that a file saved with another one reads the same."""
    rows = [fields[whole(column) :] for fields in _rows("dlmread", name, ("numheaderlines", row))]
    return Array(number_table(rows, text_of(name), is_strict=True, filler=0.0))


@topic("xlsread")
def _xlsread(name: Value, sheet: Value = 1, area: Value = None) -> tuple[Value, ...]:
    sheet, area = (1, sheet) if is_text(sheet) and ":" in str(sheet) else (sheet, area)
    rows = _rows("xlsread", name, ("sheet", sheet, *(() if area is None else ("range", area))))
    table = number_table(rows, text_of(name), is_strict=False)
    used = np.flatnonzero(~np.isnan(table).all(axis=0))
    width = max(map(len, rows), default=0)
    padded = [row + [""] * (width - len(row)) for row in rows]
    raw = [
        [field if entry is None else entry for field, entry in zip(*pair, strict=True)]
        for pair in zip(padded, parsed_rows(padded), strict=True)
    ]
    texts = [[entry if isinstance(entry, str) else "" for entry in row] for row in raw]
    return wrap(table[:, used[0] : used[-1] + 1] if used.size else table), cells(*texts), cells(*raw)


@topic("readtable")
def _readtable(name: Value, *rest: Value) -> Value:
    rows = _rows("readtable", name, rest, "variablenamingrule preservevariablenames")
    parsed = parsed_rows(rows)
    skipped = header_count(parsed) % max(len(rows), 1)
    columns = {}
    for place, entries in enumerate(itertools.zip_longest(*parsed[skipped:], fillvalue=math.nan)):
        title = rows[skipped - 1][place] if skipped and place < len(rows[skipped - 1]) else f"Var{place + 1}"
        title = re.sub(r"\W", "_", re.sub(r" +(\w)", lambda match: match[1].upper(), title))
        texts = ("".join(row[place : place + 1]) for row in rows[skipped:])
        columns[title] = Cell(objects(texts).T) if None in entries else Array(np.array(entries)[:, None])
    return Table(columns)


def _write_rows(name: Value, rows: Iterable[Iterable[Any]], separator: Value, spec: str) -> None:
    if Path(text_of(name)).suffix.lower().startswith(".xls"):
        raise MatlabError(f"Writing the spreadsheet '{name}' is not supported. Give it the ending .csv.")
    buffer = io.StringIO()
    mark = unescaped(text_of(separator))
    writer = csv.writer(buffer, delimiter={"tab": "\t", "space": " "}.get(mark, mark), lineterminator="\n")
    writer.writerows([str(x) if is_text(x) else format_number(float(x), spec) for x in row] for row in rows)
    write_whole(Path(text_of(name)), buffer.getvalue().encode())


@topic("writematrix writetable", Gives.NOTHING)
def _writematrix(value: Value, name: Value, *rest: Value) -> None:
    separator = known_pairs(rest, "writematrix", "delimiter").get("delimiter", ",")
    if isinstance(value, Table):
        rows = [list(value._fields()), *np.hstack([each._data.astype(object) for each in value._values])]
        _write_rows(name, rows, separator, ".15g")
    else:
        _write_rows(name, doubles(value), separator, ".15g")


topic.add("csvread", lambda name, *start: _dlmread(name, ",", *start), Gives.ARRAY)
topic.add("importdata", _load)
topic.add(
    "csvwrite dlmwrite",
    lambda name, value, separator=",": _write_rows(name, doubles(value), separator, ".5g"),
    Gives.NOTHING,
)
