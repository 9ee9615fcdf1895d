"""A linear or quadratic program, minimize f'x + x'Hx / 2 over a polyhedron, and what is found for it."""

import attrs
import numpy as np

from ...arrays import AnyMatrix, Vector
from ..common.polyhedron import Multipliers, Polyhedron
from ..common.progress import Stop


@attrs.frozen(eq=False)
class Problem:
    costs: Vector  # f
    region: Polyhedron
    hessian: AnyMatrix | None = None  # H

    def bend(self, x: Vector) -> Vector:
        """H x."""
        return np.zeros(x.size) if self.hessian is None else self.hessian @ x

    def gradient(self, x: Vector) -> Vector:
        return self.costs + self.bend(x)

    def gradient_terms(self, x: Vector) -> Vector:
        """The size of what is summed in each entry of the gradient."""
        return np.abs(self.costs) if self.hessian is None else np.abs(self.costs) + abs(self.hessian) @ np.abs(x)

    def value(self, x: Vector) -> float:
        return float(x.dot(self.costs + self.bend(x) / 2))


@attrs.frozen(eq=False)
class Answer:
    stop: Stop
    iterations: int = 0  # or nodes
    x: Vector | None = None
    multipliers: Multipliers | None = None
    bound: float = -np.inf  # of an integer program: no point has a lower value
    cg_iterations: int | None = None

    def because(self, stop: Stop) -> "Answer":
        """The same effort, with another ending and no point."""
        return Answer(stop, self.iterations, cg_iterations=self.cg_iterations)
