"""patternsearch: minimize without derivatives, under constraints."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import options_last, solver
from ..methods.pattern_search import PatternOutput, search_on_mesh
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start
from ..problem.memory import require_dense_fits
from ..problem.task import ConstrainedTask
from ..reporting.outputs import BasicResult


@solver(BasicResult)
def patternsearch(
    fun: Callable[..., Any],
    x0: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    options: Any = None,
    *args: Any,
) -> BasicResult[PatternOutput]:
    """Find a local minimum without derivatives, by polling on a mesh.

    The objective is never evaluated outside the bounds and linear constraints; a start outside them is
    moved first. Nonlinear constraints are met in the limit, by an augmented Lagrangian.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns a real number. NaN or Inf at a poll point is a failed poll.
    x0
        The start: a number, a vector or a matrix.
    A, b, Aeq, beq, lb, ub
        ``A @ x <= b``, ``Aeq @ x == beq`` and ``lb <= x <= ub``. None or [] leaves one out.
    nonlcon
        ``nonlcon(x, *args)`` returns ``(c, ceq)``, for ``c <= 0`` and ``ceq == 0``.
    options
        From `optimoptions` or `psoptimset`, or a dict. docs/patternsearch.md explains them.
    *args
        Passed on to `fun` and `nonlcon`.
    nargout
        How many outputs to return. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The best point and its value.
    exitflag
        1: the mesh is below MeshTolerance. 2, 3: the step, or the change in the objective, is small on a
        small mesh. 4: the mesh is below machine precision. 0: a limit was reached. -1: an output function
        stopped the run. -2: no feasible point was found.
    output
        function, problemtype, pollmethod, maxconstraint, searchmethod, iterations, funccount, meshsize,
        rngstate and message.

    Examples
    --------
    >>> fun = lambda x: abs(x[0] - 3) + abs(x[1] + 1)
    >>> x, fval = patternsearch(fun, [0, 0], lb=[-2, -2], ub=[2, 2], options={"Display": "off"}, nargout=2)
    >>> x, fval
    (array([ 2., -1.]), 1.0)
    """
    nonlcon, options = options_last(nonlcon, options)
    start, shape = read_start(x0, "patternsearch")
    options = resolve("patternsearch", options, start.size)
    require_dense_fits("patternsearch", "the poll", start.size, "fewer variables, or fminunc", rows=2 * start.size)
    region = read_polyhedron("patternsearch", start.size, A, b, Aeq, beq, lb, ub).as_dense()
    return search_on_mesh(ConstrainedTask(fun, start, shape, options, args, region, nonlcon))
