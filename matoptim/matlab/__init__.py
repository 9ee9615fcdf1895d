"""What ported scripts import: MATLAB's array, and its built-ins under their own names.

Importing it turns numpy's floating-point warnings off, since in MATLAB 1/0 is Inf without a word.
docs/supported.md lists the built-ins.
"""

import importlib
from typing import Any

import numpy as np

from . import language
from .declare import BUILTINS, outputs, python_name
from .display import display
from .errors import MatlabError, NotPortedError, caught
from .joining import array, cells, column, spread
from .values import Array, copy_of

_TOPICS = (
    *(
        "construction",
        "elementary",
        "reductions",
        "shapes",
        "searching",
        "linear_algebra",
        "sparse",
        "polynomials",
        "geometry",
    ),
    *("calculus", "text", "classes", "containers", "tables", "session", "arguments", "solvers", "files", "data_files"),
    *("figures.figures", "figures.lines", "figures.surfaces", "figures.annotations"),
)
for _topic in _TOPICS:
    importlib.import_module(f".builtins.{_topic}", __name__)

# What the porter writes where Python has no form of the same meaning.
HELPERS: dict[str, Any] = {
    **{each.__name__: each for each in (Array, MatlabError, NotPortedError)},
    **{each.__name__: each for each in (array, caught, cells, column, display, outputs, spread)},
    **{name: getattr(language, name) for name in ("FunctionName", "Handle", "Workspace", "end", "shared")},
    **{name: getattr(language, name) for name in ("call_or_index", "columns", "count_given", "extent")},
    **{name: getattr(language, name) for name in ("matches", "not_ported", "zero_based", "gathered", "set_each")},
    "load_variables": importlib.import_module(".builtins.data_files", __name__).load_variables,
    "copy": copy_of,
    "into": language.Into,
}
_PUBLIC = {python_name(name): builtin.value for name, builtin in BUILTINS.items()} | HELPERS
globals().update(_PUBLIC)
__all__ = [*_PUBLIC]

np.seterr(all="ignore")
