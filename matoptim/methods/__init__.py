"""One file for each MATLAB algorithm: its settings from the options, its flags, its table and its output."""

import functools
import importlib
from collections.abc import Callable
from typing import Any

from ..options.resolve import InForce
from ..options.solvers import METHODS


@functools.cache
def _load(file: str, name: str) -> Callable[..., Any]:
    found: Callable[..., Any] = getattr(importlib.import_module(f".{file}", __name__), name)
    return found


def method_for(options: InForce, name: str) -> Callable[..., Any]:
    """What the file of the algorithm in force defines under `name`. The file is imported when first used."""
    return _load(METHODS[options.solver][options.algorithm], name)
