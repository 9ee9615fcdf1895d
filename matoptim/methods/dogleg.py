"""fsolve's 'trust-region-dogleg'."""

import numpy as np

from ..algorithms.common.progress import Stop
from ..algorithms.least_squares.dogleg import dogleg
from ..algorithms.least_squares.residuals import ResidualProgress
from ..arrays import Vector
from ..problem.data import per_variable
from ..reporting import exits
from ..reporting.exits import Exit, Exits
from ..reporting.outputs import SmoothOutput
from ..reporting.report import Style
from ..reporting.results import FsolveResult
from ..reporting.tables import Table
from ..structs import record
from .common.squares import DOGLEG, Squares

_TABLE = Table(
    "\n                                             Norm of      First-order   Trust-region\n"
    " Iteration  Func-count     ||f(x)||^2           step       optimality         radius",
    " {iteration:5d} {evaluations:10d} {value:19.6g} {step_norm:14.6g} {optimality:16.3g} {radius:14.3g}",
)
_EXITS: Exits = {
    **exits.TRUST_REGION,
    Stop.SMALL_STEP: Exit(2, exits.POSSIBLE, "The last step changed x by only a relative {at.measure:e}."),
    Stop.SMALL_CHANGE: Exit(
        3, exits.POSSIBLE, "The last step changed the sum of squares by only a relative {at.measure:e}."
    ),
    Stop.SMALL_RADIUS: Exit(2, exits.POSSIBLE, "The trust region has shrunk to {at.measure:e}."),
}
_STYLE: Style[ResidualProgress] = Style(_EXITS, _TABLE, {"trustregionradius": "radius", "stepaccept": "accepted"})


@record
class DoglegOutput(SmoothOutput):
    iterations: int
    funcCount: int
    algorithm: str
    firstorderopt: float
    message: str


def _scales(squares: Squares) -> Vector | None:
    options = squares.options
    if options["TypicalX"] is None:
        return None
    return np.resize(per_variable(options["TypicalX"], "TypicalX", options.size, options.solver), squares.start.size)


def fsolve(squares: Squares) -> FsolveResult:
    model = squares.model
    report = squares.report(_STYLE, lambda now: now.residual)
    first = model.first_linearization(squares.start, squares.residual)
    stop, last = dogleg(model, first, _scales(squares), squares.residual_settings(), report.observer)
    exitflag, message = report.finish(stop, last, squares.verdict(stop, last, _EXITS))
    output = DoglegOutput(last.iteration, model.count, DOGLEG, last.optimality, message)
    return squares.fsolve_result(last, exitflag, output)
