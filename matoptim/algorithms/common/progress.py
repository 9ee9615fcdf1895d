"""What every algorithm shares: its limits, its report on an iteration, and its reasons to stop."""

import enum
import math
from collections.abc import Callable
from typing import Generic, Protocol, TypeAlias, TypeVar

import attrs

from ...arrays import Vector


class Stop(enum.Enum):
    """Why a run ended. Each method turns these into its own exit flags and messages."""

    __hash__ = object.__hash__  # as good as Enum's own, which is a Python call at every look-up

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
    STALL_TIME_LIMIT = enum.auto()
    TARGET_REACHED = enum.auto()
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


_X = TypeVar("_X", bound=Vector | float, covariant=True)


@attrs.define
class Progress(Generic[_X]):
    """The state of a run after an iteration. Each family of algorithms adds its own fields."""

    iteration: int
    evaluations: int
    x: _X
    value: float
    procedure: str = ""  # the step's keyword in the table
    measure: float = math.nan  # the figure that the last stopping test compared with its tolerance


@attrs.define
class SmoothProgress(Progress[Vector]):
    """Of a method that uses derivatives."""

    gradient: Vector = attrs.field(kw_only=True)
    optimality: float = attrs.field(kw_only=True)
    step_norm: float | None = None  # there is none at the start


AnyProgress: TypeAlias = Progress[Vector | float]
_Progress = TypeVar("_Progress", bound=AnyProgress)
# Hears of each iteration, and returns True to stop the run. None when nobody listens.
Observer: TypeAlias = Callable[[_Progress], bool] | None
Outcome: TypeAlias = tuple[Stop, _Progress]


def first_below(now: AnyProgress, *tests: tuple[Stop, float, float]) -> Stop | None:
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
