"""output.bestfeasible."""

from typing import Generic, TypeVar

from ...algorithms.common.progress import Observer
from ...algorithms.constrained.program import ConstrainedProgress
from ...problem.data import Shape
from ...reporting.exits import Exits
from ...reporting.outputs import BestFeasible
from .constrained import NotStarted
from .constrained_exits import CONSTRAINED_EXITS, EXITS_AFTER_FEASIBLE_POINT

_Progress = TypeVar("_Progress", bound=ConstrainedProgress)


class BestFeasibleTracker(Generic[_Progress]):
    """An observer that remembers the lowest feasible iterate, and passes each one on."""

    def __init__(self, tolerance: float, observer: Observer[_Progress]) -> None:
        self._tolerance, self._observer = tolerance, observer
        self._best: _Progress | None = None

    def __call__(self, now: _Progress) -> bool:
        if now.violation <= self._tolerance and (self._best is None or now.value <= self._best.value):
            self._best = now
        return bool(self._observer and self._observer(now))

    def exits(self, last: ConstrainedProgress | NotStarted) -> Exits:
        """A run that ends at an infeasible point must not deny a feasible one that it has seen."""
        if self._best is None or last.violation <= self._tolerance:
            return CONSTRAINED_EXITS
        return EXITS_AFTER_FEASIBLE_POINT

    def record(self, shape: Shape) -> BestFeasible | None:
        best = self._best
        return BestFeasible(shape.restore(best.x), best.value, best.violation, best.optimality) if best else None
