"""MATLAB's plot functions. Each draws into the current axes, as a user's own would."""

from typing import Any

import numpy as np

from ...notices import warn
from ..struct import OptimValues
from .panels import Panel, pyplot

FEASIBLE = 1e-6  # the default ConstraintTolerance; a plot function is not told the options


def show_field(
    name: str, values: OptimValues, state: str, fields: str, title: str, *, logarithmic: bool = False
) -> bool:
    """Plot the first of `fields` that this algorithm has."""
    axes = pyplot().gca()
    known = vars(values)
    field = next((field for field in fields.split() if field in known), None)
    if state == "init" or not (panel := Panel.of(axes)):
        panel = Panel(axes, title, field or "", logarithmic=logarithmic)
        if field is None:
            axes.set_title(f"{title}: not available")
            warn(f"{name} has nothing to show, because this algorithm's optimValues has no {fields.split()[0]}.")
    if state == "iter" and field:
        panel.add(values.iteration, known[field])
    elif state == "done":
        panel.refresh()
    return False


def show_point(name: str, x: Any, state: str, title: str) -> bool:
    return show_field(name, OptimValues(iteration=0, x=np.atleast_1d(x)), state, "x", title)


def optimplotfval(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The objective at each iteration; for a vector, its present entries."""
    return show_field("optimplotfval", optimValues, state, "fval residual", "Current function value")


def optimplotfvalconstr(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The objective at each iteration, with the infeasible iterates in red."""
    show_field("optimplotfvalconstr", optimValues, state, "fval resnorm", "Current function value")
    panel = Panel.of(pyplot().gca())
    if panel and state == "iter" and vars(optimValues).get("constrviolation", 0) > FEASIBLE:
        panel.mark_last("Infeasible")
    return False


def optimplotx(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The present point, as bars."""
    return show_point("optimplotx", x, state, "Current point")


def optimplotfunccount(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The evaluations up to each iteration."""
    return show_field("optimplotfunccount", optimValues, state, "funccount", "Total function evaluations")


def optimplotstepsize(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The length of each step."""
    return show_field("optimplotstepsize", optimValues, state, "stepsize", "Current step size", logarithmic=True)


def optimplotfirstorderopt(x: Any, optimValues: OptimValues, state: str) -> bool:
    """First-order optimality at each iteration."""
    return show_field(
        "optimplotfirstorderopt", optimValues, state, "firstorderopt", "First-order optimality", logarithmic=True
    )


def optimplotconstrviolation(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The largest constraint violation at each iteration."""
    return show_field("optimplotconstrviolation", optimValues, state, "constrviolation", "Maximum constraint violation")


def optimplotresnorm(x: Any, optimValues: OptimValues, state: str) -> bool:
    """The sum of squares at each iteration."""
    return show_field("optimplotresnorm", optimValues, state, "resnorm", "Sum of squares", logarithmic=True)


def psplotbestf(optimvalues: OptimValues, flag: str) -> bool:
    """patternsearch's best value at each iteration."""
    return show_field("psplotbestf", optimvalues, flag, "fval", "Best function value")


def psplotmeshsize(optimvalues: OptimValues, flag: str) -> bool:
    """patternsearch's mesh size at each iteration."""
    return show_field("psplotmeshsize", optimvalues, flag, "meshsize", "Current mesh size", logarithmic=True)


def psplotfuncount(optimvalues: OptimValues, flag: str) -> bool:
    """patternsearch's evaluations up to each iteration."""
    return show_field("psplotfuncount", optimvalues, flag, "funccount", "Total function evaluations")


def psplotbestx(optimvalues: OptimValues, flag: str) -> bool:
    """patternsearch's best point, as bars."""
    return show_point("psplotbestx", optimvalues.x, flag, "Current best point")
