"""The bookkeeping that the textbook methods share, so that each can read like the book."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, ParamSpec, TypeAlias

import attrs
import numpy as np

from ..algorithms.common.progress import Stop
from ..arrays import EPS, Data, Matrix, Shaped, Vector, dense, max_abs
from ..notices import warn
from ..options.container import parse_value
from ..options.kinds import COUNT, TOLERANCE
from ..options.resolve import no_options
from ..problem.context import Solve
from ..problem.data import read_start
from ..problem.derivatives.differences import CENTRAL_STEP, Differences
from ..problem.functions.objective import Objective
from ..problem.functions.user_function import UserFunction
from ..reporting.history import History

Function: TypeAlias = Callable[..., Any]
_Arguments = ParamSpec("_Arguments")
DIVERGED = 1e12  # times the size of the start


@attrs.frozen(repr=False, eq=False)
class Solution:
    """Unpacks as ``x, fval, history``, and prints as the table."""

    x: Shaped
    fval: float
    history: History
    converged: bool
    message: str
    evaluations: int

    def __iter__(self) -> Iterator[Any]:
        return iter((self.x, self.fval, self.history))

    def __str__(self) -> str:
        return f"{self.history}\n{self.message}"

    def __repr__(self) -> str:
        return f"{self.history!r}\n{self.message}"


class Halt(Exception):
    def __init__(self, solution: Solution, stop: Stop) -> None:
        self.solution = solution
        self.stop = stop


def method(function: Callable[_Arguments, Solution]) -> Callable[_Arguments, Solution]:
    """A method that cannot go on returns its table so far, and warns of the cause."""

    @functools.wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Solution:
        try:
            with Solve():
                return function(*args, **kwargs)
        except Halt as halt:
            warn(f"{function.__name__}: {halt.solution.message}")
            return halt.solution

    return call


class Run:
    """One run's objective, derivatives and table. A derivative that is not given is a central difference."""

    def __init__(
        self,
        name: str,
        fun: Function,
        x0: Data,
        tolerance: float,
        max_iterations: float,
        gradient: Function | None = None,
        hessian: Function | None = None,
    ) -> None:
        self.name = name
        self.start, self.shape = read_start(x0, name)
        self.tolerance: float = parse_value(TOLERANCE, "tolerance", tolerance, name)
        self.limit: float = parse_value(COUNT, "max_iterations", max_iterations, name)
        self.options = no_options(name)
        self.objective = Objective(fun, self.shape, self.options, ())
        self.differences = Differences(central=True, relative=CENTRAL_STEP)
        self._gradient, self._hessian = (
            None if given is None else UserFunction(given, label, self.shape, self.options, ())
            for given, label in ((gradient, "gradient"), (hessian, "hessian"))
        )
        self.history = History()
        self._last: tuple[Any, float] = self.start, math.nan

    def value(self, x: Vector) -> float:
        return self.objective.value(x)

    def gradient(self, x: Vector) -> Vector:
        if self._gradient is None:
            return self.differences.derivative(self.objective.values, x, 0.0)
        gradient: Vector = dense(self._gradient.matrix(self._gradient.call(x), "a gradient", x.size, 1))[:, 0]
        return gradient

    def hessian(self, x: Vector) -> Matrix:
        if self._hessian is not None:
            return np.asarray(self._hessian.matrix(self._hessian.call(x), "a Hessian", x.size, x.size))
        # Differences of differences need a longer step.
        wide = self.differences if self._gradient else attrs.evolve(self.differences, relative=EPS**0.2)
        gradient = self.gradient if self._gradient else lambda at: wide.derivative(self.objective.values, at, 0.0)
        estimate = wide.derivative(lambda points: map(gradient, points), x, np.zeros(x.size))
        return (estimate + estimate.T) / 2

    def record(self, x: Any, value: float, **cells: Any) -> None:
        """Add the next row, whose point is the answer so far."""
        self._last = np.atleast_1d(x), value
        shown = x if self.shape.dimensions else float(self._last[0][0])
        self.history.add_row(iteration=self.history.rows, x=shown, f=value, **cells)
        if self.history.rows == 1:
            self.objective.require_defined(value, "the objective")
        if not (math.isfinite(value) and max_abs(self._last[0]) <= DIVERGED * (1 + max_abs(self.start))):
            self.halt(
                "The run diverged: x grew without bound, or left the region where the objective is finite.",
                Stop.UNBOUNDED,
            )

    def goes_on(self, error: float) -> bool:
        """Whether the error is still above the tolerance; at the iteration limit, halt."""
        if error <= self.tolerance:
            return False
        if error != error:
            self.halt("The run diverged: it reached a point where the derivatives are undefined.", Stop.UNBOUNDED)
        if self.history.rows > self.limit:
            self.halt(
                f"The run reached max_iterations = {self.limit} before the tolerance was met.", Stop.ITERATION_LIMIT
            )
        return True

    def solution(self, message: str = "Converged.", *, converged: bool = True) -> Solution:
        x, value = self._last
        return Solution(self.shape.restore(x), value, self.history, converged, message, self.objective.count)

    def halt(self, cause: str, stop: Stop = Stop.STALLED) -> NoReturn:
        raise Halt(self.solution(cause, converged=False), stop)
