"""The solvers that take options, and the algorithms of each, the default first."""

import functools

from .kinds import Kind, choice

ALGORITHMS: dict[str, tuple[str, ...]] = {
    "fminunc": ("quasi-newton", "trust-region"),
    "fminsearch": (),
    "fminbnd": (),
    "patternsearch": ("classic",),
    "fmincon": ("interior-point", "sqp", "active-set", "trust-region-reflective"),
    "fminimax": ("active-set",),
    "fgoalattain": ("active-set",),
    "fseminf": ("active-set",),
    "linprog": ("dual-simplex-highs", "interior-point"),
    "intlinprog": ("highs",),
    "bintprog": (),
    "quadprog": ("interior-point-convex", "active-set", "trust-region-reflective"),
    "fzero": (),
    "fsolve": ("trust-region-dogleg", "trust-region", "levenberg-marquardt"),
    "lsqnonlin": ("trust-region-reflective", "levenberg-marquardt", "interior-point"),
    "lsqcurvefit": ("trust-region-reflective", "levenberg-marquardt", "interior-point"),
    "lsqlin": ("interior-point", "active-set", "trust-region-reflective"),
    "lsqnonneg": (),
}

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
