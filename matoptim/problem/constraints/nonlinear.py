"""nonlcon: c(x) <= 0 and ceq(x) = 0, with or without gradients."""

from typing import Any

import numpy as np

from ...algorithms.common.matrices import stack_rows
from ...arrays import AnyMatrix, Vector, is_empty
from ...options.resolve import InForce
from ..data import Shape
from ..functions.differentiable import Differentiable


class NonlinearConstraints(Differentiable):
    """Values come as one vector: the inequalities, then the equalities."""

    subject = "a nonlinear constraint"

    def __init__(
        self, nonlcon: Any, shape: Shape, options: InForce, arguments: tuple[Any, ...], name: str = "nonlcon"
    ) -> None:
        super().__init__(nonlcon, name, shape, options, arguments)
        self.supplied = bool(options["SpecifyConstraintGradient"])
        self.sizes = (-1, -1)  # of c and ceq, once they are known

    def pair(self, returned: Any) -> tuple[Vector, Vector]:
        """c and ceq, in the shapes in which they came."""
        reason = "nonlcon must return (c, ceq), with [] for a kind that it does not have"
        if isinstance(returned, list) and len(returned) > 1 and all(map(np.isscalar, returned)):
            returned = np.array(returned)  # [c1, c2] is one vector, not c and ceq
        c, ceq = self.outputs(returned, 2, reason)[:2]
        return self.vector(c, "numbers for c"), self.vector(ceq, "numbers for ceq")

    def vector(self, returned: Any, what: str) -> Vector:
        return np.zeros(0) if is_empty(returned) else self.numbers(returned, what)

    def join(self, c: Vector, ceq: Vector) -> Vector:
        if self.sizes[0] < 0:
            self.sizes = c.size, ceq.size
        if (c.size, ceq.size) != self.sizes:
            raise ValueError(
                f"{self.solver}: {self.name} returned {c.size} inequalities and {ceq.size} equalities, but "
                f"{self.sizes[0]} and {self.sizes[1]} at x0. Their numbers must not change."
            )
        return np.concatenate([c.ravel(order="F"), ceq.ravel(order="F")])

    def read(self, returned: Any) -> Vector:
        return self.join(*self.pair(returned))

    def read_derivative(self, returned: Any) -> AnyMatrix:
        """One row for each constraint, from MATLAB's one column for each."""
        reason = "GradConstr (SpecifyConstraintGradient) is 'on', so nonlcon must return (c, ceq, gc, gceq)"
        gradients = self.outputs(returned, 4, reason)[2:4]
        blocks = [
            self.matrix(given, f"{name}, a column for each constraint,", self.shape.size, count).T
            for given, name, count in zip(gradients, ("gc", "gceq"), self.sizes, strict=True)
            if count
        ]
        return stack_rows(np.zeros((0, self.shape.size)), *blocks)
