"""The solvers of MATLAB's Optimization Toolbox, for Python. Independent of MathWorks."""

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
]
