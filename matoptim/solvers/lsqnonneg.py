"""lsqnonneg: linear least squares with nonnegative variables."""

from typing import Any

import numpy as np

from ..algorithms.programs.nonnegative import nonnegative_least_squares
from ..algorithms.progress import Progress, Stop
from ..arrays import EPS, Data, Vector, dense, max_abs
from ..notices import warn
from ..options.resolve import resolve
from ..problem.linear_constraints import read_linear_system
from ..problem.memory import require_dense_fits
from ..reporting.exits import EXITING, Exit
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..reporting.struct import Struct, record
from .entry import solver

_EXITS = {
    Stop.OPTIMAL: Exit(1, "Optimization terminated.", ""),
    Stop.ITERATION_LIMIT: Exit(0, EXITING, "The active set kept changing for {at.iteration} iterations. Raise TolX."),
}


@record
class LsqnonnegOutput(Struct):
    iterations: int
    algorithm: str
    message: str


@record
class LsqnonnegResult(Result[Vector, float, Vector, int, LsqnonnegOutput]):
    x: Vector
    resnorm: float
    residual: Vector
    exitflag: int
    output: LsqnonnegOutput
    lambda_: Vector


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
    matrix = dense(given)
    options = resolve("lsqnonneg", options, matrix.shape[1])
    report = Report(Style(_EXITS, basic=True), options)
    if report.prints_table:
        warn("lsqnonneg: there is no iteration table, so Display 'iter' acts as 'final'.")
    # The size of d is part of the default, so that tiny data is not taken for zero.
    rounding = 10 * EPS * max(rows, size) * min(1, max_abs(target)) * np.abs(matrix).sum(axis=0)
    answer = nonnegative_least_squares(matrix, target, options.get_or("StepTolerance", rounding))
    assert answer.x is not None
    residual = target - matrix @ answer.x
    resnorm = float(residual.dot(residual))
    exitflag, message = report.finish(answer.stop, Progress(answer.iterations, 0, answer.x, resnorm))
    output = LsqnonnegOutput(answer.iterations, "active-set", message)
    return LsqnonnegResult(answer.x, resnorm, residual, exitflag, output, residual @ matrix)
