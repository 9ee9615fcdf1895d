"""The calling rules that all solvers share: the problem structure, nargout, and quiet arithmetic."""

import functools
import inspect
import numbers
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, Protocol, TypeVar, cast, overload

from .arrays import is_empty
from .notices import describe, warn
from .options.container import Options
from .problem.context import Solve
from .reporting.result import Result

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound=Result[*tuple[Any, ...]], covariant=True)

# The fields of a problem structure whose names are not those of the arguments.
_FIELD_NAMES = {"fun": ("objective", "fun", "fitnessfcn"), "A": ("Aineq", "A"), "b": ("bineq", "b")}

_RANDOM_SOLVERS = "ga", "gamultiobj", "particleswarm", "simulannealbnd"


class Solver(Protocol[_Arguments, _Result]):
    __name__: str

    @overload
    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result: ...
    @overload
    def __call__(self, problem: object) -> _Result: ...
    @overload
    def __call__(self, *args: Any, nargout: int, **kwargs: Any) -> Any: ...


def _read_problem(problem: Any, name: str, signature: inspect.Signature, first: str) -> dict[str, Any]:
    """The arguments that a problem structure, a dict or any object with attributes, holds."""

    def field(key: str) -> Any:
        return problem.get(key) if isinstance(problem, Mapping) else getattr(problem, key, None)

    if (meant := field("solver")) is not None and getattr(meant, "__name__", meant) != name:
        raise ValueError(f"{name}: the problem's solver field is {meant!r}. Call that solver, or change the field.")
    arguments = {}
    known = {"solver"}
    for key, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_POSITIONAL:
            continue
        names = _FIELD_NAMES.get(key, (key,))
        known.update(names)
        arguments[key] = next((value for value in map(field, names) if value is not None), None)
        if arguments[key] is None and parameter.default is parameter.empty:
            if key == first and not isinstance(problem, Mapping):
                required = [p.name for p in signature.parameters.values() if p.default is p.empty]
                raise TypeError(
                    f"{name}: give {', '.join(n for n in required if n != 'args')}, or one problem structure "
                    f"with those fields; got only {describe(problem)}."
                )
            raise ValueError(f"{name}: the problem structure has no field {names[0]!r}, which is required.")
    if isinstance(problem, Mapping) and (unknown := [k for k in problem if k not in known | {"rngstate", "x0"}]):
        raise ValueError(
            f"{name}: the problem structure has the unknown field {unknown[0]!r}. "
            f"Its fields are {', '.join(_FIELD_NAMES.get(key, (key,))[0] for key in arguments)} and solver."
        )
    if name in _RANDOM_SOLVERS and not is_empty(field("rngstate")):
        from .random_numbers import rng

        rng(field("rngstate"))
    return arguments


def solver(
    result_type: type[Result[*tuple[Any, ...]]], *, uses_arrays: bool = True
) -> Callable[[Callable[_Arguments, _Result]], Solver[_Arguments, _Result]]:
    """Make a function public as a solver, whose outputs are the fields of `result_type`.

    One that computes on floats alone can spare the time that silencing numpy takes.
    """

    def decorate(function: Callable[_Arguments, _Result]) -> Solver[_Arguments, _Result]:
        name = function.__name__
        signature = inspect.signature(function)
        first, second, *_ = signature.parameters.values()

        def is_problem(value: Any) -> bool:
            if second.default is second.empty or isinstance(value, Mapping):
                return True
            return hasattr(value, first.name) and not hasattr(value, "shape")

        @functools.wraps(function)
        def call(*args: Any, nargout: Any = None, **kwargs: Any) -> Any:
            if nargout is not None:
                outputs = result_type.names()
                if not isinstance(nargout, numbers.Integral) or not 0 <= int(nargout) <= len(outputs):
                    raise ValueError(
                        f"{name}: nargout must be a whole number from 0 to {len(outputs)}, for the outputs "
                        f"{', '.join(outputs)}; got {nargout!r}."
                    )
            if not args and kwargs.keys() == {"problem"}:
                kwargs = _read_problem(kwargs["problem"], name, signature, first.name)
            elif len(args) == 1 and not kwargs and is_problem(*args):
                kwargs = _read_problem(next(iter(args)), name, signature, first.name)
                args = ()
            with Solve(uses_arrays):
                result = function(*args, **kwargs)
                if nargout is None:
                    return result
                result._nargout = nargout
                values = tuple(result)  # computes the deferred outputs that were asked for
            return None if nargout == 0 else values[0] if nargout == 1 else result

        nargout = inspect.Parameter("nargout", inspect.Parameter.KEYWORD_ONLY, default=None)
        vars(call)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), nargout])
        return cast(Solver[_Arguments, _Result], call)

    return decorate


def options_last(before: Any, options: Any) -> tuple[Any, Any]:
    """The last two arguments. Some releases lack the first of them, so the options may come in its place."""
    return (None, before) if options is None and isinstance(before, (Options, Mapping)) else (before, options)


def start_and_options(name: str, x0: Any, options: Any) -> Any:
    """The options, which releases have taken both before and after a start that HiGHS cannot use."""
    x0, options = options_last(x0, options)
    if not is_empty(x0):
        warn(f"{name}: ignoring x0, because HiGHS takes no starting point here.")
    return options
