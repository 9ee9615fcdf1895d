"""The solvers of MATLAB's Optimization Toolbox, for Python. Independent of MathWorks.

Each public name is imported when it is first used, so a script pays only for the solvers that it calls.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "History",
    "OptimizationWarning",
    "Options",
    "bintprog",
    "fgoalattain",
    "fminbnd",
    "fmincon",
    "fminimax",
    "fminsearch",
    "fminunc",
    "fseminf",
    "fsolve",
    "fzero",
    "intlinprog",
    "linprog",
    "lsqcurvefit",
    "lsqlin",
    "lsqnonlin",
    "lsqnonneg",
    "optimget",
    "optimoptions",
    "optimplotconstrviolation",
    "optimplotfirstorderopt",
    "optimplotfunccount",
    "optimplotfval",
    "optimplotfvalconstr",
    "optimplotresnorm",
    "optimplotstepsize",
    "optimplotx",
    "optimset",
    "patternsearch",
    "plot_paths",
    "psoptimget",
    "psoptimset",
    "psplotbestf",
    "psplotbestx",
    "psplotfuncount",
    "psplotmeshsize",
    "quadprog",
    "resetoptions",
    "textbook",
]

_HOMES = {
    "notices": "OptimizationWarning",
    "options.builders": "optimget optimoptions optimset psoptimget psoptimset resetoptions",
    "options.container": "Options",
    "reporting.history": "History",
    "reporting.plots.paths": "plot_paths",
    "reporting.plots.ready": " ".join(name for name in __all__ if name.startswith(("optimplot", "psplot"))),
    "solvers.fminbnd": "fminbnd",
    "solvers.fmincon": "fmincon",
    "solvers.fminsearch": "fminsearch",
    "solvers.fminunc": "fminunc",
    "solvers.fseminf": "fseminf",
    "solvers.fsolve": "fsolve",
    "solvers.fzero": "fzero",
    "solvers.goals": "fgoalattain fminimax",
    "solvers.intlinprog": "bintprog intlinprog",
    "solvers.linprog": "linprog",
    "solvers.lsqlin": "lsqlin",
    "solvers.lsqnonlin": "lsqcurvefit lsqnonlin",
    "solvers.lsqnonneg": "lsqnonneg",
    "solvers.patternsearch": "patternsearch",
    "solvers.quadprog": "quadprog",
}

if TYPE_CHECKING:
    from . import textbook
    from .notices import OptimizationWarning
    from .options.builders import optimget, optimoptions, optimset, psoptimget, psoptimset, resetoptions
    from .options.container import Options
    from .reporting.history import History
    from .reporting.plots.paths import plot_paths
    from .reporting.plots.ready import (
        optimplotconstrviolation,
        optimplotfirstorderopt,
        optimplotfunccount,
        optimplotfval,
        optimplotfvalconstr,
        optimplotresnorm,
        optimplotstepsize,
        optimplotx,
        psplotbestf,
        psplotbestx,
        psplotfuncount,
        psplotmeshsize,
    )
    from .solvers.fminbnd import fminbnd
    from .solvers.fmincon import fmincon
    from .solvers.fminsearch import fminsearch
    from .solvers.fminunc import fminunc
    from .solvers.fseminf import fseminf
    from .solvers.fsolve import fsolve
    from .solvers.fzero import fzero
    from .solvers.goals import fgoalattain, fminimax
    from .solvers.intlinprog import bintprog, intlinprog
    from .solvers.linprog import linprog
    from .solvers.lsqlin import lsqlin
    from .solvers.lsqnonlin import lsqcurvefit, lsqnonlin
    from .solvers.lsqnonneg import lsqnonneg
    from .solvers.patternsearch import patternsearch
    from .solvers.quadprog import quadprog
else:

    def __getattr__(name):
        if name == "textbook":
            return importlib.import_module(".textbook", __name__)
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f".{module}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
