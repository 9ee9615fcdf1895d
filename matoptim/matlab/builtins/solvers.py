"""The solvers, called as MATLAB calls them: with its shapes, and with callbacks that are asked for so many outputs."""

import copy
import functools
import importlib
import inspect
import types
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numpy as np

from ...arrays import is_sparse
from ...options.builders import as_options
from ...options.container import Options
from ...options.global_table import CREATIONS, CROSSOVERS, MUTATIONS, SCALINGS, SELECTIONS
from ...options.resolve import resolve
from ...options.table import PLOT_FUNCTIONS, POLL_METHODS
from ...problem.functions.user_function import UndefinedStartError
from ...structs import Struct as Record
from ..declare import BUILTINS, Topic, is_blank, pairs_of, whole
from ..errors import MatlabError
from ..joining import array
from ..language import ask, function_named
from ..subscripts import flat
from ..values import (
    Array,
    Cell,
    Sparse,
    Strings,
    Struct,
    Value,
    as_array,
    copy_of,
    fields_of,
    is_text,
    nothing,
    numbers_in,
    objects,
    shape_of,
    text_of,
    wrap,
)

topic = Topic("Solvers and their options")
_PACKAGE = importlib.import_module("matoptim")
_CALLBACKS = (
    "HessianFcn",
    "HessianMultiplyFcn",
    "JacobianMultiplyFcn",
    "CreationFcn",
    "FitnessScalingFcn",
    "SelectionFcn",
    "CrossoverFcn",
    "MutationFcn",
    "AnnealingFcn",
    "TemperatureFcn",
    "AcceptanceFcn",
    "DistanceMeasureFcn",
)
_ROW_SOLVERS = "ga", "gamultiobj", "particleswarm"
_SCALAR_SOLVERS = "fzero", "fminbnd"
_SHAPED_FIELDS = "x", "bestx", "X"
FUNCTION_SOLVERS = (
    *_ROW_SOLVERS,
    *_SCALAR_SOLVERS,
    "fminunc",
    "fminsearch",
    "fmincon",
    "patternsearch",
    "fminimax",
    "fgoalattain",
    "fseminf",
    "fsolve",
    "lsqnonlin",
    "lsqcurvefit",
    "simulannealbnd",
)
MATRIX_SOLVERS = "linprog", "intlinprog", "bintprog", "quadprog", "lsqlin", "lsqnonneg"


class Wrapped:
    """One of the package's own objects, such as options, whose fields are read and set as MATLAB values."""

    _inner: Any

    def __init__(self, inner: Any) -> None:
        vars(self)["_inner"] = inner

    def __getattr__(self, name: str) -> Value:
        if name[0] == "_":
            raise AttributeError(name)
        return to_matlab(getattr(self._inner, name))

    def __setattr__(self, name: str, value: Value) -> None:
        setattr(self._inner, name, to_python(value))

    def __setitem__(self, key: Any, value: Value) -> NoReturn:
        raise MatlabError("Options have no subscripts.")

    def _copy(self) -> "Wrapped":
        return Wrapped(copy.copy(self._inner))

    def _fields(self) -> list[str]:
        return dir(self._inner)

    def _lines(self) -> list[str]:
        return repr(self._inner).splitlines()


def to_python(value: Value) -> Any:
    if type(value) in (float, int, bool, str, list):
        return value
    if isinstance(value, Wrapped):
        return value._inner
    if callable(value):
        is_ours = BUILTINS.get(name := getattr(value, "__name__", "")) and BUILTINS[name].value is value
        return getattr(_PACKAGE, name) if is_ours and name in _PACKAGE.__all__ else value
    if is_text(value):
        return str(value)
    if isinstance(value, (Cell, Strings)):
        return [*map(to_python, flat(value._data))]
    if type(value) is Struct:
        return {name: to_python(field) for name, field in fields_of(value).items()}
    if type(value) is Sparse:
        return value._matrix
    data = numbers_in(value)
    return data.item() if data.size == 1 else data if data.size else []


def to_matlab(value: Any, restore: Callable[[Any], Value] | None = None) -> Value:
    """A flat vector becomes a column; `restore` shapes those that are points."""
    if value is None:
        return nothing()
    if isinstance(value, np.ndarray):
        return (
            wrap(value[:, None].copy() if value.ndim == 1 else value.copy())
            if value.size or value.ndim == 1
            else nothing()
        )
    if is_sparse(value):
        return Sparse(value)
    if isinstance(value, (Record, dict)):
        fields = dict(value)
        return Struct(
            {
                n: restore(v) if restore and n in _SHAPED_FIELDS and v is not None else to_matlab(v, restore)
                for n, v in fields.items()
            }
        )
    if isinstance(value, (list, tuple)):
        items = [to_matlab(each, restore) for each in value]
        return array(items) if items and isinstance(value[0], Record) else Cell(objects(items))
    if isinstance(value, Options) or hasattr(value, "run"):
        return Wrapped(value)
    return np.float64(value) if type(value) is int else wrap(value)


def _returned(value: Value) -> Any:
    """What a callback gives to the solver."""
    if type(value) is Array:
        return value._data
    if type(value) is Struct and "StopFlag" in vars(value):
        return types.SimpleNamespace(**{name: to_python(field) for name, field in vars(value).items()})
    return value if isinstance(value, float) else value._matrix if type(value) is Sparse else to_python(value)


class _Call:
    """One call of a solver that takes functions."""

    def __init__(self, name: str, arguments: Sequence[Value]) -> None:
        self.name = name
        self.names = _parameters(name, arguments)
        self.given = dict(zip(self.names, arguments, strict=False))
        self.extra = tuple(arguments[len(self.names) :])
        options = self.given.get("options")
        self.options = copy.copy(as_options(None if is_blank(options) else to_python(options), name))
        self.start = self.given.get("x0", nothing())
        self.shape = (1, -1) if name in _ROW_SOLVERS else shape_of(self.start)
        self.is_scalar = name in _SCALAR_SOLVERS or (name not in _ROW_SOLVERS and not isinstance(self.start, Array))

    def restore(self, x: Any) -> Value:
        if self.is_scalar or type(x) is not np.ndarray:
            return wrap(x)
        return Array(x.reshape(self.shape, order="F") if x.ndim < 2 else x)

    def _is_set(self, *keys: str) -> bool:
        return any(self.options._values.get(key) for key in keys)

    def _output_count(self, role: str) -> int:
        if role == "nonlcon":
            return (
                4
                if self._is_set("SpecifyConstraintGradient") and self.name not in (*_ROW_SOLVERS, "patternsearch")
                else 2
            )
        if role == "seminfcon":
            return whole(self.given["ntheta"]) + 3
        in_force = _quietly(resolve, self.name, self.options, 1)
        if not (in_force["SpecifyObjectiveGradient"] or in_force["Jacobian"]):
            return 1
        is_newton = in_force.algorithm.startswith("trust-region")
        return 3 if is_newton and (in_force["HessianFcn"] == "objective" or in_force["HessianMultiplyFcn"]) else 2

    def _function(self, role: str, function: Value) -> Callable[..., Any]:
        restore, extra = self.restore, self.extra
        if type(function) is Cell:  # {f, g}
            parts = list(function._data.flat)
            return lambda x: tuple(_returned(ask(part, (restore(x), *extra), 1)) for part in parts)
        function = function if callable(function) else function_named(text_of(function))
        count = self._output_count(role) if self.options._values.keys() - _PLAIN_OPTIONS or role != "fun" else 1
        if self.name == "lsqcurvefit" and role == "fun":
            return self._model(function, count)
        if count == 1:
            return lambda x: _returned(function(restore(x), *extra))
        return lambda x, *more: tuple(map(_returned, ask(function, (restore(x), *map(to_matlab, more), *extra), count)))

    def _model(self, function: Value, count: int) -> Callable[..., Any]:
        def model(x: Any, _: Any) -> Any:
            values = ask(function, (self.restore(x), self.given["xdata"], *self.extra), count)
            return _returned(values) if count == 1 else tuple(map(_returned, values))

        return model

    def _callback(self, key: str, function: Any) -> Any:
        if isinstance(function, (list, tuple)):
            is_several = key in ("OutputFcn", "PlotFcn")
            return (
                [self._callback(key, f) for f in function]
                if is_several
                else (self._callback(key, function[0]), *function[1:])
            )
        if not callable(function) or getattr(function, "__module__", "").startswith("matoptim.reporting"):
            return function
        starts_with_x = key == "HessianFcn" or (
            key in ("OutputFcn", "PlotFcn") and self.name not in (*_ROW_SOLVERS, "patternsearch", "simulannealbnd")
        )
        count = 3 if key == "OutputFcn" and self.name in ("ga", "gamultiobj", "patternsearch", "simulannealbnd") else 1
        if key == "HessianMultiplyFcn" and self.options._values.get("SubproblemAlgorithm") and self.name == "fmincon":
            starts_with_x = self.options._values.get("Algorithm", "interior-point") == "interior-point"

        def call(*arguments: Any) -> Any:
            values = [to_matlab(each, self.restore) for each in arguments]
            if starts_with_x:
                values = [self.restore(arguments[0]), *values[1:], *self.extra]
            returned = ask(function, values, count)
            if count > 1:
                return tuple(map(_returned, returned))
            return (
                bool(returned)
                if key in ("OutputFcn", "PlotFcn") and type(returned) is not Struct
                else _returned(returned)
            )

        return call

    def arguments(self) -> dict[str, Any]:
        values = self.options._values
        for key in values.keys() & {"OutputFcn", "PlotFcn", *_CALLBACKS}:
            values[key] = self._callback(key, values[key])
        named: dict[str, Any] = {"options": self.options}
        for role, value in self.given.items():
            if role in ("fun", "nonlcon", "seminfcon") and not is_blank(value):
                named[role] = self._function(role, value)
            elif role == "x0" and self.name != "fzero" and isinstance(value, Array):
                named[role] = flat(numbers_in(value))
            elif role != "options":
                named[role] = None if role == "xdata" else _returned(value)
        return named


_PLAIN_OPTIONS = {
    "Display",
    "StepTolerance",
    "FunctionTolerance",
    "OptimalityTolerance",
    "MaxIterations",
    "MaxFunctionEvaluations",
}


def _quietly(function: Callable[..., Any], *arguments: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):  # the solver gives them itself
        return function(*arguments)


@functools.cache
def _signature(name: str) -> list[str]:
    parameters = inspect.signature(getattr(_PACKAGE, name)).parameters
    return [key for key in parameters if key not in ("args", "rest", "nargout")]


def _parameters(name: str, arguments: Sequence[Value]) -> list[str]:
    """The role of each argument. Some call forms bring the options earlier."""
    names = _signature(name)
    for place, value in enumerate(arguments[: len(names)]):
        if names[place] in ("A", "nonlcon", "intcon") and (isinstance(value, Wrapped) or type(value) is Struct):
            return [*names[:place], "options"]
    place = names.index("A") if name.startswith("lsq") else len(arguments)
    if len(arguments) > place + 1 and is_blank(arguments[place]) and not is_blank(arguments[place + 1]):
        return [*names[:place], "options"]
    return names


def _from_problem(name: str, problem: Struct) -> list[Value]:
    fields = fields_of(problem)
    other_names = {"fun": ("objective", "fitnessfcn"), "A": ("Aineq",), "b": ("bineq",)}
    return [
        next((fields[key] for key in (role, *other_names.get(role, ())) if key in fields), nothing())
        for role in _signature(name)
    ]


def _shaped_outputs(result: Any, nargout: int, restore: Callable[[Any], Value] | None) -> tuple[Value, ...]:
    values = [getattr(result, name) for name in result.names()[: max(nargout, 1)]]
    x = nothing() if not np.size(values[0]) else restore(values[0]) if restore else as_array(to_matlab(values[0]))
    return x, *(nothing() if isinstance(v, np.ndarray) and not v.size else to_matlab(v, restore) for v in values[1:])


def _with_empties(value: Value) -> Value:
    """The porter writes a plain [] among a solver's arguments."""
    return nothing() if type(value) is list else value


def _solver(name: str) -> Callable[..., Value]:
    def solve(*written: Value, nargout: int) -> tuple[Value, ...]:
        arguments = [*map(_with_empties, written)]
        given = _from_problem(name, arguments[0]) if len(arguments) == 1 and type(arguments[0]) is Struct else arguments
        if name in MATRIX_SOLVERS:
            return _shaped_outputs(getattr(_PACKAGE, name)(*map(to_python, given)), nargout, None)
        call = _Call(name, given)
        named = call.arguments()
        try:
            result = getattr(_PACKAGE, name)(**named)
        except UndefinedStartError:
            if name not in ("fsolve", "lsqnonlin") or not is_blank(call.given.get("lb")):
                raise
            # Where the equations are complex at a real start, MATLAB goes on in complex numbers.
            result = getattr(_PACKAGE, name)(**named | {"x0": named["x0"] + 1e-300j})
        return _shaped_outputs(result, nargout, call.restore)

    return solve


@topic("createOptimProblem")
def _create_problem(name: Value, *pairs: Value) -> Struct:
    checked = _PACKAGE.createOptimProblem(
        text_of(name), *(text_of(v) if k % 2 == 0 else None for k, v in enumerate(pairs))
    )
    given = pairs_of([*map(_with_empties, pairs)])
    return Struct(
        {
            field: copy_of(given[field.lower()]) if field.lower() in given else to_matlab(v)
            for field, v in checked.items()
        }
    )


@topic("run")
def _run(runner: Value, problem: Struct, starts: Value = None, *, nargout: int) -> tuple[Value, ...]:
    name = text_of(problem.solver)
    call = _Call(name, _from_problem(name, problem))
    renamed = {"fun": "objective", "A": "Aineq", "b": "bineq"}
    fields = {renamed.get(role, role): value for role, value in call.arguments().items()}
    result = _PACKAGE.run(to_python(runner), {**fields, "solver": name}, None if starts is None else to_python(starts))
    return _shaped_outputs(result, nargout, call.restore)


def _maker(name: str) -> Callable[..., Wrapped]:
    return lambda *arguments: Wrapped(getattr(_PACKAGE, name)(*map(to_python, arguments)))


for _name in (*FUNCTION_SOLVERS, *MATRIX_SOLVERS):
    topic.add(_name, _solver(_name))
for _name in (
    "optimset",
    "optimoptions",
    "psoptimset",
    "gaoptimset",
    "saoptimset",
    "resetoptions",
    "MultiStart",
    "GlobalSearch",
    "RandomStartPointSet",
    "CustomStartPointSet",
):
    topic.add(_name, _maker(_name))
topic.add(
    "optimget psoptimget gaoptimget saoptimget",
    lambda *arguments: to_matlab(_PACKAGE.optimget(*map(to_python, arguments))),
)

# A handle to one of these is the same as its name.
NAMED_OPERATORS = frozenset(
    (
        *PLOT_FUNCTIONS,
        *POLL_METHODS,
        *CREATIONS,
        *SCALINGS,
        *SELECTIONS,
        *CROSSOVERS,
        *MUTATIONS,
        *(
            "searchlhs",
            "searchga",
            "searchneldermead",
            "pswcreationuniform",
            "distancecrowding",
            "annealingfast",
            "annealingboltz",
            "temperatureexp",
            "temperaturefast",
            "temperatureboltz",
            "acceptancesa",
        ),
    )
)
