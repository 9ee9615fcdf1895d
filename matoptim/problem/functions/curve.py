"""lsqcurvefit's residuals: the model minus the data."""

from typing import Any

import numpy as np

from ...arrays import Data, Vector, is_sparse
from ...options.resolve import InForce
from ..data import Shape, numeric_array, real_array
from .complex_residuals import ComplexResiduals
from .vector_function import VectorFunction


class CurveResiduals(VectorFunction):
    """fun(x, xdata) - ydata."""

    def __init__(
        self, fun: Any, xdata: Data, ydata: Data, shape: Shape, options: InForce, arguments: tuple[Any, ...]
    ) -> None:
        # What is not an array, such as a dict or a table with text, is the model's own business.
        if not is_sparse(xdata) and numeric_array(xdata) is not None:
            xdata = (
                numeric_array(xdata)
                if np.iscomplexobj(xdata)
                else real_array(xdata, "xdata", options.solver, infinite=True)
            )
        self._observed = self._read_observed(ydata, options.solver)
        super().__init__(fun, shape, options, (xdata, *arguments))

    def _read_observed(self, ydata: Data, solver: str) -> Any:
        return real_array(ydata, "ydata", solver)

    def array(self, returned: Any) -> Vector:
        modelled = super().array(returned)
        if modelled.shape != self._observed.shape and not modelled.size == self._observed.size == 1:
            raise ValueError(
                f"{self.solver}: fun returns shape {modelled.shape}, but ydata has shape {self._observed.shape}. "
                "They must be equal: make xdata and ydata both flat, for instance with np.ravel."
            )
        return np.asarray(modelled - self._observed)


class ComplexCurveResiduals(CurveResiduals, ComplexResiduals):
    def _read_observed(self, ydata: Data, solver: str) -> Any:
        real_array(np.abs(ydata), "ydata", solver)  # names a fault
        return numeric_array(ydata)
