"""Running a port in memory."""

import importlib.abc
import importlib.machinery
import re
import sys
import traceback
import types
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..matlab.builtins.figures.canvas import WINDOWS
from ..matlab.errors import NotPortedError
from .project import Port, Ported, deep_recursion
from .tree import Place


class _PortedModules(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, modules: list[Ported]) -> None:
        self.by_name = {module.name: module for module in modules}

    def find_spec(self, name: str, path: object = None, target: object = None) -> importlib.machinery.ModuleSpec | None:
        return importlib.machinery.ModuleSpec(name, self) if name in self.by_name else None

    def exec_module(self, module: types.ModuleType) -> None:
        self.execute(self.by_name[module.__name__], vars(module))

    @staticmethod
    def execute(ported: Ported, names: dict[str, Any]) -> None:
        with deep_recursion(), warnings.catch_warnings(action="ignore"):
            code = compile(ported.text, f"<{ported.name}>", "exec")
        exec(code, names)

    def places(self, error: BaseException) -> list[Place]:
        """The .m lines on the way to an error, innermost first."""
        found: list[Place] = []
        for frame, number in traceback.walk_tb(error.__traceback__):
            ported = self.by_name.get(frame.f_code.co_filename[1:-1])
            if ported and (place := ported.lines[number - 1].place) and place not in found[-1:]:
                found.append(place)
        return found[::-1]


def _cause(error: BaseException) -> str:
    if isinstance(error, NameError):
        name = re.search("'(.*?)'", str(error))
        return f"the variable {name[0] if name else ''} is used before it has a value."
    if isinstance(error, TypeError) and "positional argument" in str(error):
        return (
            "Not enough" if "missing" in str(error) else "Too many"
        ) + f" input arguments, or a call form that is not supported ({error})."
    return str(error) or type(error).__name__


def run(ported: Port, figures: Path | None = None) -> tuple[dict[str, Any], str]:
    """The script's variables, and the report of the error that ended it, if any."""
    modules = _PortedModules(ported.modules)
    entry = ported.modules[0]
    names: dict[str, Any] = {"__name__": "__main__"}
    arguments, report = sys.argv, ""
    hidden = {name: sys.modules.pop(name, None) for name in modules.by_name}
    sys.meta_path.insert(0, modules)
    sys.argv = [str(entry.source)]
    WINDOWS.folder, WINDOWS.saved = figures, 0
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print(f"Warning: {message}", file=sys.stderr)
            modules.execute(entry, names)
    except SystemExit:
        pass
    except (Exception, NotPortedError) as error:
        places = modules.places(error) or [Place(str(entry.source), 1)]
        lines = [
            f"{places[0].file}:{places[0].line}: error: {_cause(error)}",
            f"    {places[0].text.partition(chr(10))[0]}",
        ]
        report = "\n".join(lines + [f"  called from {place.file}:{place.line}" for place in places[1:8]])
    finally:
        sys.argv = arguments
        sys.meta_path.remove(modules)
        for name, module in hidden.items():
            sys.modules.pop(name, None)
            sys.modules.update({name: module} if module else {})
    return names, report
