"""A program whose objective and constraints are divided by the size of their first gradients."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ...arrays import Matrix, Vector, max_abs
from ..progress import Progress
from .program import Duals, Iterate, Program


def _row_scales(jacobian: Matrix) -> Vector:
    scales: Vector = 1 / np.abs(jacobian).max(axis=1, initial=1)
    return scales


class ScaledProgram:
    def __init__(self, inner: Program, start: Iterate) -> None:
        self._inner, self.region = inner, inner.region
        self.value_scale = 1 / max(1, max_abs(start.gradient))
        self._c, self._h = _row_scales(start.c_jacobian), _row_scales(start.h_jacobian)
        self.least_scale = float(np.concatenate([self._c, self._h]).min(initial=1))
        self.start = self._scaled(start)
        self._scale_slopes(self.start)

    @property
    def count(self) -> int:
        return self._inner.count

    def evaluate(self, x: Vector) -> Iterate:
        return self._scaled(self._inner.evaluate(x))

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        self._inner.differentiate(at.raw, call_again=call_again)
        self._scale_slopes(at)

    def true_duals(self, duals: Duals) -> Duals:
        return Duals(duals.z * self._c / self.value_scale, duals.y * self._h / self.value_scale)

    def scaled_hessian(self, true: Callable[[Iterate, Duals], Any]) -> Callable[[Iterate, Duals], Any]:
        """From a function that gives the true Lagrangian's Hessian, as a matrix or as a product."""

        def scaled(point: Iterate, duals: Duals) -> Any:
            hessian = true(point.raw, self.true_duals(duals))
            return (lambda v: self.value_scale * hessian(v)) if callable(hessian) else self.value_scale * hessian

        return scaled

    def true_progress(self, now: Progress) -> Progress:
        true, duals = now.details.raw, self.true_duals(now.multipliers)
        return attrs.evolve(
            now,
            value=true.value,
            gradient=true.gradient,
            violation=true.violation,
            optimality=true.optimality(duals),
            multipliers=duals,
            details=true,
            hessian=None if callable(now.hessian) else now.hessian / self.value_scale,
        )

    def _scaled(self, true: Iterate) -> Iterate:
        return Iterate(true.x, self.value_scale * true.value, self._c * true.c, self._h * true.h, true)

    def _scale_slopes(self, at: Iterate) -> None:
        at.gradient = self.value_scale * at.raw.gradient
        at.c_jacobian, at.h_jacobian = (self._c[:, None] * at.raw.c_jacobian, self._h[:, None] * at.raw.h_jacobian)
