"""lsqlin: linear least squares under linear constraints."""

from typing import Any

import numpy as np

from ..algorithms.common.progress import Progress
from ..algorithms.programs.least_squares import LeastSquaresProgram, unconstrained_fit
from ..arrays import Data, Vector, is_sparse
from ..calling import options_last, solver
from ..methods import method_for
from ..methods.common.quadratic import QuadraticOutput, QuadraticRun, read_quadratic_start
from ..options.resolve import resolve
from ..problem.constraints.linear import read_linear_system, read_polyhedron
from ..problem.memory import require_dense_fits
from ..reporting.multipliers import QuadraticLambda
from ..reporting.result import Result
from ..structs import record


@record
class LsqlinResult(Result[Vector, float, Vector, int, QuadraticOutput]):
    x: Vector
    resnorm: float
    residual: Vector
    exitflag: int
    output: QuadraticOutput
    lambda_: QuadraticLambda | None


@solver(LsqlinResult)
def lsqlin(
    C: Data,
    d: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    x0: Data = None,
    options: Any = None,
) -> LsqlinResult:
    """Minimize ‖C @ x - d‖² / 2 under linear constraints, with the algorithms of `quadprog`.

    Without constraints the answer comes from a QR factorization, as with MATLAB's backslash.

    Parameters
    ----------
    C, d
        A matrix, dense or sparse, and a vector with an entry for each of its rows.
    A, b, Aeq, beq, lb, ub, x0, options, nargout
        As for `quadprog`. The default algorithm is called 'interior-point' here.

    Returns
    -------
    x, resnorm, residual
        The solution, ``‖C @ x - d‖²`` without the half, and ``C @ x - d``.
    exitflag, output, lambda_
        As for `quadprog`. The result unpacks through `output`.

    Examples
    --------
    >>> x, resnorm = lsqlin([[1, 0], [0, 1]], [2, 2], [1, 1], 2, options={"Display": "off"}, nargout=2)
    >>> x.round(6), round(resnorm, 6)
    (array([1., 1.]), 2.0)
    """
    x0, options = options_last(x0, options)
    matrix, target = read_linear_system(C, d, "lsqlin")
    options = resolve("lsqlin", options, matrix.shape[1])
    region = read_polyhedron("lsqlin", matrix.shape[1], A, b, Aeq, beq, lb, ub)
    start = read_quadratic_start(x0, options)
    run: QuadraticRun[Progress[Vector]] = method_for(options, "Quadratic")(region, options)
    if region.has_rows or region.is_bounded or region.is_inconsistent:
        run.require_fit(is_dense=not is_sparse(matrix))
        fit = LeastSquaresProgram.of(matrix, target, region, may_add_variables="LinearSolver" in options)
        answer = fit.restored(run.solve(fit.problem, start, fit.sum_of_squares))
    else:
        if not is_sparse(matrix):
            require_dense_fits("lsqlin", "C's factorization", matrix.shape[1], "a sparse C", rows=len(matrix), copies=2)
        answer = unconstrained_fit(matrix, target, region)
    x, exitflag, output, lambda_ = run.outputs(
        answer, lambda x: matrix.T @ (matrix @ x - target), sparse=is_sparse(matrix)
    )
    residual = matrix @ x - target if x.size else np.zeros(0)
    resnorm: Any = float(residual.dot(residual)) if x.size else np.zeros(0)
    return LsqlinResult(x, resnorm, residual, exitflag, output, lambda_)
