"""lsqnonlin: nonlinear least squares."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.common.fitting import LATER_ARGUMENTS, run_fit
from ..problem.functions.complex_residuals import ComplexResiduals, is_complex
from ..problem.functions.vector_function import VectorFunction
from ..released import moved_names
from ..reporting.results import FitResult


@solver(FitResult)
def lsqnonlin(
    fun: Callable[..., Any],
    x0: Data,
    lb: Data = None,
    ub: Data = None,
    *rest: Any,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    nonlcon: Any = None,
    options: Any = None,
) -> FitResult:
    """Minimize the sum of the squares of what `fun` returns.

    Call it as ``lsqnonlin(fun, x0, lb, ub, options, *args)`` or as
    ``lsqnonlin(fun, x0, lb, ub, A, b, Aeq, beq, nonlcon, options, *args)``. The algorithms are
    'trust-region-reflective' (the default) and 'levenberg-marquardt'. Constraints other than bounds
    select 'interior-point'.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` returns the residuals F, not their sum of squares; with SpecifyObjectiveGradient
        (Jacobian), ``(F, J)``, where J may be sparse.
    x0, lb, ub, A, b, Aeq, beq, nonlcon, options, nargout
        As for `fmincon`. Without bounds and constraints, x0 may be complex, for an analytic `fun`.

    Returns
    -------
    x, resnorm, residual
        The last point, the sum of squares there, and F in its own shape.
    exitflag
        1: the gradient is small. 2, 4: the step is. 3: the change in the sum of squares is. 0: a limit was
        reached. -1: an output function stopped the run. -2: the constraints cannot be met.
    output
        firstorderopt, iterations, funcCount, cgiterations, algorithm, stepsize and message. The result
        unpacks through `output`.
    lambda_, jacobian
        The multipliers, for `resnorm` as the objective, and the Jacobian of F at `x`.

    Examples
    --------
    >>> banana = lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]]
    >>> lsqnonlin(banana, [-1.2, 1], [], [], {"Display": "off"}, nargout=1).round(4)
    array([1., 1.])
    """
    named = dict(zip(LATER_ARGUMENTS, (A, b, Aeq, beq, nonlcon, options), strict=True))
    kind = ComplexResiduals if is_complex(x0) else VectorFunction
    return run_fit("lsqnonlin", lambda *setup: kind(fun, *setup), x0, lb, ub, rest, named, in_complex=is_complex(x0))


__getattr__ = moved_names(__name__)
