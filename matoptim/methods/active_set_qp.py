"""The 'active-set' of quadprog and lsqlin."""

import attrs

from ..algorithms.common.polyhedron import Polyhedron
from ..algorithms.common.progress import Stop
from ..algorithms.programs.active_set_qp import ActiveSetProgress, active_set_method
from ..algorithms.programs.equilibration import Units
from ..algorithms.programs.problem import Answer, Problem
from ..arrays import Vector
from ..options.resolve import InForce
from ..problem.memory import require_dense_fits
from ..reporting.tables import Table
from .common.quadratic import QuadraticRun

_TABLE = Table("\n Iter            Fval    Norm of step", "{iteration:5d} {value:15.6e} {step_norm:15.6e}")


class Quadratic(QuadraticRun[ActiveSetProgress]):
    def __init__(self, region: Polyhedron, options: InForce) -> None:
        super().__init__(region, options, _TABLE)
        options["MaxIterations"] = options.get_or("MaxIterations", 10 * self.row_count)

    def require_fit(self, *, is_dense: bool) -> None:
        rows = self.row_count + self.region.bound_count
        require_dense_fits(self.options.solver, "the active set", self.options.size, self.cure, rows=rows, copies=8)

    def solve_in(self, problem: Problem, start: Vector, units: Units | None) -> Answer:
        tolerance = self.options["ConstraintTolerance"] if units else 0
        answer = active_set_method(problem, start, self.options["MaxIterations"], tolerance, self.observer(units))
        return attrs.evolve(answer, stop=Stop.UNBOUNDED) if answer.stop is Stop.INTERRUPTED else answer
