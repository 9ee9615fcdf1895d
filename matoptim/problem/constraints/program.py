"""An objective, linear constraints and nonlcon, joined into the program that the algorithms solve."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple, cast

import attrs
import numpy as np

from ...algorithms.common.matrices import stack_rows
from ...algorithms.common.polyhedron import Polyhedron
from ...algorithms.constrained.program import Iterate
from ...arrays import AnyMatrix, Vector, all_finite, dense
from ..derivatives.differences import Differences
from ..functions.differentiable import Differentiable
from ..memory import require_dense_fits
from .nonlinear import NonlinearConstraints


class Evaluation(NamedTuple):
    """For the objective and then nonlcon: the values, and the derivatives that came with them, or None."""

    values: list[Any]
    supplied: list[Any]


def evaluation_of(point: Iterate) -> Evaluation:
    assert isinstance(point.evaluation, Evaluation)
    return point.evaluation


class NonlinearProgram:
    """The objective is a scalar; subclasses turn a vector objective into one."""

    def __init__(
        self,
        objective: Differentiable,
        constraints: NonlinearConstraints | None,
        region: Polyhedron,
        differences: Differences,
        *,
        keeps_sparse: bool = False,
    ) -> None:
        self.objective = objective
        self.constraints = constraints
        self.differences = differences
        self.region = region
        self._keeps_sparse = keeps_sparse
        if not keeps_sparse:
            cure = "the interior-point algorithm with a sparse HessianFcn or HessianApproximation='lbfgs'"
            size = region.lower.size
            rows = size + region.bound_count + region.limits.size + region.targets.size
            require_dense_fits(objective.solver, "the quadratic subproblem", size, cure, rows=rows, copies=12)
            self.region = region.as_dense()
        self._parts = [objective] if constraints is None else [objective, constraints]

    @property
    def count(self) -> int:
        return self.objective.count

    def start(self, x: Vector) -> Iterate:
        """The first iterate, with its derivatives; an error if anything is undefined there."""
        while True:
            evaluation = self.sample(x)
            for part, value in zip(self._parts, evaluation.values, strict=True):
                part.require_defined(value, part.subject)
            derivatives = self.derivatives(x, evaluation)
            parts = list(zip(self._parts, evaluation.values, derivatives, strict=True))
            suited = [part.suited_differences(self.differences, x, value, slopes) for part, value, slopes in parts]
            if not any(suited):
                break
            self.differences = max(filter(None, suited), key=lambda each: np.max(each.relative))
        for part, _, derivative in parts:
            part.require_defined(derivative, f"the derivative of {part.subject}")
            part.check_derivative(x, self.differences)
        first = self.assemble(x, evaluation)
        self.attach(first, derivatives)
        self.objective.require_defined(first.value, "the objective")  # a sum of squares can overflow
        self.objective.require_defined(first.gradient, "the objective's gradient")
        return first

    def evaluate(self, x: Vector) -> Iterate:
        return self.assemble(x, self.sample(x))

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        if call_again and self.objective.supplied:
            at.evaluation = self.sample(at.x)
        self.attach(at, self.derivatives(at.x, evaluation_of(at)))

    def sample(self, x: Vector) -> Evaluation:
        evaluation = Evaluation([], [])
        for part in self._parts:
            returned = part.call(x)
            evaluation.values.append(part.read(returned))
            derivative = part.read_derivative(returned) if part.supplied else None
            evaluation.supplied.append(
                dense(derivative) if derivative is not None and not self._keeps_sparse else derivative
            )
        return evaluation

    def derivatives(self, x: Vector, evaluation: Evaluation) -> list[AnyMatrix]:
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
            rows = jacobian[: np.size(value)]
            jacobian = jacobian[np.size(value) :]
            derivatives[index] = rows if np.ndim(value) else rows[0]
        return derivatives

    def assemble(self, x: Vector, evaluation: Evaluation) -> Iterate:
        region, bounds = self.region, self.region.bound_rows
        c = [bounds.times(x) - bounds.limits, region.rows @ x - region.limits]
        h = [region.equal_rows @ x - region.targets]
        if self.constraints:
            values = evaluation.values[1]
            split = self.constraints.sizes[0]
            c.append(values[:split])
            h.append(values[split:])
        value = self.scalar_value(evaluation.values[0])
        return Iterate(x, value, np.concatenate(c), np.concatenate(h), bounds, evaluation)

    def scalar_value(self, returned: Any) -> float:
        value: float = returned
        return value

    def attach(self, at: Iterate, derivatives: list[AnyMatrix]) -> None:
        at.gradient = cast(Vector, derivatives[0])
        at.c_jacobian = self.region.rows
        at.h_jacobian = self.region.equal_rows
        if self.constraints:
            jacobian = derivatives[1]
            split = self.constraints.sizes[0]
            if split > 0:
                at.c_jacobian = stack_rows(at.c_jacobian, jacobian if split == jacobian.shape[0] else jacobian[:split])
            if split < jacobian.shape[0]:
                at.h_jacobian = stack_rows(at.h_jacobian, jacobian[split:])


def _flat(values: Iterable[Any]) -> Vector:
    return np.concatenate(tuple(values), axis=None)
