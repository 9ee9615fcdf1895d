"""From what the user typed to rows of the option table: any case, any unique prefix, old or new name."""

import functools
from collections.abc import Iterable

import attrs

from .global_table import GLOBAL_OPTIONS
from .option import Option
from .table import BY_KEY, OPTIONS

# The one legacy name whose value decides which setting it reaches.
HESSIAN = "Hessian"


@attrs.frozen
class Name:
    """One spelling, and the settings that it reaches: TolFun reaches two."""

    text: str
    options: tuple[Option, ...]

    @property
    def is_legacy(self) -> bool:
        first = self.options[0]
        return self.text != first.name or first.hidden


@functools.cache
def names_for(solver: str | None) -> dict[str, Name]:
    """The names that a solver accepts, by their lower case; with None, those of every solver."""
    reached: dict[str, list[Option]] = {}
    for option in OPTIONS:
        if solver is None or option.belongs_to(solver):
            for text in dict.fromkeys((option.name, *option.legacy)):
                reached.setdefault(text, []).append(option)
    if "HessianFcn" in reached:
        reached[HESSIAN] = [BY_KEY["HessianFcn"], BY_KEY["HessianApproximation"]]
    return {text.lower(): Name(text, tuple(options)) for text, options in reached.items()}


def nearest(typed: str, candidates: Iterable[str]) -> list[str]:
    """The candidates that look most like a mistyped word."""
    import difflib

    spelling = {candidate.lower(): candidate for candidate in candidates}
    return [spelling[match] for match in difflib.get_close_matches(typed.lower(), spelling, n=3, cutoff=0.55)]


def _single(matches: list[Name]) -> Name | None:
    """The match, if all of them are one setting or begin with the shortest (TolCon, TolConSQP)."""
    if not matches:
        return None
    first = min(matches, key=lambda name: len(name.text))
    same = all(name.options == first.options or name.text.startswith(first.text) for name in matches)
    return first if same else None


def find_name(typed: object, solver: str | None, caller: str) -> Name:
    if not isinstance(typed, str):
        raise TypeError(f"{caller}: an option's name must be a string, such as 'TolX'; got {typed!r}.")
    return _find_name(typed, solver, caller)


@functools.lru_cache(maxsize=1024)
def _find_name(typed: str, solver: str | None, caller: str) -> Name:
    names = names_for(solver)
    prefix = typed.strip().lower()
    if prefix in names:
        return names[prefix]
    matches = [name for lower, name in names.items() if prefix and lower.startswith(prefix)]
    # A prefix that is unique among the options with an effect should not trip over the others.
    # Nor over those of the global solvers, which optimset takes too.
    local = [name for name in matches if name.options[0] not in GLOBAL_OPTIONS]
    acting = [name for name in local if name.options[0].defaults]
    if name := (solver is None and (_single(local) or _single(acting))) or _single(matches) or _single(acting):
        return name
    if matches:
        listed = ", ".join(sorted(name.text for name in matches))
        raise ValueError(f"{caller}: the option name {typed!r} is ambiguous. It could be {listed}.")
    close = nearest(typed, (name.text for name in names.values()))
    hint = f"Did you mean {' or '.join(close)}?" if close else "See docs/options.md for the names."
    raise ValueError(f"{caller}: {typed!r} is not an option{f' of {solver}' if solver else ''}. {hint}")
