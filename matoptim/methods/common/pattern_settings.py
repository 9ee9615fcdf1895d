"""From patternsearch's options to the settings of the poll, and the user's own search step."""

import copy
import functools
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ...algorithms.pattern.directions import Basis, Family
from ...algorithms.pattern.poll import Found, Order, PatternProgress, PatternSearch, PatternSettings
from ...algorithms.pattern.searches import (
    GeneticSearch,
    LatinHypercubeSearch,
    PollSearch,
    SimplexSearch,
    feasible_value,
)
from ...arrays import Data, Vector
from ...notices import describe, warn
from ...options.builders import optimoptions
from ...options.container import parse_value
from ...options.kinds import COUNT, FINITE_COUNT
from ...options.resolve import InForce
from ...problem.context import current_solve
from ...problem.data import Shape, real_vector
from ...reporting.struct import OptimValues
from .limits import limits

_READY_SEARCHES = {"searchlhs": LatinHypercubeSearch, "searchneldermead": SimplexSearch, "searchga": GeneticSearch}


def _basis(name: str) -> Basis:
    return Basis(Family[name.partition("Positive")[0]], minimal=name.endswith("Np1"))


@attrs.frozen
class _UserSearch:
    """success, xBest, fBest, funccount = f(fun, x, A, b, Aeq, beq, lb, ub, optimValues, options, *arguments)"""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    shape: Shape
    options: InForce

    def __call__(self, search: PatternSearch, now: PatternProgress) -> Found | None:
        @functools.cache
        def value_of(entries: bytes) -> float:
            return feasible_value(search, np.frombuffer(entries).copy())

        def flat(x: Data) -> Vector:
            point = real_vector(x, "SearchFcn's point", "patternsearch")
            if point.size != now.x.size:
                raise ValueError(f"patternsearch: SearchFcn's point has {point.size} entries; x0 has {now.x.size}.")
            return point

        values = OptimValues(
            x=self.shape.restore(now.x),
            iteration=now.iteration,
            fval=now.value,
            meshsize=now.mesh,
            funccount=now.evaluations,
            method=now.procedure,
            scale=search.scales(now.x).copy(),
        )
        region = map(copy.copy, attrs.astuple(search.directions.region, recurse=False))
        # The objective enters the caller's context, which cannot be entered twice: so this gets a copy.
        returned = (
            current_solve()
            .caller.copy()
            .run(
                self.function,
                lambda x: value_of(flat(x).tobytes()),
                self.shape.restore(now.x),
                *region,
                values,
                optimoptions("patternsearch", self.options.given),
                *self.arguments,
            )
        )
        if not isinstance(returned, (tuple, list)) or len(returned) < 2:
            raise TypeError(
                "patternsearch: SearchFcn must return (success, xBest, fBest, funccount); "
                f"it returned {describe(returned)}."
            )
        if not returned[0]:
            return None
        # Trust only values that were seen here, so that fval is always the objective at x.
        value = value_of((best := flat(returned[1])).tobytes())
        return Found(best, value) if value < now.value else None


def _search(options: InForce, shape: Shape) -> Callable[[PatternSearch, PatternProgress], Found | None] | None:
    chosen = options["SearchFcn"]
    if chosen is None:
        return None
    method, *arguments = chosen if isinstance(chosen, tuple) else (chosen,)
    if callable(method):
        return _UserSearch(method, tuple(arguments), shape, options)
    ready = _READY_SEARCHES.get(method)
    names = [field.name for field in attrs.fields(ready)] if ready else []
    if len(arguments) > len(names):
        raise ValueError(f"patternsearch: SearchFcn {method!r} takes {' and '.join(names) or 'no arguments'}.")
    counts = [
        parse_value(kind, f"SearchFcn's {name}", value, "patternsearch")
        for kind, name, value in zip((COUNT, FINITE_COUNT), names, arguments, strict=False)
    ]
    return ready(*counts) if ready else PollSearch(_basis(method))


def pattern_settings(options: InForce, shape: Shape, started: float) -> PatternSettings:
    if options["UseVectorized"] and not (options["UseCompletePoll"] or options["UseCompleteSearch"]):
        warn("patternsearch: UseVectorized passes one point at a time unless UseCompletePoll is on too.")
    return PatternSettings(
        basis=_basis(options["PollMethod"]),
        order=Order[options["PollOrderAlgorithm"].upper()],
        complete_poll=options["UseCompletePoll"] or options["UseParallel"],
        search=_search(options, shape),
        complete_search=options["UseCompleteSearch"] or options["UseParallel"],
        expansion=options["MeshExpansionFactor"],
        contraction=options["MeshContractionFactor"],
        largest_mesh=options["MaxMeshSize"],
        scale=options["ScaleMesh"],
        accelerate=options["AccelerateMesh"],
        rotate=options["MeshRotate"],
        nearness=options["TolBind"],
        cache_capacity=options["CacheSize"] if options["Cache"] else None,
        cache_tolerance=options["CacheTol"],
        mesh_tolerance=options["MeshTolerance"],
        step_tolerance=options["StepTolerance"],
        value_tolerance=options["FunctionTolerance"],
        limits=limits(options),
        deadline=started + options["MaxTime"],
    )
