"""The methods of an optimization course, each with the table that a student fills in by hand.

All are called alike, ``x, fval, history = method(fun, start, tolerance=..., max_iterations=...)``.
docs/textbook.md lists them.
"""

from .constrained import (
    constrained_steepest_descent,
    exterior_penalty,
    feasible_directions,
    method_of_multipliers,
    sequential_lp,
    sqp,
)
from .convergence import convergence_order
from .descent import bfgs, conjugate_gradients, dfp, fletcher_reeves, newton, sr1, steepest_descent
from .direct_search import pattern_search, regular_simplex
from .line_searches import Line, search_line
from .run import Solution
from .univariate import bisection, equal_interval, golden_section, newton_1d, powell_quadratic, quadratic_fit, secant

__all__ = [
    "Line",
    "Solution",
    "bfgs",
    "bisection",
    "conjugate_gradients",
    "constrained_steepest_descent",
    "convergence_order",
    "dfp",
    "equal_interval",
    "exterior_penalty",
    "feasible_directions",
    "fletcher_reeves",
    "golden_section",
    "method_of_multipliers",
    "newton",
    "newton_1d",
    "pattern_search",
    "powell_quadratic",
    "quadratic_fit",
    "regular_simplex",
    "search_line",
    "secant",
    "sequential_lp",
    "sqp",
    "sr1",
    "steepest_descent",
]
