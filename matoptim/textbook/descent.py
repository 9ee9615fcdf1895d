"""Methods that use the gradient g. Each runs until ‖g‖ <= `tolerance`.

Row k of a table holds x, f and ‖g‖ there, then the direction d and the step length alpha taken from there.
`line_search` is 'exact', 'golden', 'quadratic', 'armijo', 'wolfe', or a function of a Line.
"""

from collections.abc import Callable

import numpy as np

from ..algorithms.common.linear_algebra import least_squares
from ..algorithms.constrained.bfgs import hessian_update
from ..algorithms.quasi_newton.inverse_hessian import dfp_update, has_curvature
from ..arrays import SQRT_EPS, Data, Matrix, Vector, all_finite, dense, norm
from ..problem.data import real_matrix, real_vector
from .line_searches import Line, LineSearch, choose, line_through, take_step
from .run import Function, Run, Solution, method


def _descends(run: Run, x: Vector, g: Vector, **cells: object) -> bool:
    """Record x, and say whether the run goes on from there."""
    run.record(x, run.value(x), norm_g=norm(g), **cells)
    return run.goes_on(norm(g))


def _search(run: Run, x: Vector, direction: Vector, search: Callable[[Line], float]) -> Vector:
    return take_step(run, x, direction, search(line_through(run, x, direction)))


@method
def steepest_descent(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """d = -g."""
    run = Run("steepest_descent", fun, x0, tolerance, max_iterations, gradient)
    x = run.start
    search = choose(line_search, run.name)
    while _descends(run, x, g := run.gradient(x)):
        x = _search(run, x, -g, search)
    return run.solution()


@method
def fletcher_reeves(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """d = -g + β d, with β = ‖g‖² / ‖previous g‖². It restarts with -g where d does not lead downhill."""
    run = Run("fletcher_reeves", fun, x0, tolerance, max_iterations, gradient)
    x = run.start
    search = choose(line_search, run.name)
    d = np.zeros(run.start.size)
    previous = np.inf
    while _descends(run, x, g := run.gradient(x)):
        beta = float(g @ g) / previous
        beta = beta if g @ (beta * d - g) < 0 else 0.0
        run.history.fill_row(beta=beta)
        d = beta * d - g
        previous = float(g @ g)
        x = _search(run, x, d, search)
    return run.solution()


@method
def newton(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    hessian: Function | None = None,
    line_search: LineSearch | None = None,
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """Solve H d = -g. Without a line search every step is the full one."""
    run = Run("newton", fun, x0, tolerance, max_iterations, gradient, hessian)
    x = run.start
    search = None if line_search is None else choose(line_search, run.name)
    singular = 1e-15 if hessian else 1e-7  # the relative size of an eigenvalue that is only noise
    while _descends(run, x, g := run.gradient(x)):
        matrix = run.hessian(x)
        scales = np.sqrt(np.abs(matrix).max(axis=0))  # units alone make no matrix singular
        if not (all_finite(balanced := matrix / scales / scales[:, None]) and np.linalg.cond(balanced) < 1 / singular):
            run.halt("The Hessian is singular here, so Newton's step does not exist. Start elsewhere, or use bfgs.")
        d = np.linalg.solve(matrix, -g).astype(np.float64)
        if search and not g @ d < 0:
            run.halt("The Hessian is not positive definite here, and Newton's direction leads uphill.")
        x = _search(run, x, d, search) if search else take_step(run, x, d, 1)
    eigenvalues = np.linalg.eigvalsh(np.nan_to_num(run.hessian(x)))
    if eigenvalues[0] < -1e-6 * max(1, eigenvalues[-1]):
        run.halt("The gradient is zero here, but the Hessian has a negative eigenvalue: this is no minimum.")
    return run.solution()


def quasi_newton(
    run: Run, line_search: LineSearch, update: Callable[[Matrix, Vector, Vector], Matrix], *, inverse: bool
) -> Solution:
    """From the identity, with an estimate of the Hessian or of its inverse, which the table shows."""
    x = run.start
    search = choose(line_search, run.name)
    estimate = np.eye(run.start.size)
    g = run.gradient(x)
    while _descends(run, x, g, **{"inverse_hessian" if inverse else "hessian": estimate}):
        d = -estimate @ g if inverse else least_squares(estimate, -g)
        moved = _search(run, x, d if g @ d < 0 else -g, search)  # SR1 can lose positive definiteness
        next_g = run.gradient(moved)
        x, g, estimate = moved, next_g, update(estimate, moved - x, next_g - g)
    return run.solution()


def _sr1_update(hessian: Matrix, s: Vector, y: Vector) -> Matrix:
    miss = y - hessian @ s
    return hessian + np.outer(miss, miss) / (miss @ s) if abs(miss @ s) > SQRT_EPS * norm(miss) * norm(s) else hessian


def _dfp_update(inverse: Matrix, s: Vector, y: Vector) -> Matrix:
    return dfp_update(inverse, s, y) if has_curvature(s, y, norm(s)) else inverse


@method
def sr1(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """Solve B d = -g; then B += r r' / r's, with s the step, y the change in g, and r = y - B s."""
    return quasi_newton(
        Run("sr1", fun, x0, tolerance, max_iterations, gradient), line_search, _sr1_update, inverse=False
    )


@method
def dfp(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """d = -H g; then H += s s' / s'y - H y y' H / y'Hy, with s the step and y the change in g."""
    return quasi_newton(
        Run("dfp", fun, x0, tolerance, max_iterations, gradient), line_search, _dfp_update, inverse=True
    )


@method
def bfgs(
    fun: Function,
    x0: Data,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """Solve B d = -g; then B += y y' / s'y - B s s' B / s'Bs, with s the step and y the change in g."""
    return quasi_newton(
        Run("bfgs", fun, x0, tolerance, max_iterations, gradient), line_search, hessian_update, inverse=False
    )


@method
def conjugate_gradients(
    A: Data, b: Data, x0: Data = None, *, tolerance: float = 1e-6, max_iterations: float = 1000
) -> Solution:
    """Solve A x = b for a positive definite A, by minimizing f = x'Ax / 2 - b'x. Its g is the residual A x - b."""
    name = "conjugate_gradients"
    matrix = dense(real_matrix(A, "A", name))
    right = real_vector(b, "b", name)
    x = np.zeros(right.size) if x0 is None else real_vector(x0, "x0", name)
    if matrix.shape != (right.size, x.size) or x.size != right.size or not np.allclose(matrix, matrix.T):
        raise ValueError(
            f"{name}: A must be symmetric, and fit b and x0; "
            f"their shapes are {matrix.shape}, {right.shape} and {x.shape}."
        )
    run = Run(name, lambda x: x @ (matrix @ x / 2 - right), x, tolerance, max_iterations)
    g = matrix @ x - right
    d = -g
    while _descends(run, x, g):
        if not d @ matrix @ d > 0:
            run.halt("A is not positive definite, so f has no minimum along this direction.")
        alpha = float(g @ g / (d @ matrix @ d))
        x = take_step(run, x, d, alpha)
        previous = g
        g = g + alpha * matrix @ d
        d = g @ g / (previous @ previous) * d - g
    return run.solution()
