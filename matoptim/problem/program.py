"""An objective, linear constraints and nonlcon, joined into the program that the algorithms solve."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs
import numpy as np

from ..algorithms.constrained.program import Iterate
from ..algorithms.polyhedron import Polyhedron
from ..arrays import Matrix, Vector, all_finite, dense
from .differences import Differences
from .differentiable import Differentiable
from .memory import require_dense_fits
from .nonlinear_constraints import NonlinearConstraints


class Evaluation(NamedTuple):
    """For the objective and then nonlcon: the values, and the derivatives that came with them, or None."""

    values: list[Any]
    supplied: list[Any]


class NonlinearProgram:
    """The objective is a scalar; subclasses turn a vector objective into one."""

    def __init__(
        self,
        objective: Differentiable,
        constraints: NonlinearConstraints | None,
        region: Polyhedron,
        differences: Differences,
    ) -> None:
        size = region.lower.size
        cure = "fmincon's trust-region-reflective algorithm, which keeps sparse problems sparse"
        require_dense_fits(objective.solver, "the Hessian estimate", size, cure, copies=12)
        self.objective, self.constraints, self.differences = objective, constraints, differences
        self.region = region.as_dense()
        self._parts = [objective] if constraints is None else [objective, constraints]

    @property
    def count(self) -> int:
        return self.objective.count

    def start(self, x: Vector) -> Iterate:
        """The first iterate, with its derivatives; an error if anything is undefined there."""
        evaluation = self.sample(x)
        for part, value in zip(self._parts, evaluation.values, strict=True):
            part.require_defined(value, part.subject)
        derivatives = self.derivatives(x, evaluation)
        for part, derivative in zip(self._parts, derivatives, strict=True):
            part.require_defined(derivative, f"the derivative of {part.subject}")
            part.check_derivative(x, self.differences)
        first = self.assemble(x, evaluation)
        self.attach(first, derivatives)
        return first

    def evaluate(self, x: Vector) -> Iterate:
        return self.assemble(x, self.sample(x))

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        if call_again and self.objective.supplied:
            at.raw = self.sample(at.x)
        self.attach(at, self.derivatives(at.x, at.raw))

    def sample(self, x: Vector) -> Evaluation:
        evaluation = Evaluation([], [])
        for part in self._parts:
            returned = part.call(x)
            evaluation.values.append(part.read(returned))
            evaluation.supplied.append(dense(part.read_derivative(returned)) if part.supplied else None)
        return evaluation

    def derivatives(self, x: Vector, evaluation: Evaluation) -> list[Matrix]:
        derivatives = list(evaluation.supplied)
        missing = [index for index, derivative in enumerate(derivatives) if derivative is None]
        if not missing:
            return derivatives

        def joined(points: Iterable[Vector]) -> Iterable[Vector]:
            # Probe by probe, so that functions which share a computation can cache it.
            streams = zip(missing, itertools.tee(points, len(missing)), strict=True)
            return map(_flat, zip(*(self._parts[index].values(each) for index, each in streams), strict=True))

        values = _flat([evaluation.values[index] for index in missing])
        jacobian = self.differences.derivative(joined, x, values)
        if not all_finite(jacobian) and all_finite(values):  # at the edge of the domain, probe the other side
            other = attrs.evolve(self.differences, central=False, backward=True).derivative(joined, x, values)
            jacobian = np.where(np.isfinite(jacobian), jacobian, other)
        for index in missing:
            value = evaluation.values[index]
            rows, jacobian = jacobian[: np.size(value)], jacobian[np.size(value) :]
            derivatives[index] = rows if np.ndim(value) else rows[0]
        return derivatives

    def assemble(self, x: Vector, evaluation: Evaluation) -> Iterate:
        rows, limits = self.region.inequalities
        c, h = rows @ x - limits, self.region.equal_rows @ x - self.region.targets
        if self.constraints:
            values, split = evaluation.values[1], self.constraints.sizes[0]
            c, h = np.concatenate([c, values[:split]]), np.concatenate([h, values[split:]])
        return Iterate(x, evaluation.values[0], c, h, evaluation)

    def attach(self, at: Iterate, derivatives: list[Matrix]) -> None:
        at.gradient, at.c_jacobian, at.h_jacobian = (
            derivatives[0],
            self.region.inequalities[0],
            self.region.equal_rows,
        )
        if self.constraints:
            jacobian, split = derivatives[1], self.constraints.sizes[0]
            at.c_jacobian = np.concatenate([at.c_jacobian, jacobian[:split]])
            at.h_jacobian = np.concatenate([at.h_jacobian, jacobian[split:]])


def _flat(values: Iterable[Any]) -> Vector:
    return np.concatenate(tuple(values), axis=None)
