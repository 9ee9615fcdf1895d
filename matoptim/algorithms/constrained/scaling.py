"""A program whose objective and constraints are divided by the size of their first gradients."""

import attrs
import numpy as np

from ...arrays import AnyMatrix, Vector, dense, max_abs
from ..linear_algebra import scale_rows
from ..progress import Progress
from .program import Duals, Iterate, Program


def _row_scales(jacobian: AnyMatrix) -> Vector:
    if not jacobian.shape[0]:
        return np.zeros(0)
    return 1 / np.maximum(dense(abs(jacobian).max(axis=1)).ravel(), 1)


class ScaledProgram:
    def __init__(self, inner: Program, start: Iterate) -> None:
        self._inner, self.region = inner, inner.region
        self.value_scale = 1 / max(1, max_abs(start.gradient))
        self._c = np.concatenate([np.ones(start.bounds.count), _row_scales(start.c_jacobian)])
        self._h = _row_scales(start.h_jacobian)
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
            hessian=now.hessian * (1 / self.value_scale),
        )

    def _scaled(self, true: Iterate) -> Iterate:
        return Iterate(true.x, self.value_scale * true.value, self._c * true.c, self._h * true.h, true.bounds, true)

    def _scale_slopes(self, at: Iterate) -> None:
        at.gradient = self.value_scale * at.raw.gradient
        at.c_jacobian = scale_rows(at.raw.c_jacobian, self._c[at.bounds.count :])
        at.h_jacobian = scale_rows(at.raw.h_jacobian, self._h)
