"""lsqnonneg's active-set method."""

import numpy as np

from ..algorithms.common.progress import Progress, Stop
from ..algorithms.programs.nonnegative import nonnegative_least_squares
from ..arrays import EPS, Matrix, Vector, max_abs
from ..notices import warn
from ..options.resolve import InForce
from ..reporting.exits import EXITING, Exit
from ..reporting.report import Report, Style
from ..reporting.result import Result
from ..structs import Struct, record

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


def fit_nonnegative(matrix: Matrix, target: Vector, options: InForce) -> LsqnonnegResult:
    report: Report[Progress[Vector]] = Report(Style(_EXITS, basic=True), options)
    if report.prints_table:
        warn("lsqnonneg: there is no iteration table, so Display 'iter' acts as 'final'.")
    # The size of d is part of the default, so that tiny data is not taken for zero.
    rounding = 10 * EPS * max(matrix.shape) * min(1, max_abs(target)) * np.abs(matrix).sum(axis=0)
    answer = nonnegative_least_squares(matrix, target, options.get_or("StepTolerance", rounding))
    assert answer.x is not None
    residual = target - matrix @ answer.x
    resnorm = float(residual.dot(residual))
    exitflag, message = report.finish(answer.stop, Progress(answer.iterations, 0, answer.x, resnorm))
    output = LsqnonnegOutput(answer.iterations, "active-set", message)
    return LsqnonnegResult(answer.x, resnorm, residual, exitflag, output, residual @ matrix)
