"""The problem structure of MultiStart and GlobalSearch, and sets of start points."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.stochastic.patience import sampling_box
from ..algorithms.stochastic.stream import STREAM
from ..arrays import Data, Matrix, dense, is_empty
from ..notices import describe
from ..options.builders import optimoptions
from ..options.container import parse_value
from ..options.kinds import FINITE_COUNT, POSITIVE, whole_from
from ..structs import format_fields
from .constraints.linear import read_polyhedron
from .data import read_start, real_matrix
from .functions.population import read_rows
from .memory import require_dense_fits

_CONSTRAINTS = ("Aineq", "bineq", "Aeq", "beq", "lb", "ub", "nonlcon")
_FIELDS = {
    "fmincon": ("objective", "x0", *_CONSTRAINTS),
    "fminunc": ("objective", "x0"),
    "lsqnonlin": ("objective", "x0", *_CONSTRAINTS),
    "lsqcurvefit": ("objective", "x0", "xdata", "ydata", *_CONSTRAINTS),
}


class OptimProblem(dict[str, Any]):
    """A problem structure. Its fields are read and set by dot or by name."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"The problem has no field {name!r}; it has {', '.join(self)}.")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __repr__(self) -> str:
        return format_fields(self)


def read_named(pairs: tuple[Any, ...], named: dict[str, Any], known: Iterable[str], caller: str) -> dict[str, Any]:
    """Name, value pairs and keywords, in any case."""
    if len(pairs) % 2:
        raise ValueError(f"{caller}: arguments come in name, value pairs, and {pairs[-1]!r} has no partner.")
    spelling = {name.lower(): name for name in known}
    given = {}
    for name, value in (*zip(pairs[0::2], pairs[1::2], strict=True), *named.items()):
        if str(name).lower() not in spelling:
            raise ValueError(f"{caller}: {name!r} is not one of {', '.join(spelling.values())}.")
        given[spelling[name.lower()]] = value
    return given


def createOptimProblem(solver: Any, /, *pairs: Any, **named: Any) -> OptimProblem:
    """A problem for `run`, or for the solver itself: fmincon, fminunc, lsqnonlin or lsqcurvefit.

    The fields are objective, x0, Aineq, bineq, Aeq, beq, lb, ub, nonlcon, xdata, ydata and options, as far as the
    solver has them.

    >>> createOptimProblem("fmincon", "objective", abs, x0=[1], lb=[-1]).lb
    [-1]
    """
    name = getattr(solver, "__name__", solver)
    if not isinstance(name, str) or name not in _FIELDS:
        raise ValueError(f"createOptimProblem: solver must be one of {', '.join(_FIELDS)}; got {solver!r}.")
    given = read_named(pairs, named, (*_FIELDS[name], "options"), "createOptimProblem")
    problem = OptimProblem({**dict.fromkeys(_FIELDS[name]), "solver": name, "options": None} | given)
    if is_empty(problem.options):
        problem.options = optimoptions(name)
    return problem


def as_problem(problem: Any, caller: str) -> OptimProblem:
    fields = dict(problem) if hasattr(problem, "keys") else dict(getattr(problem, "__dict__", {}))
    for name in ("solver", "objective", "x0"):
        if is_empty(fields.get(name)):
            raise ValueError(f"{caller}: the problem has no {name}. Make it with createOptimProblem.")
    return createOptimProblem(fields.pop("solver"), **fields)


def region_of(problem: OptimProblem, caller: str) -> Polyhedron:
    return read_polyhedron(caller, np.size(problem.x0), *map(problem.get, _CONSTRAINTS[:-1]))


class RandomStartPointSet:
    """NumStartPoints points (10), uniform within the bounds, or within ±ArtificialBound (1000) without any.

    >>> RandomStartPointSet(NumStartPoints=4).list(createOptimProblem("fminunc", objective=sum, x0=[0, 0])).shape
    (4, 2)
    """

    def __init__(self, *pairs: Any, **named: Any) -> None:
        name = "RandomStartPointSet"
        fields: dict[str, Any] = {"NumStartPoints": 10, "ArtificialBound": 1000.0}
        if pairs and isinstance(pairs[0], RandomStartPointSet):
            fields, pairs = dict(vars(pairs[0])), pairs[1:]
        fields |= read_named(pairs, named, fields, name)
        self.NumStartPoints: int = parse_value(FINITE_COUNT, "NumStartPoints", fields["NumStartPoints"], name)
        self.ArtificialBound: float = parse_value(POSITIVE, "ArtificialBound", fields["ArtificialBound"], name)

    def list(self, problem: Any) -> Matrix:
        """New points at each call, one in each row."""
        region = region_of(as_problem(problem, "list"), "list")
        count = int(self.NumStartPoints)
        require_dense_fits("MultiStart", "the set of starts", region.lower.size, "fewer starts", rows=count)
        low, high = sampling_box(region, -self.ArtificialBound, self.ArtificialBound)
        return low + (high - low) * STREAM.by_columns(count, low.size)

    def __repr__(self) -> str:
        return format_fields(vars(self))


class CustomStartPointSet:
    """The rows of a matrix, as start points.

    >>> CustomStartPointSet([[0, 1], [2, 3], [4, 5]]).NumStartPoints
    3
    """

    def __init__(self, points: Data) -> None:
        self._points = dense(real_matrix(points, "points", "CustomStartPointSet"))
        self.NumStartPoints, self.StartPointsDimension = self._points.shape

    def list(self, problem: Any = None) -> Matrix:
        return self._points.copy()

    def __repr__(self) -> str:
        return format_fields({"NumStartPoints": self.NumStartPoints, "StartPointsDimension": self.StartPointsDimension})


def read_starts(starts: Any, problem: OptimProblem) -> Matrix:
    start, _ = read_start(problem.x0, "MultiStart")
    if isinstance(starts, numbers.Real):
        count = parse_value(whole_from(1), "the number of starts", starts, "MultiStart")
        return np.vstack([start, RandomStartPointSet(NumStartPoints=count - 1).list(problem)])
    sets = starts if isinstance(starts, (list, tuple)) else [starts]
    if not sets or not all(isinstance(each, (RandomStartPointSet, CustomStartPointSet)) for each in sets):
        raise TypeError(
            "MultiStart: starts must be a number, a RandomStartPointSet, a CustomStartPointSet or a list of sets; "
            f"got {describe(starts)}."
        )
    blocks = [each.list(problem) for each in sets]
    return np.vstack([read_rows(rows, "the start points", start.size, len(rows), "MultiStart") for rows in blocks])
