"""What lsqnonlin and lsqcurvefit share: their two call forms, and the choice of a method."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

from ...algorithms.common.progress import Stop
from ...arrays import Data, empty, is_empty
from ...notices import warn
from ...options.builders import as_options
from ...options.container import Options
from ...options.resolve import InForce, resolve
from ...problem.constraints.linear import read_polyhedron
from ...problem.data import Shape, read_start
from ...problem.functions.complex_residuals import read_complex_start
from ...problem.functions.vector_function import VectorFunction
from ...problem.task import ConstrainedTask
from ...reporting import exits
from ...reporting.multipliers import BoundLambda
from ...reporting.report import Report, Style
from ...reporting.results import FitResult
from .. import method_for
from .constrained import NotStarted
from .squares import FitOutput, Squares

LATER_ARGUMENTS = ("A", "b", "Aeq", "beq", "nonlcon", "options")


def _sort_arguments(name: str, rest: tuple[Any, ...], named: dict[str, Any]) -> tuple[dict[str, Any], tuple[Any, ...]]:
    """After the bounds come either the options, or A, b, Aeq, beq, nonlcon and the options."""
    # [] followed by something is no options and an extra argument: an empty A has an empty b.
    short = rest and (
        isinstance(rest[0], (Options, Mapping)) or (is_empty(rest[0]) and not all(map(is_empty, rest[1:2])))
    )
    names = ("options",) if short else LATER_ARGUMENTS
    given = dict(zip(names, rest, strict=False))
    if twice := [key for key in given if named[key] is not None]:
        raise TypeError(f"{name}: {twice[0]} is given both by position and by name.")
    return named | given, rest[len(names) :]


def _fit_options(name: str, given: Any, size: int, *, constrained: bool) -> InForce:
    chosen = as_options(given, name)
    if constrained and chosen._values.get("Algorithm", "interior-point") != "interior-point":
        warn(f"{name}: Algorithm {chosen.Algorithm!r} takes only bounds, so interior-point runs instead.")
        chosen = copy.copy(chosen)
        chosen["Algorithm"] = None
    return resolve(name, chosen, size, "interior-point" if constrained else None)


def _without_a_start(task: ConstrainedTask) -> FitResult:
    report: Report[NotStarted] = Report(Style(exits.NO_FEASIBLE_POINT), task.options)
    exitflag, message = report.finish(Stop.INCONSISTENT, NotStarted.at(task))
    output = FitOutput(None, 0, 0, 0, task.options.algorithm, None, message, None, None)
    lambda_ = BoundLambda(empty(), empty())
    return FitResult(task.shape.restore(task.start), empty(), empty(), exitflag, output, lambda_, empty())


def run_fit(
    name: str,
    build: Callable[[Shape, InForce, tuple[Any, ...]], VectorFunction],
    x0: Data,
    lb: Data,
    ub: Data,
    rest: tuple[Any, ...],
    named: dict[str, Any],
    *,
    in_complex: bool,
) -> FitResult:
    given, args = _sort_arguments(name, rest, named)
    start, shape = (read_complex_start if in_complex else read_start)(x0, name)
    if in_complex and not all(map(is_empty, (lb, ub, given["A"], given["Aeq"], given["nonlcon"]))):
        raise ValueError(
            f"{name}: x0 or the data is complex, and bounds and constraints need real variables. "
            "Leave them out, or treat real and imaginary parts as two variables."
        )
    region = read_polyhedron(name, start.size, given["A"], given["b"], given["Aeq"], given["beq"], lb, ub)
    options = _fit_options(
        name, given["options"], shape.size, constrained=region.has_rows or not is_empty(given["nonlcon"])
    )
    function = build(shape, options, args)
    task = ConstrainedTask(None, start, shape, options, args, region, given["nonlcon"])
    result: FitResult
    if region.is_inconsistent:
        result = _without_a_start(task)
    elif options.algorithm == "interior-point":
        result = method_for(options, "fit")(function, task)
    else:
        squares = Squares(function, task)
        result = method_for(squares.options, "fit_in_box")(squares)
    return result
