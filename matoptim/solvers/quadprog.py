"""quadprog: quadratic programming."""

from typing import Any

import numpy as np

from ..algorithms.common.matrices import largest_entry, plus_transpose
from ..algorithms.common.progress import Progress
from ..algorithms.programs.problem import Problem
from ..arrays import AnyMatrix, Data, Vector, is_empty, is_sparse
from ..calling import options_last, solver
from ..methods import method_for
from ..methods.common.quadratic import QuadraticOutput, QuadraticRun, read_quadratic_start
from ..notices import warn
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import real_matrix, real_vector
from ..reporting.multipliers import QuadraticLambda
from ..reporting.result import Result
from ..structs import record


@record
class QuadprogResult(Result[Vector, float, int, QuadraticOutput]):
    x: Vector
    fval: float
    exitflag: int
    output: QuadraticOutput
    lambda_: QuadraticLambda | None


def _read_objective(H: Data, f: Data) -> tuple[AnyMatrix, Vector]:
    linear = real_vector(f, "f", "quadprog")
    hessian = np.zeros((linear.size, linear.size)) if is_empty(H) else real_matrix(H, "H", "quadprog")
    linear = linear if linear.size else np.zeros(hessian.shape[0])
    if hessian.shape != (linear.size, linear.size) or not linear.size:
        raise ValueError(
            f"quadprog: H has shape {hessian.shape} and f has shape {linear.shape}. "
            "H must be square, with a row for each entry of f."
        )
    return hessian, linear


def _symmetric(hessian: AnyMatrix) -> AnyMatrix:
    largest = largest_entry(hessian)
    if not largest:
        warn("quadprog: H is empty or zero, so this is a linear program. linprog solves those better.")
    elif largest_entry(plus_transpose(hessian, -1)) > 1e-12 * largest:
        warn("quadprog: H is not symmetric, so (H + H.T) / 2 is used.")
    return plus_transpose(hessian / 2)


@solver(QuadprogResult)
def quadprog(
    H: Data,
    f: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    x0: Data = None,
    options: Any = None,
) -> QuadprogResult:
    """Minimize x @ H @ x / 2 + f @ x under linear constraints.

    The algorithms are 'interior-point-convex' (the default; dense or sparse), 'active-set' (dense), and
    'trust-region-reflective', which takes bounds alone or equalities alone and also accepts an indefinite H.

    Parameters
    ----------
    H, f
        A symmetric matrix, dense or sparse, and a vector.
    A, b, Aeq, beq, lb, ub
        ``A @ x <= b``, ``Aeq @ x == beq`` and ``lb <= x <= ub``. None or [] leaves one out.
    x0
        A start, for the two algorithms that use one.
    options
        From `optimoptions` or `optimset`, or a dict.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The solution, as a flat vector, and its value; empty arrays with the flags -2, -3 and -6.
    exitflag
        1: optimal. 2, 3: the step, or the change in the objective, is small. 0: the iteration limit was
        reached. -2: infeasible. -3: unbounded. -6: not convex. -8: numerical failure.
    output
        message, algorithm, firstorderopt, constrviolation, iterations, linearsolver and cgiterations.
    lambda_
        The multipliers ineqlin, eqlin, lower and upper; None without a solution.

    Examples
    --------
    >>> x, fval = quadprog([[2, 0], [0, 2]], [-2, -4], [1, 1], 1, options={"Display": "off"}, nargout=2)
    >>> x.round(6) + 0, round(fval, 6)
    (array([0., 1.]), -3.0)
    """
    x0, options = options_last(x0, options)
    hessian, linear = _read_objective(H, f)
    options = resolve("quadprog", options, linear.size)
    region = read_polyhedron("quadprog", linear.size, A, b, Aeq, beq, lb, ub)
    run: QuadraticRun[Progress[Vector]] = method_for(options, "Quadratic")(region, options)
    run.require_fit(is_dense=not is_sparse(hessian))
    problem = Problem(linear, region, _symmetric(hessian))
    answer = run.solve(problem, read_quadratic_start(x0, options))
    x, exitflag, output, lambda_ = run.outputs(answer, problem.gradient, sparse=is_sparse(hessian))
    fval: Any = problem.value(x) if x.size else np.zeros(0)
    return QuadprogResult(x, fval, exitflag, output, lambda_)
