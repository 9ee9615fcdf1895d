"""The 'trust-region-reflective' of quadprog and lsqlin."""

from typing import TypeAlias

from ..algorithms.common.polyhedron import Multipliers, Polyhedron
from ..algorithms.programs.equilibration import Units
from ..algorithms.programs.problem import Answer, Problem
from ..algorithms.programs.reflective import reflective_method
from ..algorithms.trust_region.minimize import Sample, TrustRegionProgress
from ..arrays import Vector
from ..options.resolve import InForce
from ..problem.memory import require_dense_fits
from .common.quadratic import QuadraticRun
from .common.trust_region import TRUST_REGION_TABLE, require_box_or_plane, trust_region_settings

_Progress: TypeAlias = TrustRegionProgress[Sample]


class Quadratic(QuadraticRun[_Progress]):
    needs_convexity = False

    def __init__(self, region: Polyhedron, options: InForce) -> None:
        super().__init__(region, options, TRUST_REGION_TABLE)
        self._settings = trust_region_settings(options)

    def require_fit(self, *, is_dense: bool) -> None:
        options = self.options
        if is_dense:
            require_dense_fits(
                options.solver, "the Newton system", options.size, self.cure, rows=self.row_count, copies=8
            )
        require_box_or_plane(self.region, options.solver)

    def solve_in(self, problem: Problem, start: Vector, units: Units | None) -> Answer:
        return reflective_method(problem, start, self._settings, self.observer(units))

    def in_users_units(self, now: _Progress, units: Units) -> _Progress:
        true = super().in_users_units(now, units)
        true.optimality = self.problem.region.reflective_optimality(true.x, self.problem.gradient(true.x))
        return true

    def optimality(self, x: Vector, gradient: Vector, multipliers: Multipliers) -> float:
        return self.region.reflective_optimality(x, gradient)
