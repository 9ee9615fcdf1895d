"""The options in force for one call: the user's over the defaults, with a warning for any left unused."""

import functools
from typing import Any

from ..notices import warn
from ..structs import same_value
from .builders import as_options, optimoptions
from .container import Options, parse_value
from .kinds import LIMIT, scaled_count
from .solvers import ALGORITHMS, SUCCESSORS, algorithm_kind, running_algorithm
from .table import BY_KEY, OPTIONS

_LIMITS = tuple(option.key for option in OPTIONS if option.kind is LIMIT)
_SUPPLYING = "SpecifyObjectiveGradient", "Jacobian", "SpecifyConstraintGradient"
_NO_OPTIONS = Options()


class InForce(dict[str, Any]):
    """Values by key in the option table. An option that the algorithm does not use reads as None."""

    __slots__ = ("algorithm", "given", "size", "solver")
    solver: str
    algorithm: str
    size: int
    given: Options

    def __missing__(self, key: str) -> None:
        if key not in BY_KEY:
            raise KeyError(key)

    def is_set(self, key: str) -> bool:
        return key in self.given._values

    def as_optimoptions(self) -> Options:
        """A new object for the user's own functions, with the defaults that the problem has settled."""
        options = optimoptions(self.solver, self.given)
        for key, value in self.items():
            if key not in options._values and value is not None and _defaults(self.solver, self.algorithm)[key] is None:
                options._store(BY_KEY[key], BY_KEY[key].name, value)
        return options

    def get_or(self, key: str, default: Any) -> Any:
        """The value, or a default that depends on the problem."""
        return default if self[key] is None else self[key]


@functools.cache
def _defaults(solver: str, algorithm: str) -> dict[str, Any]:
    return {o.key: o.default(solver, algorithm) for o in OPTIONS if o.acts_in(solver, algorithm)}


def _requested_algorithm(solver: str, values: dict[str, Any]) -> str:
    if not ALGORITHMS[solver]:
        return ""
    name = values.get("Algorithm")
    if name is None and solver == "fminunc" and values.get("LargeScale"):
        if values.get("SpecifyObjectiveGradient"):
            return "trust-region"
        warn(
            "fminunc: LargeScale='on' selects the trust-region algorithm, which needs a gradient, so "
            "quasi-newton runs instead. Set GradObj='on' and return (f, g) from fun."
        )
    if name is not None:
        parse_value(algorithm_kind(solver), "Algorithm", name, solver)
        if successor := SUCCESSORS.get(solver, {}).get(name):
            warn(f"{solver}: Algorithm {name!r} is from an older release; {successor!r} runs instead.")
    return running_algorithm(solver, name)


def _unused_names(options: InForce) -> list[str]:
    """The names that the user set in vain. Switching a thing off, or restating a default, is harmless."""
    values, spellings = options.given._values, options.given._spellings
    used = {spellings[key] for key in values if key in options}
    unused = (
        spellings[key]
        for key, value in values.items()
        if spellings[key] not in used
        and value is not False
        and not same_value(value, BY_KEY[key].default(options.solver, options.algorithm))
    )
    return list(dict.fromkeys(unused))


def resolve(solver: str, given: Any, size: int, algorithm: str | None = None) -> InForce:
    """The options of one call with `size` variables. `algorithm` overrides the user's choice."""
    given = _NO_OPTIONS if given is None else as_options(given, solver)
    values = given._values
    if algorithm is None:
        algorithm = _requested_algorithm(solver, values)
    options = InForce(_defaults(solver, algorithm))
    options.solver = solver
    options.algorithm = algorithm
    options.size = size
    options.given = given
    all_used = True
    for key, value in values.items():
        if key in options:
            options[key] = value
        else:
            all_used = False
    for key in _LIMITS:
        if key in options and type(options[key]) is str:
            options[key] = scaled_count(options[key], size)
    if not all_used and (names := _unused_names(options)):
        user = f"the {algorithm} algorithm" if len(ALGORITHMS[solver]) > 1 else "this solver"
        warn(f"{solver}: ignoring {', '.join(names)}, which {user} does not use.")
    if values.get("CheckGradients") and "CheckGradients" in options and not any(map(options.get, _SUPPLYING)):
        warn(f"{solver}: ignoring {given._spellings['CheckGradients']}, because no derivative is supplied.")
    return options


def no_options(caller: str) -> InForce:
    """For code that calls a user's function outside any solver. Every option reads as None."""
    options = InForce()
    options.solver = caller
    options.algorithm = ""
    options.size = 0
    options.given = _NO_OPTIONS
    return options
