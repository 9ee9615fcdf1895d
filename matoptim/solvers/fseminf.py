"""fseminf: minimize under constraints that must hold over a whole interval or rectangle."""

from collections.abc import Callable
from typing import Any

import attrs

from ..algorithms.constrained.han_powell import HanPowellSettings, han_powell
from ..algorithms.constrained.program import Duals
from ..algorithms.progress import CONVERGED, Observer, Outcome, Stop
from ..arrays import Data, Shaped, Vector
from ..options.resolve import resolve
from ..problem.data import read_start, real_number
from ..problem.differences import Differences
from ..problem.linear_constraints import read_polyhedron
from ..problem.objective import Objective
from ..problem.reformulations import SampledConstraints, SemiInfiniteProgram
from ..reporting import constrained
from ..reporting.multipliers import Lambda
from ..reporting.outputs import ActiveSetOutput
from ..reporting.report import Report
from ..reporting.result import Result
from ..reporting.struct import record
from .constrained import active_set_output, han_powell_settings, multipliers_at, not_started
from .entry import solver


@record
class FseminfResult(Result[Shaped, float, int, ActiveSetOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: ActiveSetOutput
    lambda_: Lambda


def _with_refinement(
    program: SemiInfiniteProgram, start: Vector, settings: HanPowellSettings, observer: Observer
) -> Outcome:
    """Solve on the grids, then on finer ones, until a solution also holds on grids twice as fine as its own."""
    here = program.start(start)
    ordinary = here.c.size - program.sample_count
    stop, last = han_powell(program, here, settings, observer)
    while stop in CONVERGED:
        finer = program.on_finer_grids(last.x)
        if finer is None or finer.violation <= settings.common.constraint_tolerance:
            break
        program.differentiate(finer)
        stop, last = han_powell(program, finer, settings, observer, last.iteration)
    last.multipliers = Duals(last.multipliers.z[:ordinary], last.multipliers.y)
    return stop, last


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
    program = SemiInfiniteProgram(
        Objective(fun, shape, options, args),
        SampledConstraints(seminfcon, int(count), shape, options, args),
        region,
        Differences.from_options(options, start.size, (region.lower, region.upper)),
    )
    report = Report(constrained.ACTIVE_SET, options, shape, args)
    if region.is_inconsistent:
        stop, last = Stop.INCONSISTENT, not_started(region, start)
    else:
        settings = attrs.evolve(han_powell_settings(options, start.size), qp_view=program.peaks_only)
        stop, last = _with_refinement(program, region.clip(start), settings, report.observer)
    exitflag, message = report.finish(stop, last)
    output = active_set_output(last, program.count, message)
    return FseminfResult(shape.restore(last.x), last.value, exitflag, output, Lambda.of(multipliers_at(region, last)))
