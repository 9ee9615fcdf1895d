"""Records that behave like a MATLAB struct: ordered fields, read by dot or by name, printed aligned."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, dataclass_transform

import attrs
import numpy as np

from .arrays import is_sparse

_Class = TypeVar("_Class", bound=type)
_LONGEST_PRINTED_VECTOR = 8


def format_number(value: float, spec: str) -> str:
    """format(), with MATLAB's spelling of NaN and Inf."""
    return format(value, spec).replace("nan", "NaN").replace("inf", "Inf")


def _format_short(value: float) -> str:
    """MATLAB's `format short`."""
    if abs(value) < 1e9 and value == int(value):
        return str(int(value))
    return format_number(value, ".4f" if 1e-3 <= abs(value) < 1e3 else ".4e")


def format_value(value: Any) -> str:
    if value is None:
        return "[]"
    if isinstance(value, float):
        return _format_short(value)
    if isinstance(value, str):
        first, *others = value.splitlines() or [""]
        return repr(first + ("..." if others else ""))
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.size <= _LONGEST_PRINTED_VECTOR:
        return f"[{' '.join(_format_short(float(entry)) for entry in value)}]"
    if isinstance(value, np.ndarray) or is_sparse(value):
        return f"[{'x'.join(map(str, value.shape))} {'sparse ' * is_sparse(value)}double]"
    if isinstance(value, (list, tuple)):
        return f"{{{', '.join(map(format_value, value))}}}"
    if isinstance(value, Struct):
        return "[1x1 struct]"
    if callable(value):
        return "@" + getattr(value, "__name__", type(value).__name__)
    return "[1x1 struct]" if isinstance(value, dict) else str(value)


def format_fields(fields: Mapping[str, Any], width: int = 0) -> str:
    width = max([width, *map(len, fields)])
    return "\n".join(f"    {name:>{width}}: {format_value(value)}" for name, value in fields.items())


def same_value(first: Any, second: Any) -> bool:
    """Equality that also works on arrays and sparse matrices, and holds between two NaNs."""
    if is_sparse(first) or is_sparse(second):
        both = is_sparse(first) and is_sparse(second)
        return both and first.shape == second.shape and (first != second).nnz == 0
    if isinstance(first, (np.ndarray, float)) and isinstance(second, (np.ndarray, float)):
        return np.array_equal(first, second, equal_nan=True)
    return not isinstance(first, np.ndarray) and not isinstance(second, np.ndarray) and bool(first == second)


@dataclass_transform(eq_default=False, field_specifiers=(attrs.field,))
def record(cls: _Class) -> _Class:
    """An attrs class that keeps its base's printing and equality."""
    return attrs.define(cls, repr=False, eq=False, slots=False, match_args=False)


class Struct:
    """The base of outputs and multipliers: `s.name`, `s["name"]` and `dict(s)` all work."""

    def keys(self) -> list[str]:
        return [field.name for field in attrs.fields(type(self))]  # type: ignore[arg-type]

    def values(self) -> list[Any]:
        return [getattr(self, name) for name in self]

    def items(self) -> list[tuple[str, Any]]:
        return [(name, getattr(self, name)) for name in self]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(f"{name!r} is not a field; the fields are {', '.join(self)}")
        return getattr(self, name)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Struct):
            return NotImplemented
        return self.keys() == other.keys() and all(map(same_value, self.values(), other.values()))

    def __repr__(self) -> str:
        return format_fields(dict(self))
