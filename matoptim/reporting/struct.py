"""The record that output functions get."""

from typing import Any

from ..structs import Struct


class OptimValues(Struct):
    """What an output or plot function is told about an iteration. The fields depend on the algorithm."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def keys(self) -> list[str]:
        return list(vars(self))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"optimValues has no field {name!r} here; it has {', '.join(vars(self))}")
