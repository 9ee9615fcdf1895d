"""Minimizing a sum of squares from options: what fsolve, lsqnonlin and lsqcurvefit share."""

import copy
from typing import Any, NamedTuple

import numpy as np

from ..algorithms.dogleg import dogleg
from ..algorithms.levenberg_marquardt import levenberg_marquardt
from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Progress, Stop
from ..algorithms.residuals import ResidualSettings
from ..algorithms.trust_region.domain import Domain
from ..algorithms.trust_region.minimize import trust_region
from ..arrays import Vector
from ..notices import warn
from ..options.resolve import InForce, resolve
from ..problem.data import per_variable
from ..problem.differences import Differences
from ..problem.residuals import ResidualModel
from ..problem.vector_function import VectorFunction
from ..reporting import exits, tables
from ..reporting.callbacks import SMOOTH_FIELDS, TRUST_REGION_FIELDS, Fields
from ..reporting.exits import Exit, Exits
from ..reporting.report import Report, Style
from .entry import limits
from .trust_region import trust_region_settings

DAMPED = "levenberg-marquardt"
DOGLEG = "trust-region-dogleg"
DAMPED_OPTIMALITY = 1e-4  # times FunctionTolerance

_DAMPED_EXITS: Exits = {
    **exits.TRUST_REGION,
    Stop.OPTIMAL: Exit(
        1,
        exits.FOUND,
        "First-order optimality fell to {at.measure:e} of its first value, less than 1e-4 times "
        "FunctionTolerance = {options[FunctionTolerance]:e}.",
    ),
    Stop.OPTIMAL_START: Exit(1, "Initial point is a local minimum.", "First-order optimality is {at.optimality:e}."),
    Stop.SMALL_DIRECTION: Exit(4, exits.POSSIBLE, exits.SMALL_RELATIVE_STEP),
}
_DOGLEG_EXITS: Exits = {
    **exits.TRUST_REGION,
    Stop.SMALL_STEP: Exit(2, exits.POSSIBLE, "The last step changed x by only a relative {at.measure:e}."),
    Stop.SMALL_CHANGE: Exit(
        3, exits.POSSIBLE, "The last step changed the sum of squares by only a relative {at.measure:e}."
    ),
    Stop.SMALL_RADIUS: Exit(2, exits.POSSIBLE, "The trust region has shrunk to {at.measure:e}."),
}


class SquaresRun(NamedTuple):
    stop: Stop
    last: Progress
    algorithm: str
    report: Report
    exits: Exits


def squares_fields(function: VectorFunction) -> Fields:
    def residual(now: Progress) -> Any:
        return function.restore(now.residual)

    if function.solver == "fsolve":
        return {**SMOOTH_FIELDS, "fval": residual}
    return {name: source for name, source in SMOOTH_FIELDS.items() if name != "fval"} | {
        "residual": residual,
        "resnorm": "value",
    }


def _damped_table(now: Progress) -> tables.Table:
    return tables.LEVENBERG_MARQUARDT_FAILED if now.accepted is False else tables.LEVENBERG_MARQUARDT


def _style(algorithm: str, fields: Fields) -> Style:
    if algorithm == DAMPED:
        return Style(_DAMPED_EXITS, _damped_table, {**fields, "searchdirection": "direction", "lambda": "damping"})
    if algorithm == DOGLEG:
        return Style(_DOGLEG_EXITS, tables.DOGLEG, {**fields, "trustregionradius": "radius", "stepaccept": "accepted"})
    return Style(exits.TRUST_REGION, tables.REFLECTIVE, {**fields, **TRUST_REGION_FIELDS})


def _fitting_options(options: InForce, equations: int) -> InForce:
    """The dogleg needs a square system, the trust region at least as many equations as unknowns."""
    fits = equations == options.size if options.algorithm == DOGLEG else equations >= options.size
    if fits or options.algorithm == DAMPED or options["JacobianMultiplyFcn"]:
        return options
    warn(
        f"{options.solver}: the {options.algorithm} algorithm cannot handle a non-square system with {equations} "
        f"equations and {options.size} unknowns, so Levenberg-Marquardt runs instead. "
        f"Set Algorithm='{DAMPED}' to avoid this warning."
    )
    given = copy.copy(options.given)
    given["Algorithm"] = None
    return resolve(options.solver, given, options.size, DAMPED)


def minimize_squares(
    function: VectorFunction, start: Vector, box: Polyhedron, arguments: tuple[Any, ...]
) -> SquaresRun:
    options = function.options
    model = ResidualModel(function, Differences.from_options(options, options.size, (box.lower, box.upper)), arguments)
    setup = Domain.of(box, start)
    start = box.clip(start) if options.algorithm == DAMPED else setup.start
    residual = model.first_residual(start)
    options = _fitting_options(options, residual.size * options.size // start.size)
    style = _style(options.algorithm, squares_fields(function))
    report = Report(style, options, function.shape, arguments)
    if options.algorithm not in (DAMPED, DOGLEG):
        first = model.first_sample(start, residual)
        stop, last = trust_region(model, first, setup.box, trust_region_settings(options), report.observer)
        return SquaresRun(stop, last, options.algorithm, report, style.exits)

    optimality = options.get_or("OptimalityTolerance", DAMPED_OPTIMALITY * options["FunctionTolerance"])
    settings = ResidualSettings(optimality, options["FunctionTolerance"], options["StepTolerance"], limits(options))
    now = model.first_progress(start, residual)
    if options.algorithm == DAMPED:
        damping, scaled = options["InitDamping"], options["ScaleProblem"]
        stop, last = levenberg_marquardt(model, now, box, damping, settings, report.observer, scaled=scaled)
    else:
        typical = options["TypicalX"]
        scales = (
            None
            if typical is None
            else np.resize(per_variable(typical, "TypicalX", options.size, options.solver), start.size)
        )
        stop, last = dogleg(model, now, scales, settings, report.observer)
    return SquaresRun(stop, last, options.algorithm, report, style.exits)
