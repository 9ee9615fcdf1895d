"""The object that optimset, optimoptions and psoptimset return."""

from collections.abc import Iterator
from typing import Any

import attrs

from ..arrays import is_empty
from ..structs import format_fields, same_value
from .kinds import Kind
from .names import HESSIAN, Name, find_name, names_for, nearest
from .option import Option
from .solvers import ALGORITHMS, algorithm_kind, algorithm_names, running_algorithm
from .table import BY_KEY, OPTIONS

_ALWAYS_LISTED = ("Display", "MaxFunEvals", "MaxIter", "TolFun", "TolX", "FunValCheck", "OutputFcn", "PlotFcns")
_HESSIAN_SUPPLIED = {"on": True, "user-supplied": True, True: True, "off": False, False: False}


def parse_value(kind: Kind, name: str, value: Any, caller: str) -> Any:
    try:
        return kind.parse(value)
    except (ValueError, TypeError):
        close = nearest(value, kind.words) if isinstance(value, str) else []
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"{caller}: {name} must be {kind.expected}; got {value!r}.{hint}") from None


@attrs.define(repr=False, eq=False, slots=False, init=False)
class Options:
    """A set of options. Read and assign them as attributes or items, under legacy or current names.

    From `optimset`, an option that is not set reads as None. From `optimoptions`, it reads as the
    solver's default. Assignment is validated, and None or [] clears an option.

    >>> from matoptim import optimset
    >>> options = optimset("TolX", 1e-8)
    >>> options.GradObj = "on"
    >>> options.StepTolerance, options.SpecifyObjectiveGradient, options.MaxIter
    (1e-08, True, None)
    """

    _maker: str  # the function that made it, for messages
    _solver: str | None  # whose names it accepts; None for everyone's
    _values: dict[str, Any]  # by key in the option table
    _spellings: dict[str, str]  # the name under which each was set

    def __init__(self, maker: str = "optimset", solver: str | None = None) -> None:
        self.__dict__.update(_maker=maker, _solver=solver, _values={}, _spellings={})

    def __setitem__(self, typed: str, value: Any) -> None:
        name = find_name(typed, self._solver, self._maker)
        if name.text == HESSIAN:
            self._set_hessian(value)
            return
        for option in name.options:
            self._store(option, name.text, value)

    def __getitem__(self, typed: str) -> Any:
        return self._read(find_name(typed, self._solver, self._maker))

    def __setattr__(self, typed: str, value: Any) -> None:
        self[typed] = value

    def __getattr__(self, typed: str) -> Any:
        if typed.startswith("_"):
            raise AttributeError(typed)
        # No prefixes here: libraries probe objects for attributes such as `fun` or `shape`.
        if name := names_for(self._solver).get(typed.lower()):
            return self._read(name)
        close = nearest(typed, dir(self))
        hint = f" Did you mean {' or '.join(close)}?" if close else ""
        raise AttributeError(f"{self._maker}: there is no option {typed!r}.{hint}")

    def __dir__(self) -> list[str]:
        return [name.text for name in names_for(self._solver).values()]

    def keys(self) -> list[str]:
        """The names of the options that are set, so that `dict(options)` works."""
        names = names_for(self._solver)
        # A name that reaches several settings goes first: a later one may have overridden part of it.
        spellings = dict.fromkeys(self._spellings.values())
        return sorted(spellings, key=lambda text: -len(names[text.lower()].options))

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __copy__(self) -> "Options":
        copy = Options(self._maker, self._solver)
        copy._values.update(self._values)
        copy._spellings.update(self._spellings)
        return copy

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Options):
            return NotImplemented
        mine, theirs = self._values, other._values
        if self._solver != other._solver or mine.keys() != theirs.keys():
            return False
        return all(same_value(mine[key], theirs[key]) for key in mine)

    def __repr__(self) -> str:
        if not self._shows_defaults or self._solver is None:
            names = [*(_ALWAYS_LISTED if self._solver is None else ()), *sorted(self._legacy_names())]
            return format_fields({name: self[name] for name in names}) or "    No options set."
        solver = self._solver
        algorithm = self._algorithm()
        chosen = {BY_KEY[key].name for key in self._values}
        defaults = {o.name for o in OPTIONS if o.acts_in(solver, algorithm) and not o.hidden} - chosen
        width = max(map(len, chosen | defaults))
        lines = [f"{solver} options:", ""]
        if others := [repr(name) for name in ALGORITHMS[solver] if name != algorithm]:
            lines += [f"Algorithm: {algorithm!r} (also available: {', '.join(others)})", ""]
        for title, group in (("Set properties:", chosen), ("Default properties:", defaults)):
            fields = format_fields({name: self[name] for name in sorted(group)}, width)
            lines += [title, fields or "    No options set.", ""]
        return "\n".join(lines[:-1])

    @property
    def _shows_defaults(self) -> bool:
        return self._maker in ("optimoptions", "MultiStart", "GlobalSearch")

    def _legacy_names(self) -> Iterator[str]:
        for key in self._values:
            option = BY_KEY[key]
            yield option.legacy[0] if option.legacy and key != "OutputFcn" else option.name

    def _algorithm(self) -> str:
        return running_algorithm(self._solver, self._values.get("Algorithm")) if self._solver else ""

    def _store(self, option: Option, spelling: str, value: Any) -> None:
        if is_empty(value):
            self._values.pop(option.key, None)
            self._spellings.pop(option.key, None)
            return
        kind = option.kind
        if option.key == "Algorithm" and self._solver:
            kind = algorithm_kind(self._solver)
        self._values[option.key] = parse_value(kind, spelling, value, self._maker)
        self._spellings[option.key] = spelling

    def _set_hessian(self, value: Any) -> None:
        word = value.strip().lower() if isinstance(value, str) else value
        supplied = _HESSIAN_SUPPLIED.get(word) if isinstance(word, (str, bool)) else None
        if supplied is None and not is_empty(value):
            self._store(BY_KEY["HessianApproximation"], HESSIAN, value)
        elif not supplied:
            self._store(BY_KEY["HessianFcn"], HESSIAN, None)
        elif "HessianFcn" not in self._values:
            self._store(BY_KEY["HessianFcn"], HESSIAN, "objective")

    def _read(self, name: Name) -> Any:
        if name.text == HESSIAN and "HessianFcn" in self._values:
            return "on" if self._values["HessianFcn"] == "objective" else "user-supplied"
        held = [option for option in name.options if option.key in self._values]
        if held:
            option = next((o for o in held if self._spellings[o.key] == name.text), held[0])
            value = self._values[option.key]
        elif self._shows_defaults and self._solver:
            option = name.options[0]
            value = option.default(self._solver, self._algorithm())
        else:
            return None
        as_legacy = name.is_legacy or (name.text in option.legacy and not self._shows_defaults)
        if as_legacy and isinstance(value, (bool, str)):
            return option.kind.legacy_form.get(value, value)
        return value

    def _absorb(self, other: "Options") -> None:
        """Take over the options that `other` has set, as far as this object's solver has them."""
        for key, value in other._values.items():
            option = BY_KEY[key]
            if self._solver is not None:
                foreign = key == "Algorithm" and value not in algorithm_names(self._solver)
                if foreign or not option.belongs_to(self._solver):
                    continue
            self._values[key] = value
            self._spellings[key] = other._spellings[key]
