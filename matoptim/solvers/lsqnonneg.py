"""lsqnonneg: linear least squares with nonnegative variables."""

from typing import Any

from ..arrays import Data, dense
from ..calling import solver
from ..methods.lawson_hanson import LsqnonnegResult, fit_nonnegative
from ..options.resolve import resolve
from ..problem.constraints.linear import read_linear_system
from ..problem.memory import require_dense_fits
from ..released import moved_names


@solver(LsqnonnegResult)
def lsqnonneg(C: Data, d: Data, options: Any = None) -> LsqnonnegResult:
    """Minimize ‖C @ x - d‖ subject to x >= 0, by Lawson and Hanson's active-set method.

    Parameters
    ----------
    C, d
        A matrix, and a vector with an entry for each of its rows.
    options
        From `optimset`, or a dict: Display and TolX.
    nargout
        How many outputs to return, by default 5. One problem structure may replace all arguments.

    Returns
    -------
    x, resnorm, residual
        The solution, the sum of squares, and ``d - C @ x``: the opposite sign to lsqlin's.
    exitflag
        1: converged. 0: too many iterations.
    output
        iterations, algorithm and message.
    lambda_
        ``C.T @ residual``: negative where x is 0, and about 0 elsewhere.

    Examples
    --------
    >>> lsqnonneg([[1, 0], [0, 1]], [2, -1])[:2]
    (array([2., 0.]), 1.0)
    """
    given, target = read_linear_system(C, d, "lsqnonneg")
    rows, size = given.shape
    require_dense_fits("lsqnonneg", "C", size, "lsqlin with a sparse C and lb=zeros(n)", rows=rows, copies=4)
    return fit_nonnegative(dense(given), target, resolve("lsqnonneg", options, size))


__getattr__ = moved_names(__name__)
