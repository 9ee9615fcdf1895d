"""The solvers of MATLAB's Optimization Toolbox, for Python. Independent of MathWorks.

Each public name is imported when it is first used, so a script pays only for the solvers that it calls.
"""

import importlib.util
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "CustomStartPointSet",
    "GlobalSearch",
    "History",
    "MultiStart",
    "OptimizationWarning",
    "Options",
    "RandomStartPointSet",
    "bintprog",
    "createOptimProblem",
    "fgoalattain",
    "fminbnd",
    "fmincon",
    "fminimax",
    "fminsearch",
    "fminunc",
    "fseminf",
    "fsolve",
    "fzero",
    "ga",
    "gamultiobj",
    "gaoptimset",
    "gaplotbestf",
    "gaplotbestindiv",
    "gaplotdistance",
    "gaplotexpectation",
    "gaplotmaxconstr",
    "gaplotpareto",
    "gaplotparetodistance",
    "gaplotrange",
    "gaplotrankhist",
    "gaplotscorediversity",
    "gaplotscores",
    "gaplotselection",
    "gaplotspread",
    "gaplotstopping",
    "gsplotbestf",
    "gsplotfunccount",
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
    "particleswarm",
    "patternsearch",
    "plot_paths",
    "psoptimget",
    "psoptimset",
    "psplotbestf",
    "psplotbestx",
    "psplotfuncount",
    "psplotmeshsize",
    "pswplotbestf",
    "quadprog",
    "rand",
    "randi",
    "randn",
    "randperm",
    "resetoptions",
    "rng",
    "run",
    "saoptimset",
    "saplotbestf",
    "saplotbestx",
    "saplotf",
    "saplotstopping",
    "saplottemperature",
    "saplotx",
    "simulannealbnd",
    "textbook",
]

# Where to look for a name that is no solver. The cheapest to import come first.
_HOMES = (
    "notices",
    "options.builders",
    "options.container",
    "reporting.history",
    "random_numbers",
    "reporting.plots.ready",
    "reporting.plots.paths",
    "reporting.plots.global_ready",
    "problem.starts",
    "solvers.run",
)

if TYPE_CHECKING:
    from . import textbook
    from .notices import OptimizationWarning
    from .options.builders import (
        gaoptimset,
        optimget,
        optimoptions,
        optimset,
        psoptimget,
        psoptimset,
        resetoptions,
        saoptimset,
    )
    from .options.container import Options
    from .problem.starts import CustomStartPointSet, RandomStartPointSet, createOptimProblem
    from .random_numbers import rand, randi, randn, randperm, rng
    from .reporting.history import History
    from .reporting.plots.global_ready import (
        gaplotbestf,
        gaplotbestindiv,
        gaplotdistance,
        gaplotexpectation,
        gaplotmaxconstr,
        gaplotpareto,
        gaplotparetodistance,
        gaplotrange,
        gaplotrankhist,
        gaplotscorediversity,
        gaplotscores,
        gaplotselection,
        gaplotspread,
        gaplotstopping,
        gsplotbestf,
        gsplotfunccount,
        pswplotbestf,
        saplotbestf,
        saplotbestx,
        saplotf,
        saplotstopping,
        saplottemperature,
        saplotx,
    )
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
    from .solvers.ga import ga
    from .solvers.gamultiobj import gamultiobj
    from .solvers.intlinprog import intlinprog
    from .solvers.linprog import linprog
    from .solvers.lsqcurvefit import lsqcurvefit
    from .solvers.lsqlin import lsqlin
    from .solvers.lsqnonlin import lsqnonlin
    from .solvers.lsqnonneg import lsqnonneg
    from .solvers.particleswarm import particleswarm
    from .solvers.patternsearch import patternsearch
    from .solvers.quadprog import quadprog
    from .solvers.run import GlobalSearch, MultiStart, run
    from .solvers.simulannealbnd import simulannealbnd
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
