"""The solvers that take options, and the algorithms of each, the default first."""

import functools

from .kinds import Kind, choice

_FITS = {
    "trust-region-reflective": "reflective_squares",
    "levenberg-marquardt": "levenberg_marquardt",
    "interior-point": "interior_point",
}
_OTHER_QUADRATIC = {"active-set": "active_set_qp", "trust-region-reflective": "reflective_qp"}

# Each algorithm, with the file in methods/ that runs it.
METHODS: dict[str, dict[str, str]] = {
    "fminunc": {"quasi-newton": "quasi_newton", "trust-region": "trust_region"},
    "fminsearch": {},
    "fminbnd": {},
    "patternsearch": {"classic": "pattern_search"},
    "fmincon": {
        "interior-point": "interior_point",
        "sqp": "sqp",
        "active-set": "active_set",
        "trust-region-reflective": "trust_region",
    },
    "fminimax": {"active-set": "goal_attainment"},
    "fgoalattain": {"active-set": "goal_attainment"},
    "fseminf": {"active-set": "semi_infinite"},
    "linprog": {"dual-simplex-highs": "highs_linear", "interior-point": "highs_linear"},
    "intlinprog": {"highs": "highs_integer"},
    "bintprog": {},
    "quadprog": {"interior-point-convex": "interior_qp", **_OTHER_QUADRATIC},
    "fzero": {},
    "fsolve": {
        "trust-region-dogleg": "dogleg",
        "trust-region": "reflective_squares",
        "levenberg-marquardt": "levenberg_marquardt",
    },
    "lsqnonlin": _FITS,
    "lsqcurvefit": _FITS,
    "lsqlin": {"interior-point": "interior_qp", **_OTHER_QUADRATIC},
    "lsqnonneg": {},
    "ga": {},
    "gamultiobj": {},
    "particleswarm": {},
    "simulannealbnd": {},
    "MultiStart": {},
    "GlobalSearch": {},
}
ALGORITHMS = {solver: tuple(methods) for solver, methods in METHODS.items()}

# Other names for the same method.
SYNONYMS: dict[str, dict[str, str]] = {
    "fsolve": {"trust-region-reflective": "trust-region"},
    "linprog": {"dual-simplex": "dual-simplex-highs"},
}

# Methods of older releases. Asking for one runs its successor, with a warning.
SUCCESSORS: dict[str, dict[str, str]] = {
    "fmincon": {"sqp-legacy": "sqp"},
    "intlinprog": {"legacy": "highs"},
    "linprog": {
        "dual-simplex-legacy": "dual-simplex-highs",
        "simplex": "dual-simplex-highs",
        "active-set": "dual-simplex-highs",
        "interior-point-legacy": "interior-point",
    },
}


def algorithm_names(solver: str) -> tuple[str, ...]:
    """Every value that the Algorithm option may have for this solver."""
    return (*ALGORITHMS[solver], *SYNONYMS.get(solver, ()), *SUCCESSORS.get(solver, ()))


@functools.cache
def algorithm_kind(solver: str) -> Kind:
    return choice(*algorithm_names(solver))


def running_algorithm(solver: str, name: str | None) -> str:
    """The algorithm that runs when the Algorithm option is `name`; '' for a solver without a choice."""
    if not ALGORITHMS[solver]:
        return ""
    if name is None:
        return ALGORITHMS[solver][0]
    return (SYNONYMS.get(solver, {}) | SUCCESSORS.get(solver, {})).get(name, name)
