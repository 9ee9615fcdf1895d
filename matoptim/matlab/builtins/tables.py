"""Tables, as far as holding and showing results."""

from collections.abc import Mapping
from typing import Any, NoReturn

import attrs

from ...structs import format_number
from ..declare import Topic, is_blank, known_pairs, whole
from ..display import body
from ..errors import MatlabError
from ..joining import cells, concatenate
from ..language import TextSubscript
from ..number_layout import FORMAT
from ..subscripts import flat
from ..values import (
    Array,
    Cell,
    Chars,
    Strings,
    Struct,
    Value,
    as_array,
    copy_of,
    field_name,
    fields_of,
    is_text,
    objects,
    shape_of,
    strings_of,
)

topic = Topic("Tables")


class Table:
    _class = "table"
    _columns: dict[str, Value]

    def __init__(self, columns: Mapping[str, Value], row_names: Value = None) -> None:
        names = Struct(
            {"VariableNames": Cell(objects(columns)), "RowNames": cells() if row_names is None else row_names}
        )
        vars(self).update(_values=[as_array(copy_of(each)) for each in columns.values()], Properties=names)
        if len({shape_of(each)[0] for each in self._values}) > 1:
            raise MatlabError("All table variables must have the same number of rows.")

    def _fields(self) -> dict[str, Value]:
        return dict(zip(flat(strings_of(self.Properties.VariableNames)), self._values, strict=True))

    def _joined(self, axis: int, parts: list[Value]) -> "Table":
        """Below a table, a row of cells may stand for one."""
        if axis:
            return Table({name: value for part in parts for name, value in part._fields().items()})
        columns = [
            p._values if isinstance(p, Table) else [_from_cells(p[:, k]) for k in range(shape_of(p)[1])] for p in parts
        ]
        names = next((part for part in parts if isinstance(part, Table)), self)._fields()
        return Table({name: concatenate(0, each) for name, *each in zip(names, *columns, strict=True)})

    def _copy(self) -> "Table":
        return Table(self._fields(), copy_of(self.Properties.RowNames))

    @property
    def _shape(self) -> tuple[int, int]:
        return shape_of(self._values[0])[0] if self._values else 0, len(self._values)

    def __getattr__(self, name: str) -> Value:
        if name[0] == "_" or field_name(name) not in self._fields():
            raise AttributeError(f"Unrecognized table variable name '{name}'.")
        return self._fields()[field_name(name)]

    def __setattr__(self, name: str, value: Value) -> None:
        if name == "Properties":
            vars(self)[name] = value
        else:
            vars(self).update(vars(Table(self._fields() | {field_name(name): value}, self.Properties.RowNames)))

    def __getitem__(self, keys: tuple[Any, Any]) -> "Table":
        rows, wanted = keys
        names = (
            [str(Chars(wanted._data + 1))]
            if isinstance(wanted, TextSubscript)
            else flat(Strings(objects(self._fields()))[wanted]._data)
        )
        row_names = None if is_blank(self.Properties.RowNames) else self.Properties.RowNames[rows]
        return Table({name: self._fields()[name][rows, :] for name in names}, row_names)

    def __setitem__(self, keys: Any, value: Value) -> NoReturn:
        raise MatlabError("Assigning to rows of a table is not supported. Assign to its variables, as in T.x(3) = 1.")

    @property
    def content(self) -> Any:
        return _TableContents(self)

    def _lines(self) -> list[str]:
        blocks = []
        if not is_blank(self.Properties.RowNames):
            names = list(flat(strings_of(self.Properties.RowNames)))
            blocks.append([text.ljust(max(map(len, names))) for text in ("", "", "", *names)])
        for name, value in self._fields().items():
            texts = _column_texts(value)
            width = max([len(name), *map(len, texts)])
            blocks.append([f"{name:^{width}}", "_" * width, "", *(f"{text:^{width}}" for text in texts)])
        return [("    " + "    ".join(row)) if row[-1] else "" for row in zip(*blocks, strict=True)]


@attrs.frozen
class _TableContents:
    table: Table

    def __getitem__(self, keys: tuple[Any, Any]) -> Value:
        return concatenate(1, self.table[keys]._values)


def _column_texts(value: Array) -> list[str]:
    if type(value) is not Array:
        return [line[4:] for line in body(value)]
    spec = ".15g" if FORMAT.is_long else ".5g"
    texts = [
        [
            str(x).lower()
            if isinstance(x, bool)
            else format_number(x, ".0f" if x.real % 1 == 0 and abs(x) < 1e5 else spec)
            for x in row
        ]
        for row in value._data.tolist()
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return ["    ".join(map(str.rjust, row, widths)) for row in texts]


@topic("table", alike=False)
def _table(*arguments: Value) -> Table:
    """The porter passes the names of the variables, unless the script does."""
    count = next(
        (
            place
            for place, each in enumerate(arguments)
            if is_text(each) and str(each).lower() in ("variablenames", "rownames", "size")
        ),
        len(arguments),
    )
    given = known_pairs(arguments[count:], "table", "variablenames rownames")
    names = (
        flat(strings_of(given["variablenames"])) if "variablenames" in given else [f"Var{n + 1}" for n in range(count)]
    )
    return Table(dict(zip(names, arguments[:count], strict=True)), given.get("rownames"))


def _from_cells(column: Cell) -> Value:
    return (
        column
        if any(isinstance(each, (str, Chars)) for each in column._data.flat)
        else concatenate(0, list(column._data.flat))
    )


topic.add(
    "array2table", lambda value, *rest: _table(*(as_array(value)[:, k] for k in range(shape_of(value)[1])), *rest)
)
topic.add(
    "cell2table", lambda value, *rest: _table(*(_from_cells(value[:, k]) for k in range(shape_of(value)[1])), *rest)
)
topic.add("table2array", lambda table: concatenate(1, table._values))
topic.add("head", lambda table, count=8: table[0 : min(whole(count), shape_of(table)[0]), :])


@topic("struct2table")
def _struct2table(value: Value) -> Table:
    if type(value) is Struct:
        return Table(fields_of(value))
    return Table({field_name(name): _from_cells(Cell(objects(getattr(value, name)).T)) for name in value._names})
