"""Integrals, differences and ordinary differential equations."""

import functools
import importlib
import itertools
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...arrays import EPS
from ..declare import Gives, Topic, doubles, is_blank, known_pairs, pairs_of, vector, whole, wholes
from ..errors import MatlabError
from ..language import ask
from ..subscripts import Block, flat, is_vector
from ..values import Array, Struct, Value, copy_of, fields_of, wrap
from .reductions import along, first_axis

topic = Topic("Integration and differential equations")
_METHODS = {
    "ode45": "RK45",
    "ode23": "RK23",
    "ode113": "LSODA",
    "ode78": "DOP853",
    "ode89": "DOP853",
    "ode15s": "BDF",
    "ode23s": "Radau",
    "ode23t": "Radau",
    "ode23tb": "Radau",
}
_ODE_OPTIONS = "RelTol", "AbsTol", "MaxStep", "InitialStep", "Refine", "Events", "Jacobian"


def _integrate() -> Any:
    return importlib.import_module("scipy.integrate")


def _spacing_and_values(arguments: Sequence[Block]) -> tuple[Block, Any, int]:
    """From (y), (x, y), (y, dim) or (x, y, dim)."""
    has_x = len(arguments) == 3 or (len(arguments) == 2 and (arguments[1].size > 1 or arguments[0].size == 1))
    x, y, dimension = (*arguments, None)[:3] if has_x else (np.ones(1), *arguments, None)[:3]
    assert x is not None
    assert y is not None
    y, axis = along(y, dimension)
    return y, x.item() * np.arange(y.shape[axis]) if x.size == 1 else flat(x), axis


@topic.numeric("trapz")
def _trapz(*arguments: Block) -> Block:
    y, x, axis = _spacing_and_values(arguments)
    return np.expand_dims(np.trapezoid(y, x, axis=axis), axis)


@topic.numeric("cumtrapz")
def _cumtrapz(*arguments: Block) -> Any:
    y, x, axis = _spacing_and_values(arguments)
    return _integrate().cumulative_trapezoid(y, x, axis=axis, initial=0)


@topic.numeric("gradient")
def _gradient(data: Block, *spacings: Block) -> tuple[Block, ...]:
    axes = [first_axis(data)] if is_vector(data) else [1, 0, *range(2, data.ndim)]
    slopes = []
    for axis, spacing in zip(axes, itertools.cycle(spacings or [np.ones(1)]), strict=False):
        steps = spacing.item() if spacing.size == 1 else np.gradient(flat(spacing))
        slopes.append(np.moveaxis(np.moveaxis(np.gradient(data, axis=axis), axis, -1) / steps, -1, axis))
    return tuple(slopes)


def _at(function: Value, *point: Value) -> Block:
    return doubles(ask(function, [np.float64(x) if isinstance(x, float) else x for x in point], 1))


@topic("integral quadgk", Gives.NUMERIC)
def _integral(function: Value, low: Value, high: Value, *rest: Value) -> Value:
    given = known_pairs(rest, "integral", "abstol reltol arrayvalued")
    tolerances = {"epsabs": float(given.get("abstol", 1e-10)), "epsrel": min(float(given.get("reltol", 1e-8)), 1e-8)}
    return wrap(np.asarray(_integrate().quad_vec(lambda x: _at(function, x), float(low), float(high), **tolerances)[0]))


@topic("quad quadl quadv", Gives.NUMERIC)
def _quad(function: Value, low: Value, high: Value, tolerance: Value = None, _: Value = None, *extra: Value) -> Value:
    return _integral(
        lambda x: ask(function, (x, *extra), 1),
        low,
        high,
        "AbsTol",
        1e-10 if is_blank(tolerance) else min(float(tolerance), 1e-10),
    )


@topic("integral2 dblquad integral3 triplequad", Gives.NUMERIC)
def _multiple_integral(function: Value, *limits: Value) -> Value:
    """An inner limit may be a function of the outer variables."""

    def over(point: tuple[Value, ...]) -> Value:
        if 2 * len(point) == len(limits):
            return _at(function, *point).item()
        low, high = (_at(end, *point).item() if callable(end) else float(end) for end in limits[2 * len(point) :][:2])
        return _integrate().quad(lambda x: over((*point, x)), low, high)[0]

    return wrap(over(()))


@topic("odeset")
def _odeset(*arguments: Value) -> Struct:
    earlier = fields_of(arguments[0]) if arguments and type(arguments[0]) is Struct else {}
    spelling = {name.lower(): name for name in _ODE_OPTIONS}
    for name in (given := pairs_of(arguments[len(arguments) % 2 :])).keys() - spelling:
        print(f"Warning: odeset: ignoring '{name}', which is not supported.", file=sys.stderr)
        if name == "mass":
            raise MatlabError("odeset: a Mass matrix is not supported.")
    return Struct(earlier | {spelling[name]: copy_of(value) for name, value in given.items() if name in spelling})


def _events(function: Callable[..., Any], start: float, state: Block) -> list[Callable[..., float]]:
    """SciPy wants a function for each component of MATLAB's one."""
    _, terminal, direction = map(vector, function(start, state, 3))
    events = []
    for index in range(terminal.size):

        def event(t: float, y: Block, index: int = index) -> float:
            value = float(vector(function(t, y, 3)[0])[index])
            # A zero at the very start is no event.
            return value if value or t != start else float(direction[index % direction.size] or 1)

        vars(event).update(terminal=bool(terminal[index]), direction=direction[index % direction.size])
        events.append(event)
    return events


def _ode_solver(name: str) -> Callable[..., Value]:
    def solve(function: Value, span: Value, first: Value, options: Value = None, *extra: Value, nargout: int) -> Value:
        def called(handle: Value, t: float, y: Block, count: int = 1) -> Value:
            state = Array(y[:, None].copy()) if isinstance(first, Array) else wrap(y)
            return ask(handle, (np.float64(t), state, *extra), count)

        times, start = vector(span), vector(first)
        given = {
            key: value
            for key, value in ({} if is_blank(options) else fields_of(options)).items()
            if not is_blank(value)
        }
        settings: dict[str, Any] = {
            "rtol": max(float(given.get("RelTol", 1e-3)), 100 * EPS),
            "atol": np.broadcast_to(vector(given.get("AbsTol", 1e-6)), start.shape),
            "max_step": float(given.get("MaxStep", abs(times[-1] - times[0]) / 10)),
            "first_step": float(given["InitialStep"]) if "InitialStep" in given else None,
        }
        if "Events" in given:
            settings["events"] = _events(functools.partial(called, given["Events"]), times[0], start)
        if "Jacobian" in given and _METHODS[name] in ("BDF", "Radau"):
            jacobian = given["Jacobian"]
            settings["jac"] = lambda t, y: doubles(called(jacobian, t, y) if callable(jacobian) else jacobian)
        run = _integrate().solve_ivp(
            lambda t, y: vector(called(function, t, y)),
            times[[0, -1]],
            start,
            _METHODS[name],
            dense_output=True,
            **settings,
        )
        if not run.success:
            print(f"Warning: {name} failed at t = {run.t[-1]:e}. {run.message}", file=sys.stderr)
        if nargout < 2:
            return Struct({"solver": name, "x": Array(run.t[None]), "y": Array(run.y), "interpolant": run.sol})
        return _ode_outputs(run, times, whole(given.get("Refine", 4 if name == "ode45" else 1)))

    return solve


def _ode_outputs(run: Any, times: Block, refine: int) -> tuple[Array, ...]:
    if times.size > 2:
        shown = times[np.abs(times - times[0]) <= abs(run.t[-1] - times[0])]
        shown = np.append(shown, run.t[-1]) if run.status == 1 and shown[-1] != run.t[-1] else shown
    else:
        shown = np.append(run.t[:-1, None] + np.diff(run.t)[:, None] * np.arange(refine) / refine, run.t[-1])
    met = np.array(sorted((t, index + 1) for index, each in enumerate(run.t_events or ()) for t in each)).reshape(-1, 2)
    at_events = run.sol(met[:, 0]).T if met.size else np.zeros((0, 0))
    return tuple(Array(each.copy()) for each in (shown[:, None], run.sol(shown).T, met[:, :1], at_events, met[:, 1:]))


@topic("deval", Gives.NUMERIC)
def _deval(solution: Value, times: Value, rows: Value = None) -> Value:
    solution, times = (solution, times) if type(solution) is Struct else (times, solution)
    values = solution.interpolant(vector(times))
    return wrap(values if rows is None else values[np.array(wholes(rows)) - 1])


for _name in _METHODS:
    topic.add(_name, _ode_solver(_name), Gives.ANYTHING)
ODE_SOLVERS = frozenset(_METHODS)
