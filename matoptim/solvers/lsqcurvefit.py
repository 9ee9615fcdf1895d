"""lsqcurvefit: fit a model to data."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import solver
from ..methods.common.fitting import LATER_ARGUMENTS, run_fit
from ..problem.functions.complex_residuals import is_complex
from ..problem.functions.curve import ComplexCurveResiduals, CurveResiduals
from ..reporting.results import FitResult


@solver(FitResult)
def lsqcurvefit(
    fun: Callable[..., Any],
    x0: Data,
    xdata: Data,
    ydata: Data,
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
    """Fit the parameters x of a model, so that ``fun(x, xdata)`` is closest to `ydata` in least squares.

    Parameters
    ----------
    fun
        ``fun(x, xdata, *args)`` returns an array of exactly the shape of `ydata`.
    xdata, ydata
        Lists, arrays or pandas columns, without NaN. `fun` gets `xdata` as an array.
    x0, lb, ub, A, b, Aeq, beq, nonlcon, options, nargout
        As for `lsqnonlin`, in both its call forms.

    Returns
    -------
    x, resnorm, residual, exitflag, output, lambda_, jacobian
        As for `lsqnonlin`. The residual is the model minus the data.

    Examples
    --------
    >>> line = lambda x, t: x[0] + x[1] * t
    >>> lsqcurvefit(line, [0, 0], [0, 1, 2], [1, 3, 5], options={"Display": "off"}, nargout=1).round(4)
    array([1., 2.])
    """
    named = dict(zip(LATER_ARGUMENTS, (A, b, Aeq, beq, nonlcon, options), strict=True))
    in_complex = is_complex(x0) or is_complex(ydata)
    kind = ComplexCurveResiduals if in_complex else CurveResiduals
    return run_fit(
        "lsqcurvefit", lambda *setup: kind(fun, xdata, ydata, *setup), x0, lb, ub, rest, named, in_complex=in_complex
    )
