"""Warnings, and the wording that error messages share."""

import importlib
import os
import sys
import warnings
from types import ModuleType

from .arrays import is_sparse


class OptimizationWarning(UserWarning):
    """The category of every warning that matoptim gives."""


def warn(message: str) -> None:
    """Warn, at the line of the user's code that called the package."""
    package = os.path.dirname(__file__) + os.sep
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, OptimizationWarning, stacklevel=level)


def describe(value: object) -> str:
    """A few words on what the user gave, to finish the sentence 'it is ...'."""
    shape = getattr(value, "shape", ())
    if shape:
        return f"{'a sparse matrix' if is_sparse(value) else 'an array'} of shape {shape}"
    if isinstance(value, (list, tuple)):
        return f"a {type(value).__name__} of {len(value)} value{'' if len(value) == 1 else 's'}"
    if value is None or isinstance(value, str):
        return repr(value)
    name = "float" if isinstance(value, float) else type(value).__name__
    return f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}, which comes with the extra '{extra}' "
            f'(matoptim[{extra}]). In the matoptim checkout, run: pip install ".[{extra}]"'
        ) from error
