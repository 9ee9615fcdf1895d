"""The solvers of MATLAB's Optimization Toolbox, for Python. Independent of MathWorks."""

from .notices import OptimizationWarning
from .options.builders import optimget, optimoptions, optimset, psoptimget, psoptimset, resetoptions
from .options.container import Options
from .solvers.fminbnd import fminbnd
from .solvers.fminsearch import fminsearch
from .solvers.fminunc import fminunc
from .solvers.patternsearch import patternsearch

__all__ = [
    "OptimizationWarning",
    "Options",
    "fminbnd",
    "fminsearch",
    "fminunc",
    "optimget",
    "optimoptions",
    "optimset",
    "patternsearch",
    "psoptimget",
    "psoptimset",
    "resetoptions",
]
