"""What the methods for linear, integer and quadratic programs share."""

from typing import Self

import attrs

from ...algorithms.common.progress import Progress
from ...algorithms.programs.problem import Answer, Problem
from ...arrays import Vector, empty


@attrs.define
class Ending(Progress[Vector]):
    """Of a method that reports only its answer. Without one, x is empty."""

    violation: float | None = None
    optimality: float | None = None
    gap: float | None = None  # from the value to its lower bound

    @classmethod
    def of(cls, answer: Answer, problem: Problem) -> Self:
        if answer.x is None:
            return cls(answer.iterations, 0, empty(), empty())
        return cls(
            answer.iterations, 0, answer.x, problem.value(answer.x), violation=problem.region.violation(answer.x)
        )
