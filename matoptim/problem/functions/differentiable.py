"""A user's function that may come with its derivative, and the CheckGradients test of that derivative."""

import abc
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from ...arrays import EPS, AnyMatrix, Vector, all_finite, dense, is_sparse
from ..derivatives.differences import CENTRAL_STEP, Differences
from .user_function import UserFunction

TOLERANCE = 1e-6  # relative, as MATLAB's messages state
NUDGE = 1e-3  # starts such as 0 hide wrong terms, so the check moves this far, relatively


def _is_single(values: Any) -> bool:
    return np.array_equal(np.asarray(values, dtype=np.float32), values)


class Differentiable(UserFunction, abc.ABC):
    subject: str  # what its values are, for messages
    supplied: bool  # whether it returns its derivative

    @abc.abstractmethod
    def read(self, returned: Any) -> Any:
        """The value, a float or a flat vector, among what the function returned."""

    @abc.abstractmethod
    def read_derivative(self, returned: Any) -> AnyMatrix:
        """The gradient, or the Jacobian with a row for each value."""

    def values(self, points: Iterable[Vector]) -> Iterable[Any]:
        return map(self.read, self.call_each(points))

    def suited_differences(self, used: Differences, x: Vector, value: Any, slopes: AnyMatrix) -> Differences | None:
        """None, unless the first derivative shows single precision. Then start again, with these differences.

        A Python float times float32 data is a float32, so a scalar x is first passed as numpy's double.
        If the function stays in single precision, it gets the longer steps that suit that.
        """
        if (
            self.supplied
            or used.is_for_single
            or not (self.met_single or self._is_flat_in_single(used, x, value, slopes))
        ):
            return None
        self.met_single = False
        return used if self.pass_scalars_as_doubles() else used.for_single()

    def _is_flat_in_single(self, used: Differences, x: Vector, value: Any, slopes: AnyMatrix) -> bool:
        """For a function that hides its float32: no step changed it, and a longer one does so by a float32."""
        if is_sparse(slopes) or slopes.any() or not np.any(value) or not _is_single(value):
            return False
        count = self.count
        probed = self.read(self.call(x + used.for_single().forward_steps(x)))
        is_single = _is_single(probed) and not np.array_equal(probed, value)
        self.count = count + is_single  # a start that is truly stationary keeps MATLAB's count
        return is_single

    def check_derivative(self, start: Vector, differences: Differences) -> None:
        """If the options ask, raise ValueError when the derivative is wrong. The calls are not counted."""
        if not (self.supplied and self.options["CheckGradients"]):
            return
        count = self.count
        central = attrs.evolve(differences, central=True, relative=CENTRAL_STEP)
        nudged = start + NUDGE * np.maximum(np.abs(start), central.typical) * np.cos(np.arange(1, start.size + 1))
        for x in (nudged if central.bounds is None else nudged.clip(*central.bounds), start):
            returned = self.call(x)
            value = self.read(returned)
            claimed = dense(self.read_derivative(returned))
            if all_finite(estimate := central.derivative(self.values, x, value)):
                break
        coarser = attrs.evolve(central, relative=2 * CENTRAL_STEP).derivative(self.values, x, value)
        self.count = count
        if not claimed.size:
            return
        # A correct derivative must not fail on the estimate's own truncation and rounding errors.
        noise = np.abs(coarser - estimate) + 4 * EPS * np.abs(np.asarray(value))[..., None] / central.sizes(x)
        scale = np.maximum(1, np.abs(claimed))
        errors = np.abs(claimed - estimate) / scale
        worst = np.unravel_index(np.argmax(errors - noise / scale), errors.shape)
        what = f"{'gradient' if claimed.ndim == 1 else 'Jacobian'} that {self.name} returns"
        if not errors[worst] <= TOLERANCE + (noise / scale)[worst]:
            raise ValueError(
                f"{self.solver}: CheckGradients (DerivativeCheck) failed. Near x0, entry {list(map(int, worst))} "
                f"of the {what} is {claimed[worst]:g}, but finite differences give {estimate[worst]:g}: "
                f"a relative difference of {errors[worst]:g}. Correct that derivative."
            )
        if not self.options["Display"].startswith(("off", "none", "notify")):
            print(f"CheckGradients passed: the {what} is within {errors.max():g} of finite differences.")
