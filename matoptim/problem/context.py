"""Keeps a solver's floating-point error state apart from the user's.

Solvers meet Inf and NaN on purpose, so their own arithmetic runs with numpy's warnings off. The user's
functions must still warn, or raise, as the user has arranged. numpy keeps that state in a context variable,
and running a function in a saved context costs far less than entering np.errstate at each evaluation.
"""

import contextvars
import functools
from collections.abc import Callable
from typing import Any

import numpy as np


class Solve:
    """The span of one solver call, as a context manager."""

    __slots__ = ("_quiet", "_token", "caller", "cleanups", "workers")

    def __init__(self, uses_arrays: bool = True) -> None:
        self._quiet = np.errstate(all="ignore") if uses_arrays else None
        self.caller = contextvars.copy_context()
        self.cleanups: list[Callable[[], object]] = []
        self.workers: Any = None

    def __enter__(self) -> None:
        self._token = _CURRENT.set(self)
        if self._quiet:
            self._quiet.__enter__()

    def __exit__(self, *_: object) -> None:
        if self._quiet:
            self._quiet.__exit__(None, None, None)
        _CURRENT.reset(self._token)
        while self.cleanups:
            self.cleanups.pop()()
        self.workers = None


_CURRENT: contextvars.ContextVar[Solve] = contextvars.ContextVar("matoptim_solve")
current_solve = _CURRENT.get


def as_caller(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, made to run in the context of the code that called the solver."""
    return functools.partial(_CURRENT.get().caller.run, function)
