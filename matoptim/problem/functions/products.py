"""What the multiply functions HessianMultiplyFcn and JacobianMultiplyFcn are given, and return."""

from typing import Any

import numpy as np

from ...algorithms.common.matrices import as_csr
from ...arrays import AnyMatrix, Vector, is_sparse
from ...notices import describe
from ..data import numeric_array


def as_likeness(info: Any, shape: tuple[int, int]) -> AnyMatrix | None:
    """The first argument of a multiply function, if it is a matrix that can serve to precondition."""
    if getattr(info, "shape", None) != shape or getattr(getattr(info, "dtype", None), "kind", "") not in ("f", "i"):
        return None
    if is_sparse(info):
        import scipy.sparse

        return as_csr(scipy.sparse.csr_array(info, dtype=np.float64))
    return np.asarray(info, dtype=np.float64) if isinstance(info, np.ndarray) else None


def read_product(returned: Any, size: int, name: str, solver: str) -> Vector:
    product = numeric_array(returned)
    if product is None or product.size != size or product.dtype.kind == "c":
        raise ValueError(f"{solver}: {name} must return {size} real numbers; it returned {describe(returned)}.")
    flat: Vector = product.ravel()
    return flat
