"""What the random methods share: their limits, their exits, and the local solver that may follow them."""

import importlib
import math
from typing import Any

import numpy as np

from ...algorithms.common.polyhedron import Polyhedron
from ...algorithms.common.progress import Limits, Stop
from ...algorithms.stochastic.patience import Patience
from ...arrays import Vector, is_empty
from ...notices import warn
from ...options.builders import optimset
from ...options.resolve import InForce
from ...problem.context import as_caller
from ...problem.task import ConstrainedTask
from ...reporting import exits
from ...reporting.exits import Exit, Exits
from ...structs import Struct

_HYBRIDS = "fminsearch", "fminunc", "fmincon", "patternsearch"


def stochastic_exits(solver: str, unit: str, limit: str, window: str) -> Exits:
    """`limit` and `window` are the options that count the iterations, which this solver calls `unit`."""
    ended = f"{solver} stopped."
    return {
        **exits.COMMON,
        **exits.NO_FEASIBLE_POINT,
        Stop.SMALL_CHANGE: Exit(
            1,
            exits.TERMINATED,
            f"Over the last {{options[{window}]}} {unit} ({window}) the change was {{at.measure:e}}, within "
            "FunctionTolerance = {options[FunctionTolerance]:e}.",
        ),
        Stop.TARGET_REACHED: Exit(
            5, exits.TERMINATED, "The objective has fallen to {at.value:g}, which meets its limit."
        ),
        Stop.ITERATION_LIMIT: Exit(
            0, exits.PREMATURE, f"The run reached its limit of {{options[{limit}]}} {unit}. Raise {limit} to go on."
        ),
        Stop.TIME_LIMIT: exits.COMMON[Stop.TIME_LIMIT]._replace(flag=-5),
        Stop.STALL_TIME_LIMIT: Exit(
            -4, exits.PREMATURE, "There was no better value for {options[MaxStallTime]:g} seconds (MaxStallTime)."
        ),
        Stop.UNDEFINED: Exit(0, ended, "fun was NaN, Inf or complex at every point that was tried."),
    }


def patience(options: InForce, started: float) -> Patience:
    """Each solver has one name for each of these; the other reads as None."""
    limits = Limits(
        options.get_or("MaxGenerations", options["MaxIterations"]), options.get_or("MaxFunctionEvaluations", math.inf)
    )
    window = options.get_or("MaxStallGenerations", options["MaxStallIterations"])
    return Patience(
        limits=limits,
        stall_iterations=window,
        tolerance=max(options["FunctionTolerance"], math.ulp(0.0)) if limits.endless else options["FunctionTolerance"],
        target=options.get_or("FitnessLimit", options.get_or("ObjectiveLimit", -math.inf)),
        deadline=started + options["MaxTime"],
        stall_seconds=options.get_or("MaxStallTime", math.inf),
    )


def true_stop(stop: Stop, value: float) -> Stop:
    return Stop.UNDEFINED if stop is Stop.SMALL_CHANGE and not value < math.inf else stop


def require_ordered_bounds(region: Polyhedron, solver: str) -> None:
    crossed = np.flatnonzero((region.lower > region.upper) | (region.lower == math.inf) | (region.upper == -math.inf))
    if crossed.size:
        index = crossed[0]
        raise ValueError(
            f"{solver}: lb[{index}] = {region.lower[index]:g} and ub[{index}] = {region.upper[index]:g} leave no room. "
            "Each lower bound must be at most its upper bound."
        )


def named_operator(value: Any) -> tuple[Any, tuple[Any, ...]]:
    """An option that is a function or a name, perhaps with arguments."""
    return (value[0], value[1:]) if isinstance(value, tuple) else (value, ())


def public_solver(name: str) -> Any:
    """A front door, looked up when it is needed: the solvers import the methods."""
    return getattr(importlib.import_module(f"matoptim.solvers.{name}"), name)


def evaluations_of(output: Struct) -> int:
    return int(output["funcCount" if "funcCount" in output.keys() else "funccount"])  # noqa: SIM118


class Hybrid:
    """HybridFcn. Its answer is kept if that is feasible and better."""

    def __init__(self, task: ConstrainedTask, allowed: tuple[str, ...] = _HYBRIDS) -> None:
        self._task = task
        chosen, arguments = named_operator(task.options["HybridFcn"])
        self.name: str | None = getattr(chosen, "__name__", chosen)
        self.flag: int | None = None
        self.count = 0
        self._message = ""
        solver = task.options.solver
        if self.name is None:
            return
        if self.name not in allowed or len(arguments) > 1:
            raise ValueError(
                f"{solver}: HybridFcn must be {' or '.join(allowed)}, alone or in a list with its options."
            )
        self._options = optimset({"Display": "off"}, *arguments)
        is_constrained = task.region.is_bounded or task.region.has_rows or not is_empty(task.nonlcon)
        if is_constrained and self.name in ("fminsearch", "fminunc"):
            cure = "fmincon" if self.name == "fminunc" else "patternsearch"
            warn(f"{solver}: HybridFcn {self.name} takes no bounds or constraints, so {cure} runs instead.")
            self.name = cure

    def solve(self, x: Vector, *goals: Vector) -> Any:
        """The local solver's result."""
        task, region = self._task, self._task.region
        assert self.name is not None
        constraints: tuple[Any, ...] = ()
        if self.name not in ("fminsearch", "fminunc"):
            constraints = region.rows, region.limits, region.equal_rows, region.targets, region.lower, region.upper
            constraints += (self._one_point(task.nonlcon),)
        start = task.shape.restore(x)
        result = as_caller(public_solver(self.name))(
            self._one_point(task.fun), start, *goals, *constraints, self._options, *task.arguments
        )
        self.flag = result.exitflag
        self.count += evaluations_of(result.output)
        self._message = f"\n\n{self.name.upper()}: {result.output.message}"
        return result

    def refine(self, x: Vector, value: float, violation: float = 0.0) -> tuple[Vector, float]:
        if self.name is None or not math.isfinite(value):
            return x, value
        result = self.solve(x)
        tolerance = self._task.options.get_or("ConstraintTolerance", 0)
        output = dict(result.output)
        is_feasible = (output.get("constrviolation") or output.get("maxconstraint") or 0) <= tolerance
        if result.exitflag != -2 and is_feasible and (result.fval < value or violation > tolerance):
            return np.ravel(result.x, order="F"), result.fval
        return x, value

    def after(self, message: str) -> str:
        return message + self._message

    def _one_point(self, function: Any) -> Any:
        if is_empty(function) or not self._task.options["UseVectorized"]:
            return function
        return lambda x, *arguments: function(x[None], *arguments)
