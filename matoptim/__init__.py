"""The solvers of MATLAB's Optimization Toolbox, for Python. Independent of MathWorks.

Each public name is imported when it is first used, so a script pays only for the solvers that it calls.
"""

import importlib.util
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

# Where to look for a name that is no solver. The cheapest to import come first.
_HOMES = (
    "notices",
    "options.builders",
    "options.container",
    "reporting.history",
    "reporting.plots.ready",
    "reporting.plots.paths",
)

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
    from .solvers.bintprog import bintprog
    from .solvers.fgoalattain import fgoalattain
    from .solvers.fminbnd import fminbnd
    from .solvers.fmincon import fmincon
    from .solvers.fminimax import fminimax
    from .solvers.fminsearch import fminsearch
    from .solvers.fminunc import fminunc
    from .solvers.fseminf import fseminf
    from .solvers.fsolve import fsolve
    from .solvers.fzero import fzero
    from .solvers.intlinprog import intlinprog
    from .solvers.linprog import linprog
    from .solvers.lsqcurvefit import lsqcurvefit
    from .solvers.lsqlin import lsqlin
    from .solvers.lsqnonlin import lsqnonlin
    from .solvers.lsqnonneg import lsqnonneg
    from .solvers.patternsearch import patternsearch
    from .solvers.quadprog import quadprog
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "textbook":
            return importlib.import_module(".textbook", __name__)
        is_solver = importlib.util.find_spec(f".solvers.{name}", __name__)
        modules = (
            importlib.import_module(f".{home}", __name__) for home in ([f"solvers.{name}"] if is_solver else _HOMES)
        )
        globals()[name] = next(getattr(module, name) for module in modules if hasattr(module, name))
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *__all__})
