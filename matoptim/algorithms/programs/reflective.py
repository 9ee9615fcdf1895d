"""A quadratic program by the trust-region method, which takes bounds alone or equalities alone, and any H."""

import attrs

from ...arrays import Vector
from ..common.progress import Observer
from ..trust_region.curvature import Curvature, HessianMatrix, Projected
from ..trust_region.domain import Domain
from ..trust_region.minimize import Sample, TrustRegionProgress, TrustRegionSettings, trust_region
from ..trust_region.plane import Plane
from .problem import Answer, Problem

RUNAWAY = -1e30  # in equilibrated units


@attrs.define
class _Quadratic:
    problem: Problem
    plane: Plane | None
    count: int = 0
    model_weight: float = 1.0

    def sample(self, x: Vector) -> Sample:
        gradient = self.problem.gradient(x)
        value = float(x.dot(self.problem.costs + gradient)) / 2
        return Sample(x, value, self.plane.project(gradient) if self.plane else gradient, self._curvature)

    def _curvature(self) -> Curvature:
        assert self.problem.hessian is not None
        curvature = HessianMatrix(self.problem.hessian)
        return Projected(curvature, self.plane) if self.plane else curvature


def reflective_method(
    problem: Problem, start: Vector, settings: TrustRegionSettings, observer: Observer[TrustRegionProgress[Sample]]
) -> Answer:
    domain = Domain.of(problem.region, start)
    if domain.obstacle:
        return Answer(domain.obstacle, cg_iterations=0)
    function = _Quadratic(problem, domain.plane)
    settings = attrs.evolve(settings, objective_limit=RUNAWAY)
    stop, last = trust_region(function, function.sample(domain.start), domain.box, settings, observer)
    multipliers = problem.region.bound_multipliers(problem.gradient(last.x))
    return Answer(stop, last.iteration, last.x, multipliers, cg_iterations=last.total_cg_iterations)
