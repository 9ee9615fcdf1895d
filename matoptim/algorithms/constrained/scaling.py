"""A program whose objective and constraints are divided by the size of their first gradients."""

import copy
from typing import TypeVar

import numpy as np

from ...arrays import AnyMatrix, Vector, max_abs
from ..common.matrices import scale_rows, triplets
from .program import ConstrainedProgress, Duals, Iterate, Program


def _row_scales(jacobian: AnyMatrix) -> Vector:
    rows, _, entries = triplets(jacobian)
    largest = np.ones(jacobian.shape[0])
    np.maximum.at(largest, rows, np.abs(entries))
    return 1 / largest


_Progress = TypeVar("_Progress", bound=ConstrainedProgress)


class ScaledProgram:
    def __init__(self, inner: Program, start: Iterate) -> None:
        self._inner = inner
        self.region = inner.region
        self.value_scale = 1 / max(1, max_abs(start.gradient))
        self._c_scales = np.concatenate([np.ones(start.bounds.count), _row_scales(start.c_jacobian)])
        self._h_scales = _row_scales(start.h_jacobian)
        self.least_scale = float(np.concatenate([self._c_scales, self._h_scales]).min(initial=1))
        self.start = self._scaled(start)
        self._scale_slopes(self.start)

    @property
    def count(self) -> int:
        return self._inner.count

    def evaluate(self, x: Vector) -> Iterate:
        return self._scaled(self._inner.evaluate(x))

    def differentiate(self, at: Iterate, *, call_again: bool = False) -> None:
        self._inner.differentiate(at.original, call_again=call_again)
        self._scale_slopes(at)

    def true_duals(self, duals: Duals) -> Duals:
        return Duals(duals.z * self._c_scales / self.value_scale, duals.y * self._h_scales / self.value_scale)

    def true_progress(self, now: _Progress) -> _Progress:
        true = copy.copy(now)
        true.point = now.point.original
        true.value = true.point.value
        true.gradient = true.point.gradient
        true.multipliers = self.true_duals(now.multipliers)
        true.optimality = true.point.optimality(true.multipliers)
        true.hessian = now.hessian * (1 / self.value_scale)
        return true

    def _scaled(self, true: Iterate) -> Iterate:
        value = self.value_scale * true.value
        return Iterate(true.x, value, self._c_scales * true.c, self._h_scales * true.h, true.bounds, inner=true)

    def _scale_slopes(self, at: Iterate) -> None:
        true = at.original
        at.gradient = self.value_scale * true.gradient
        at.c_jacobian = scale_rows(true.c_jacobian, self._c_scales[at.bounds.count :])
        at.h_jacobian = scale_rows(true.h_jacobian, self._h_scales)
