"""Second derivatives of a scalar objective: supplied, multiplied, or differenced."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import attrs
import numpy as np

from ...algorithms.common.matrices import plus_transpose
from ...algorithms.common.progress import Point
from ...algorithms.trust_region.curvature import Curvature, HessianMatrix, HessianProduct, Projected
from ...algorithms.trust_region.minimize import Sample
from ...algorithms.trust_region.plane import Plane
from ...arrays import EPS, AnyMatrix, Matrix, Vector, all_finite, is_sparse
from ...notices import warn
from ...options.resolve import InForce
from ..context import as_caller
from ..functions.objective import SmoothObjective
from ..functions.products import as_likeness, read_product
from ..functions.user_function import bind
from ..memory import require_dense_fits
from .sparsity import Sparsity, read_pattern

SPARSE_CURE = "HessPattern, a sparse Hessian from fun, or HessianMultiplyFcn, with Algorithm='trust-region'"


def _from_values(objective: SmoothObjective, at: Point) -> Matrix:
    """Forward second differences (Dennis and Schnabel, algorithm A5.6.2): n (n + 3) / 2 evaluations."""
    steps = attrs.evolve(objective.differences, relative=EPS**0.25).forward_steps(at.x)
    moves = np.diag(steps)
    single = np.array(list(objective.values(at.x + move for move in moves)))
    rows, columns = np.triu_indices(steps.size)
    double = np.array(list(objective.values(at.x + moves[i] + moves[j] for i, j in zip(rows, columns, strict=True))))
    hessian = np.empty_like(moves)
    changes = (double - single[rows]) - (single[columns] - at.value)
    hessian[rows, columns] = hessian[columns, rows] = changes / (steps[rows] * steps[columns])
    return hessian


def _from_gradients(objective: SmoothObjective, at: Point, sparsity: Sparsity | None) -> AnyMatrix:
    def gradients(points: Iterable[Vector]) -> Iterable[Vector]:
        return map(objective.read_derivative, objective.call_each(points))

    if sparsity:
        estimate = objective.differences.sparse_derivative(gradients, at.x, at.gradient, sparsity)
    else:
        estimate = objective.differences.derivative(gradients, at.x, at.gradient)
    return plus_transpose(estimate) / 2


def difference_hessian(objective: SmoothObjective, at: Point, sparsity: Sparsity | None = None) -> AnyMatrix:
    """A finite-difference Hessian. As in MATLAB, its evaluations are not counted."""
    if sparsity is None:
        require_dense_fits(objective.solver, "a finite-difference Hessian", at.x.size, SPARSE_CURE)
    count = objective.count
    hessian = _from_gradients(objective, at, sparsity) if objective.supplied else _from_values(objective, at)
    objective.count = count
    return hessian


@attrs.define
class NewtonSample(Sample):
    full_gradient: Vector  # not projected on the equalities
    hessian: Callable[[], AnyMatrix]


class NewtonObjective:
    """An objective with gradient and curvature, for the trust-region method."""

    model_weight = 1.0

    def __init__(
        self, objective: SmoothObjective, options: InForce, arguments: tuple[Any, ...], plane: Plane | None = None
    ) -> None:
        solver, size = options.solver, objective.shape.size
        if not objective.supplied:
            raise ValueError(
                f"{solver}: the {options.algorithm} algorithm needs the gradient. Return (f, g) from fun and set "
                "SpecifyObjectiveGradient=True (GradObj='on'), or choose the default algorithm."
            )
        if callable(options["HessianFcn"]):
            raise ValueError(
                f"{solver}: for the {options.algorithm} algorithm, HessianFcn must be 'objective', "
                "and fun must return (f, g, H)."
            )
        self._objective, self._plane = objective, plane
        self._multiply = None
        if options["HessianMultiplyFcn"]:
            self._multiply = as_caller(bind(options["HessianMultiplyFcn"], arguments, "HessMult", solver))
        self._supplied = bool(options["HessianFcn"] or self._multiply)
        if self._supplied and options["HessPattern"] is not None:
            warn(f"{solver}: ignoring HessPattern, because the Hessian is supplied.")
        pattern = None if self._supplied else options["HessPattern"]
        self._sparsity = read_pattern(pattern, "HessPattern", (size, size), solver)
        if not self._supplied and self._sparsity is None:
            require_dense_fits(solver, "a finite-difference Hessian", size, SPARSE_CURE)

    @property
    def count(self) -> int:
        return self._objective.count

    def start(self, x: Vector) -> NewtonSample:
        first = self.sample(x)
        self._objective.check_start(Point(first.x, first.value, first.gradient))
        return first

    def sample(self, x: Vector) -> NewtonSample:
        objective = self._objective
        returned = objective.call(x)
        point = objective.read_point(x, returned)
        gradient = self._plane.project(point.gradient) if self._plane else point.gradient
        if self._supplied:
            reason = "the Hessian is declared as supplied, so fun must return (f, g, H)"
            third = objective.outputs(returned, 3, reason)[2]
            given = third if self._multiply else objective.matrix(third, "a Hessian", x.size, x.size)
            if not self._multiply and not all_finite(given):
                if objective.count == 1:
                    objective.require_defined(given, "the Hessian")
                gradient = np.full(x.size, np.nan)
        hessian = functools.cache(
            lambda: given if self._supplied else difference_hessian(objective, point, self._sparsity)
        )
        return NewtonSample(x, point.value, gradient, lambda: self._curvature(hessian()), point.gradient, hessian)

    def _curvature(self, hessian: Any) -> Curvature:
        curvature: Curvature
        size = self._objective.shape.size
        if self._multiply is None:
            if not self._supplied:  # a probe that left the domain says nothing about curvature
                np.nan_to_num(hessian.data if is_sparse(hessian) else hessian, copy=False, posinf=0, neginf=0)
            curvature = HessianMatrix(hessian)
        else:
            likeness = as_likeness(hessian, (size, size))
            multiply = self._multiply
            curvature = HessianProduct(
                lambda v: read_product(multiply(hessian, v.copy()), size, "HessianMultiplyFcn", self._objective.solver),
                None if likeness is None else HessianMatrix(likeness),
            )
        return Projected(curvature, self._plane) if self._plane else curvature
