"""optimset, optimget, optimoptions and their relatives."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any

from ..arrays import is_empty
from ..notices import describe
from .container import Options
from .names import nearest
from .solvers import ALGORITHMS, running_algorithm
from .table import OPTIONS


def as_options(given: Any, caller: str) -> Options:
    """Options in any accepted form, as an Options object. One that came as such is not copied."""
    if isinstance(given, Options):
        return given
    options = Options(caller)
    if isinstance(given, Mapping):
        for name, value in given.items():
            if not is_empty(value):  # an empty TolFun must not clear a FunctionTolerance
                options[name] = value
    elif not is_empty(given):
        raise TypeError(
            f"{caller}: options must come from optimset or optimoptions, or be a dict; got {describe(given)}. "
            "To pass further arguments without options, put [] in their place."
        )
    return options


def _solver_name(solver: Any, caller: str) -> str:
    name = solver if isinstance(solver, str) else getattr(solver, "__name__", repr(solver))
    if name.lower() not in ALGORITHMS:
        close = nearest(name, ALGORITHMS)
        hint = f"Did you mean {close[0]}?" if close else f"The solvers are {', '.join(ALGORITHMS)}."
        raise ValueError(f"{caller}: {name!r} is not a solver. {hint}")
    return name.lower()


def _apply(options: Options, arguments: tuple[Any, ...], named: dict[str, Any]) -> Options:
    """Merge in the leading sets of options, then assign the name, value pairs."""
    caller = options._maker
    rest = list(arguments)
    while rest and not isinstance(rest[0], str) and (isinstance(rest[0], (Options, Mapping)) or is_empty(rest[0])):
        earlier = rest.pop(0)
        if isinstance(earlier, Mapping):
            named_earlier = {name: value for name, value in earlier.items() if not is_empty(value)}
            _apply(options, (), named_earlier)
        else:
            options._absorb(as_options(earlier, caller))
    if rest and callable(rest[0]):
        raise TypeError(
            f"{caller}: a solver cannot be followed by options here. Use optimoptions(solver, name, value), "
            f"or {caller}({caller}(solver), name, value)."
        )
    if len(rest) % 2:
        raise ValueError(f"{caller}: options come in name, value pairs, and {rest[-1]!r} has no partner.")
    for index in range(0, len(rest), 2):
        options[rest[index]] = rest[index + 1]
    for name, value in named.items():
        options[name] = value
    return options


def _struct(maker: str, owner: str | None, arguments: tuple[Any, ...], named: dict[str, Any]) -> Options:
    options = Options(maker, owner)
    if len(arguments) == 1 and (isinstance(arguments[0], str) or callable(arguments[0])):
        first = arguments[0]
        if callable(first) or first.lower() in ALGORITHMS:
            solver = _solver_name(first, maker)
            algorithm = running_algorithm(solver, None)
            for option in OPTIONS:
                # Without Algorithm, so that LargeScale still decides and the set can serve other solvers.
                if option.acts_in(solver, algorithm) and option.key != "Algorithm":
                    options._store(option, option.name, option.default(solver, algorithm))
            return _apply(options, (), named)
        raise ValueError(
            f"{maker}: {first!r} is not a solver, and as an option it has no value. "
            f"Write {maker}(name, value), or name one of {', '.join(ALGORITHMS)}."
        )
    return _apply(options, arguments, named)


def optimset(*arguments: Any, **named: Any) -> Options:
    """Make or change options for any solver.

    ``optimset(name, value, ...)`` and ``optimset(name=value, ...)`` set options; the rest stay empty,
    which means the solver's default. ``optimset(old, ...)`` returns a changed copy, ``optimset(old, new)``
    overwrites `old` with what `new` has set, and ``optimset("fminsearch")`` holds that solver's defaults.

    A name may be in any case, legacy or current, and cut to a unique prefix. An unknown name or a
    wrong value raises ValueError. docs/options.md lists them all.

    >>> options = optimset("tolx", 1e-8, MaxIter=50)
    >>> optimset(options, "Disp", "iter")
        Display: 'iter'
    MaxFunEvals: []
        MaxIter: 50
         TolFun: []
           TolX: 1.0000e-08
    FunValCheck: []
      OutputFcn: []
       PlotFcns: []
    """
    return _struct("optimset", None, arguments, named)


def psoptimset(*arguments: Any, **named: Any) -> Options:
    """Make or change options for patternsearch, in the call forms of `optimset`.

    >>> psoptimset("CompletePoll", "on").UseCompletePoll
    True
    """
    return _struct("psoptimset", "patternsearch", arguments, named)


def gaoptimset(*arguments: Any, **named: Any) -> Options:
    """Make or change options for ga and gamultiobj, in the call forms of `optimset`.

    >>> gaoptimset("Generations", 20).MaxGenerations
    20
    """
    return _struct("gaoptimset", "ga", arguments, named)


def saoptimset(*arguments: Any, **named: Any) -> Options:
    """Make or change options for simulannealbnd, in the call forms of `optimset`.

    >>> saoptimset("simulannealbnd").ReannealInterval
    100
    """
    return _struct("saoptimset", "simulannealbnd", arguments, named)


def _get(caller: str, options: Any, name: str, default: Any) -> Any:
    value = as_options(options, caller)[name]
    return default if value is None else value


def optimget(options: Any, name: str, default: Any = None) -> Any:
    """The value of one option, or `default` if it is not set.

    >>> optimget(optimset("TolX", 1e-8), "tolx"), optimget([], "MaxIter", 400)
    (1e-08, 400)
    """
    return _get("optimget", options, name, default)


def psoptimget(options: Any, name: str, default: Any = None) -> Any:
    """The value of one patternsearch option, or `default` if it is not set.

    >>> psoptimget(psoptimset("patternsearch"), "MeshContraction")
    0.5
    """
    return _get("psoptimget", options, name, default)


def optimoptions(solver: Any, /, *arguments: Any, **named: Any) -> Options:
    """Make or change options for one solver, given by name or as the function.

    Options that are not set read as the solver's defaults, and follow a change of Algorithm. A name
    that the solver does not have raises ValueError. ``optimoptions(old, ...)`` returns a changed copy,
    and ``optimoptions(solver, old)`` carries over those of `old`'s options that the solver has.

    >>> options = optimoptions("fmincon", Algorithm="sqp")
    >>> options.MaxIterations, optimoptions(options, "Algorithm", "interior-point").MaxIterations
    (400, 1000)
    """
    if isinstance(solver, Options):
        return _apply(copy.copy(solver), arguments, named)
    return _apply(Options("optimoptions", _solver_name(solver, "optimoptions")), arguments, named)


def resetoptions(options: Options, names: str | Iterable[str]) -> Options:
    """A copy of `options` with the named ones back at their defaults.

    >>> resetoptions(optimoptions("fminunc", MaxIterations=5), "MaxIterations").MaxIterations
    400
    """
    cleared = dict.fromkeys([names] if isinstance(names, str) else names)
    return _apply(copy.copy(as_options(options, "resetoptions")), (), cleared)
