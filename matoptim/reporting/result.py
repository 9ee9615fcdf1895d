"""What a solver returns: MATLAB's outputs in order, to unpack, index or read by name."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Generic, NoReturn, Self, TypeVar, TypeVarTuple

import attrs
import numpy as np

from ..problem.context import Solve
from ..structs import format_fields, same_value

_Value = TypeVar("_Value")
_Unpacked = TypeVarTuple("_Unpacked")


class Deferred(Generic[_Value]):
    """An output that costs evaluations, and is computed when it is first read."""

    def __init__(self, compute: Callable[[], _Value] | None) -> None:
        self._compute = compute
        self._value: list[_Value] = []

    @classmethod
    def known(cls, value: _Value) -> Self:
        deferred = cls(None)
        deferred._value.append(value)
        return deferred

    def get(self) -> _Value:
        if not self._value:
            if self._compute is None:
                raise AttributeError(
                    "This output was not computed before the result was pickled. "
                    "Read it first, or ask for it with nargout."
                )
            with Solve():
                self._value.append(self._compute())
            self._compute = None
        return self._value[0]

    def peek(self) -> Any:
        """The value if it is known, without computing it."""
        return self._value[0] if self._value else self

    def __str__(self) -> str:
        return "[computed when read]"

    def __getstate__(self) -> dict[str, Any]:
        # The user's function is often a lambda, which does not pickle.
        return {"_compute": None, "_value": self._value}

    def __deepcopy__(self, memo: object) -> Self:
        return self


if TYPE_CHECKING:
    # To a type checker a result is a tuple, so that each unpacked name gets its own type.
    class _Sequence(tuple[*_Unpacked]): ...

else:

    class _Sequence(Generic[*_Unpacked]):
        def __len__(self):
            return self._nargout or self.names().index("output") + 1

        def __iter__(self) -> Iterator[Any]:
            return (getattr(self, name) for name in self.names()[: len(self)])

        def __getitem__(self, index):
            if isinstance(index, str):
                return getattr(self, "lambda_" if index == "lambda" else index)
            return tuple(self)[index]


_NAMES: dict[type, tuple[str, ...]] = {}


class Result(_Sequence[*_Unpacked]):
    """The base of every result. It unpacks through `output`, or as far as nargout says."""

    _nargout = 0

    @classmethod
    def names(cls) -> tuple[str, ...]:
        """All outputs, in MATLAB's order."""
        if cls not in _NAMES:
            _NAMES[cls] = tuple(field.name.lstrip("_") for field in attrs.fields(cls))  # type: ignore[arg-type]
        return _NAMES[cls]

    def _known(self) -> dict[str, Any]:
        stored = {name: vars(self).get(name, vars(self).get(f"_{name}")) for name in self.names()}
        return {name: v.peek() if isinstance(v, Deferred) else v for name, v in stored.items()}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Result, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(map(same_value, self, other))

    def __repr__(self) -> str:
        return format_fields(self._known())

    def __format__(self, spec: str) -> str:
        return self._refuse("take a number format") if spec else str(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        try:
            return np.array([getattr(self, name) for name in self.names()[: len(self)]], dtype=dtype)
        except (ValueError, TypeError, KeyError):
            return self._refuse("become an array of numbers")

    def _refuse(self, what: str) -> NoReturn:
        raise TypeError(
            f"This is a solver's whole result ({', '.join(self.names()[: len(self)])}), which cannot {what}. "
            "For x alone, as in MATLAB's x = solver(...), call the solver with nargout=1, or use result.x."
        ) from None


def _refusing(what: str) -> Callable[..., NoReturn]:
    return lambda result, *_: Result._refuse(result, what)


# Leaving out nargout=1 is the commonest slip, and Python's own errors for it do not name the cure.
_OPERATORS = "add", "sub", "mul", "matmul", "truediv", "floordiv", "mod", "pow"
for _what, _names in (
    ("take part in arithmetic", (*_OPERATORS, *(f"r{name}" for name in _OPERATORS), "neg", "pos", "abs", "round")),
    ("be compared with a number", ("lt", "le", "gt", "ge")),
    ("become a number", ("float", "int", "complex")),
):
    for _name in _names:
        setattr(Result, f"__{_name}__", _refusing(_what))
