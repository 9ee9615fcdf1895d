"""fseminf: minimize under constraints that must hold over a whole interval or rectangle."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.semi_infinite import FseminfResult, minimize_on_grids
from ..options.resolve import resolve
from ..problem.constraints.linear import read_polyhedron
from ..problem.data import read_start, real_number
from ..problem.task import ConstrainedTask


@solver(FseminfResult)
def fseminf(
    fun: Callable[..., Any],
    x0: Data,
    ntheta: int,
    seminfcon: Callable[..., Any],
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    options: Any = None,
    *args: Any,
) -> FseminfResult:
    """Find a local minimum subject to K(x, w) <= 0 for every w in an interval or a rectangle.

    Parameters
    ----------
    ntheta
        The number of such constraints.
    seminfcon
        ``seminfcon(x, S, *args)`` returns ``(c, ceq, K1, ..., S)``. Each K holds a constraint's values on an
        even grid of w, and row i of the ntheta-by-2 array S that grid's steps. S is NaN in the first call,
        in which the function must choose it. Peaks between samples are interpolated, and the steps are
        halved until the solution holds on a finer grid too.
    fun, x0, A, b, Aeq, beq, lb, ub, options, *args, nargout
        As for `fmincon`.

    Returns
    -------
    x, fval, exitflag, output, lambda_
        As for fmincon's active-set algorithm.

    Examples
    --------
    >>> import numpy as np
    >>> def below_sine(x, S):
    ...     w = np.linspace(0, 2, 21)
    ...     return [], [], np.sin(w) - x, [[0.1, 0]]
    >>> round(fseminf(lambda x: x**2, 3, 1, below_sine, options={"Display": "off"}, nargout=1), 4)
    1.0
    """
    start, shape = read_start(x0, "fseminf")
    options = resolve("fseminf", options, start.size)
    if (count := real_number(ntheta, "ntheta", "fseminf")) < 1 or not count.is_integer():
        raise ValueError(f"fseminf: ntheta must be a whole number >= 1; got {ntheta!r}. Without any, use fmincon.")
    region = read_polyhedron("fseminf", start.size, A, b, Aeq, beq, lb, ub)
    return minimize_on_grids(ConstrainedTask(fun, start, shape, options, args, region, seminfcon), int(count))
