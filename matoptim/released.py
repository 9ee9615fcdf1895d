"""Keeps released pickles loadable. They name each class by the private module that it then lived in."""

import importlib
import sys
import types
from collections.abc import Callable

# The last part of the module that a pickle names, and where each of its classes is now.
_MOVED = {
    "fminunc": {"QuasiNewtonOutput": "methods.quasi_newton"},
    "fmincon": {"InteriorPointOutput": "methods.interior_point", "SQPOutput": "methods.sqp"},
    "fsolve": {
        "DoglegOutput": "methods.dogleg",
        "FsolveTrustRegionOutput": "methods.reflective_squares",
        "FsolveDampedOutput": "methods.levenberg_marquardt",
    },
    "lsqnonlin": {"FitOutput": "methods.common.squares", "DampedFitOutput": "methods.levenberg_marquardt"},
    "linprog": {"LinprogOutput": "methods.highs_linear"},
    "intlinprog": {"BintprogOutput": "methods.highs_integer"},
    "lsqnonneg": {"LsqnonnegOutput": "methods.lawson_hanson"},
    "goals": {"FminimaxResult": "solvers.fminimax", "FgoalattainResult": "solvers.fgoalattain"},
    "quadratic": {"QuadraticOutput": "methods.common.quadratic"},
    "outputs": {"TrustRegionOutput": "methods.trust_region", "ActiveSetOutput": "methods.active_set"},
}
_GONE = "matoptim.solvers.goals", "matoptim.solvers.quadratic"


def moved_names(module: str) -> Callable[[str], object]:
    """The `__getattr__` for a module whose classes have moved."""
    homes = _MOVED[module.rpartition(".")[2]]

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"matoptim.{homes[name]}"), name)

    return find


def restore_gone_modules() -> None:
    for name in _GONE:
        sys.modules[name] = types.ModuleType(name)
        vars(sys.modules[name])["__getattr__"] = moved_names(name)
