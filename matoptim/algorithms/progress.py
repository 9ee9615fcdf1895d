"""What every algorithm shares: its limits, its report on an iteration, and its reasons to stop."""

import enum
import math
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import attrs

from ..arrays import Vector


class Stop(enum.Enum):
    """Why a run ended. Each solver turns these into its own exit flags and messages."""

    OPTIMAL = enum.auto()
    OPTIMAL_START = enum.auto()
    SMALL_STEP = enum.auto()
    SMALL_CHANGE = enum.auto()
    SMALL_DIRECTION = enum.auto()
    SMALL_SLOPE = enum.auto()
    SMALL_RADIUS = enum.auto()
    NO_DECREASE = enum.auto()
    ITERATION_LIMIT = enum.auto()
    EVALUATION_LIMIT = enum.auto()
    TIME_LIMIT = enum.auto()
    NODE_LIMIT = enum.auto()
    STALLED = enum.auto()
    INTERRUPTED = enum.auto()
    INCONSISTENT = enum.auto()
    INFEASIBLE = enum.auto()
    UNBOUNDED = enum.auto()
    NONCONVEX = enum.auto()
    UNDEFINED = enum.auto()
    COMPLEX = enum.auto()
    SINGULAR = enum.auto()
    NO_SIGN_CHANGE = enum.auto()
    OVERFLOW = enum.auto()
    LOST_FEASIBILITY = enum.auto()  # infeasible at the end, but not all along


CONVERGED = frozenset(
    (
        Stop.OPTIMAL,
        Stop.OPTIMAL_START,
        Stop.SMALL_STEP,
        Stop.SMALL_CHANGE,
        Stop.SMALL_DIRECTION,
        Stop.SMALL_SLOPE,
        Stop.SMALL_RADIUS,
    )
)


@attrs.define
class Progress:
    """The state of a run after an iteration. An algorithm fills in what it has."""

    iteration: int
    evaluations: int
    x: Any  # a flat vector, or a float in one dimension
    value: float
    procedure: str = ""  # the step's keyword in the table
    gradient: Any = None
    optimality: Any = None
    step_norm: Any = None
    step_length: Any = None  # the multiple of `direction` that a line search took
    direction: Any = None
    slope: Any = None  # the derivative along `direction`
    radius: Any = None
    ratio: Any = None  # actual over predicted decrease
    accepted: Any = None
    convex: Any = None  # no negative curvature was met
    cg_iterations: Any = None
    damping: Any = None
    residual: Any = None
    jacobian: Any = None
    hessian: Any = None
    violation: Any = None
    multipliers: Any = None
    measure: Any = None  # the figure that the last stopping test compared with its tolerance
    details: Any = None  # a record of what only this algorithm has


# Hears of each iteration, and returns True to stop the run. None when nobody listens.
Observer: TypeAlias = Callable[[Progress], bool] | None
Outcome: TypeAlias = tuple[Stop, Progress]


def first_below(now: Progress, *tests: tuple[Stop, float, float]) -> Stop | None:
    """The stop of the first (stop, measure, tolerance) with measure < tolerance. `now` keeps that measure."""
    for stop, measure, tolerance in tests:
        if measure < tolerance:
            now.measure = measure
            return stop
    return None


@attrs.define
class Limits:
    iterations: float = math.inf
    evaluations: float = math.inf

    def reached(self, iterations: int, evaluations: int) -> Stop | None:
        if evaluations >= self.evaluations:
            return Stop.EVALUATION_LIMIT
        return Stop.ITERATION_LIMIT if iterations >= self.iterations else None

    def exceeded(self, iterations: int, evaluations: int) -> Stop | None:
        """For the methods in which MATLAB stops only once a limit has been passed."""
        return self.reached(iterations - 1, evaluations - 1)

    @property
    def endless(self) -> bool:
        return self.iterations == self.evaluations == math.inf


@attrs.define
class Point:
    x: Vector
    value: float
    gradient: Vector


class SmoothFunction(Protocol):
    """An objective with a gradient, which counts its evaluations."""

    count: int

    def point(self, x: Vector) -> Point: ...
