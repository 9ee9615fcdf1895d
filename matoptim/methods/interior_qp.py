"""quadprog's 'interior-point-convex', which lsqlin calls 'interior-point'."""

from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.programs.equilibration import Units
from ..algorithms.programs.interior_qp import InteriorQPProgress, InteriorQPSettings, interior_qp
from ..algorithms.programs.problem import Answer, Problem
from ..arrays import Vector, max_abs
from ..options.resolve import InForce
from ..problem.memory import require_dense_fits
from ..reporting.tables import Table
from .common.quadratic import QuadraticRun


def _table(title: str) -> Table:
    return Table(
        f"\n Iter {title:>15}  Primal Infeas    Dual Infeas  Complementarity",
        "{iteration:5d} {value:15.6e} {violation:14.6e} {dual_residual:14.6e} {complementarity:16.6e}",
    )


class Quadratic(QuadraticRun[InteriorQPProgress]):
    def __init__(self, region: Polyhedron, options: InForce) -> None:
        super().__init__(region, options, _table("Fval" if options.solver == "quadprog" else "Resnorm"))

    def require_fit(self, *, is_dense: bool) -> None:
        options = self.options
        if options["LinearSolver"] == "dense" or (is_dense and options["LinearSolver"] != "sparse"):
            require_dense_fits(
                options.solver, "the Newton system", options.size, self.cure, rows=self.row_count, copies=8
            )

    def solve_in(self, problem: Problem, start: Vector, units: Units | None) -> Answer:
        options = self.options
        settings = InteriorQPSettings(
            options["OptimalityTolerance"] if units else 1e-15,
            options["ConstraintTolerance"],
            options["StepTolerance"],
            options["MaxIterations"],
        )
        return interior_qp(problem, settings, self.observer(units))

    def in_users_units(self, now: InteriorQPProgress, units: Units) -> InteriorQPProgress:
        true = super().in_users_units(now, units)
        region = self.problem.region
        true.violation = region.violation(true.x)
        true.dual_residual = max_abs(
            region.balance(self.problem.gradient(true.x), units.restored_multipliers(now.multipliers))
        )
        true.complementarity = now.complementarity / units.objective
        return true
