"""Methods for constraints, which come as for fmincon: `nonlcon(x)` returns (c, ceq), for c <= 0 and ceq = 0.

In the tables, `violation` is the largest of them.
"""

import math
from collections.abc import Callable

import attrs
import numpy as np

from ..algorithms.common.polyhedron import BoundRows
from ..algorithms.common.progress import Stop
from ..algorithms.constrained.bfgs import damped_update, hessian_update
from ..algorithms.constrained.program import Duals, Iterate
from ..algorithms.constrained.subproblems import direction_qp
from ..algorithms.programs.active_set_qp import solve_qp
from ..arrays import SQRT_EPS, Data, Matrix, Vector, max_abs, norm
from ..options.container import parse_value
from ..options.kinds import POSITIVE
from ..problem.constraints.nonlinear import NonlinearConstraints
from ..problem.context import Solve
from .descent import quasi_newton
from .line_searches import Line, LineSearch, choose, line_through, take_step
from .run import Function, Halt, Run, Solution, method

_INFEASIBLE = "The constraints could not be satisfied: they may have no common point."


class _ConstrainedRun(Run):
    def constrain(self, nonlcon: Function) -> Iterate:
        """Take on the constraints, and return the start."""
        self._constraints = NonlinearConstraints(nonlcon, self.shape, self.options, ())
        start = self.at(self.start)
        self._constraints.require_defined(np.append(start.c, start.h), "a constraint")
        return start

    def positive(self, name: str, value: float) -> float:
        return float(parse_value(POSITIVE, name, value, self.name))

    def at(self, x: Vector) -> Iterate:
        c, h = np.split(self._constraints.read(self._constraints.call(x)), [self._constraints.sizes[0]])
        return Iterate(x, self.value(x), c, h, BoundRows.none(x.size))

    def with_slopes(self, point: Iterate) -> Iterate:
        jacobian = self.differences.derivative(self._constraints.values, point.x, np.append(point.c, point.h))
        point.gradient = self.gradient(point.x)
        (point.c_jacobian, point.h_jacobian) = np.split(jacobian, [point.c.size])
        return point

    def note(self, point: Iterate, **cells: object) -> None:
        self.record(point.x, point.value, violation=point.violation, **cells)

    def finish_feasible(self, point: Iterate) -> Solution:
        """A negligible step is convergence only at a feasible point."""
        return self.solution() if point.violation <= max(1e3 * self.tolerance, SQRT_EPS) else self.halt(_INFEASIBLE)

    def minimize_lagrangian(self, start: Iterate, duals: Duals, weight: float, line_search: LineSearch) -> Iterate:
        """f + Σ (λ v + ω v²), with v = ceq, or max(c, -λ / 2ω), by BFGS and as far as rounding allows."""

        def lagrangian(x: Vector) -> float:
            point = self.at(x)
            v = np.append(np.maximum(point.c, -duals.z / (2 * weight)), point.h)
            return float(point.value + v @ (np.concatenate(duals) + weight * v))

        def gradient(x: Vector) -> Vector:
            point = self.with_slopes(self.at(x))
            return point.lagrangian_gradient(_updated(duals, point, weight))

        try:
            with Solve():
                run = Run(self.name, lagrangian, start.x, 1e-8, 200, gradient)
                inner = quasi_newton(run, line_search, hessian_update, inverse=False)
        except Halt as halt:
            inner = halt.solution
            if halt.stop is Stop.UNBOUNDED:
                self.halt("The run diverged: the penalized objective has no minimum. Start with a larger weight.")
        return self.at(inner.x)


def _updated(duals: Duals, point: Iterate, weight: float) -> Duals:
    return Duals(np.maximum(duals.z + 2 * weight * point.c, 0), duals.y + 2 * weight * point.h)


@method
def exterior_penalty(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    weight: float = 1.0,
    growth: float = 10.0,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 30,
) -> Solution:
    """SUMT: minimize f + ω Σ violation² for a growing weight ω, until the violation is within `tolerance`."""
    run = _ConstrainedRun("exterior_penalty", fun, x0, tolerance, max_iterations, gradient)
    weight = run.positive("weight", weight)
    growth = run.positive("growth", growth)
    search = choose(line_search, run.name)
    run.note(point := run.constrain(nonlcon))
    while True:
        run.note(point := run.minimize_lagrangian(point, point.zero_duals(), weight, search), weight=weight)
        if not run.goes_on(point.violation):
            return run.solution()
        if (weight := weight * growth) > 1e16:
            run.halt(_INFEASIBLE)


@method
def method_of_multipliers(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    weight: float = 10.0,
    growth: float = 1.0,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-6,
    max_iterations: float = 200,
) -> Solution:
    """Minimize the augmented Lagrangian f + Σ (λ v + ω v²), then set λ += 2 ω v, until v is within `tolerance`."""
    run = _ConstrainedRun("method_of_multipliers", fun, x0, tolerance, max_iterations, gradient)
    weight = run.positive("weight", weight)
    growth = run.positive("growth", growth)
    search = choose(line_search, run.name)
    run.note(point := run.constrain(nonlcon))
    duals = point.zero_duals()
    change = math.inf
    while run.goes_on(change):
        point = run.minimize_lagrangian(point, duals, weight, search)
        before = duals
        duals = _updated(duals, point, weight)
        run.note(point, weight=weight, multiplier=np.concatenate(duals))
        change = max_abs(np.concatenate(duals) - np.concatenate(before)) / (2 * weight)
        weight = weight * growth
    return run.solution()


def _linear_step(
    costs: Vector, rows: Matrix, limits: Vector, equalities: tuple[Matrix, Vector], reach: Vector
) -> tuple[Vector, bool]:
    """The LP's solution with |d| <= reach on its first variables, and whether it is feasible."""
    box = np.eye(reach.size, costs.size)
    inequalities = np.vstack([rows, box, -box]), np.concatenate([limits, reach, reach])
    found = solve_qp(np.zeros((costs.size, costs.size)), costs, inequalities, equalities)
    return found.x, found.stop is Stop.OPTIMAL


@method
def sequential_lp(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    move_limit: float = 1.0,
    gradient: Function | None = None,
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """Solve the linearized problem with each |dᵢ| within a move limit, until the step is within `tolerance`.

    A variable's limit is halved whenever it turns round.
    """
    run = _ConstrainedRun("sequential_lp", fun, x0, tolerance, max_iterations, gradient)
    reach = np.full(run.start.size, run.positive("move_limit", move_limit))
    previous = np.zeros(run.start.size)
    point = run.constrain(nonlcon)
    while True:
        run.note(run.with_slopes(point), move_limit=reach)
        d, feasible = _linear_step(point.gradient, point.c_rows, -point.c, (point.h_rows, -point.h), reach)
        d = d if feasible else d / max(1, max_abs(d / reach))  # as far towards the constraints as allowed
        if not run.goes_on(max_abs(d)):
            return run.finish_feasible(point)
        reach = np.where(d * previous < 0, reach / 2, reach)
        previous = d
        point = run.at(take_step(run, point.x, d, 1))


def _qp_descent(
    run: _ConstrainedRun,
    nonlcon: Function,
    line_search: LineSearch,
    margin: float,
    update: Callable[[Matrix, Vector, Vector], Matrix] | None,
) -> Solution:
    search = choose(line_search, run.name)
    hessian = np.eye(run.start.size)
    weight = 1.0
    point = run.with_slopes(run.constrain(nonlcon))
    while True:
        active = point.c >= -margin
        qp = direction_qp(attrs.evolve(point, c=point.c[active], c_jacobian=point.c_jacobian[active]), hessian, ())
        d = qp.step
        duals = Duals(np.zeros(point.c.size), qp.duals.y)
        duals.z[active] = qp.duals.z
        weight = max(weight, 1.1 * np.abs(np.concatenate(duals)).sum())
        run.note(point, weight=weight, multiplier=np.concatenate(duals))
        if not run.goes_on(norm(d)):
            return run.finish_feasible(point)
        length = search(_descent_line(run, point, d, weight, -float(d @ hessian @ d)))
        before = point
        point = run.with_slopes(run.at(take_step(run, point.x, d, length)))
        if update:
            hessian = update(hessian, length * d, point.lagrangian_gradient(duals) - before.lagrangian_gradient(duals))


def _descent_line(run: _ConstrainedRun, origin: Iterate, d: Vector, weight: float, first_slope: float) -> Line:
    """Pshenichny's descent function f + ω violation. It has kinks, so its slope is a short secant."""

    def value(length: float) -> float:
        point = run.at(origin.x + length * d)
        return point.value + weight * point.violation

    return Line(value, lambda a: (value(a + 1e-6) - value(a - 1e-6)) / 2e-6 if a else first_slope, limit=1)


@method
def constrained_steepest_descent(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    epsilon: float = 0.1,
    gradient: Function | None = None,
    line_search: LineSearch = "golden",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """d minimizes g'd + d'd / 2 under the linearized constraints with c >= -epsilon.

    The step, at most 1, lowers f + ω violation, with ω above the sum of the multipliers. It ends at ‖d‖ <= `tolerance`.
    """
    run = _ConstrainedRun("constrained_steepest_descent", fun, x0, tolerance, max_iterations, gradient)
    return _qp_descent(run, nonlcon, line_search, run.positive("epsilon", epsilon), None)


@method
def sqp(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "armijo",
    tolerance: float = 1e-6,
    max_iterations: float = 1000,
) -> Solution:
    """As `constrained_steepest_descent`, with all constraints and a damped BFGS estimate B in g'd + d'Bd / 2."""
    run = _ConstrainedRun("sqp", fun, x0, tolerance, max_iterations, gradient)
    return _qp_descent(run, nonlcon, line_search, math.inf, damped_update)


def _longest_feasible(run: _ConstrainedRun, x: Vector, d: Vector) -> float:
    inside = 0.0
    outside = 1.0
    while run.at(x + outside * d).violation == 0 and outside < 1e30:
        inside = outside
        outside = 2 * outside
    for _ in range(60):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if run.at(x + middle * d).violation == 0 else (inside, middle)
    return inside


@method
def feasible_directions(
    fun: Function,
    x0: Data,
    nonlcon: Function,
    *,
    gradient: Function | None = None,
    line_search: LineSearch = "exact",
    tolerance: float = 1e-2,
    max_iterations: float = 1000,
) -> Solution:
    """Zoutendijk's method in the form of Topkis and Veinott, for inequalities and from a feasible start.

    d minimizes β subject to g'd <= β, c + ∇c'd <= β and |dᵢ| <= 1. The step stays feasible.
    It ends at -β <= `tolerance`, which is loose because the path zigzags along a curved boundary.
    """
    run = _ConstrainedRun("feasible_directions", fun, x0, tolerance, max_iterations, gradient)
    search = choose(line_search, run.name)
    point = run.constrain(nonlcon)
    n = run.start.size
    if point.h.size:
        raise ValueError("feasible_directions: nonlcon returns equalities, which leave no room to move. Use sqp.")
    while True:
        run.note(run.with_slopes(point))
        if point.violation > SQRT_EPS:
            cause = f"The start is infeasible: constraint {point.c.argmax() + 1} is violated by {point.violation:g}."
            run.halt(f"{cause} This method needs a feasible start; sqp does not.")
        rows = np.column_stack([np.vstack([point.gradient, point.c_rows]), -np.ones(1 + point.c.size)])
        found, _ = _linear_step(
            np.eye(n + 1)[n], rows, np.append(0, -point.c), (np.zeros((0, n + 1)), np.zeros(0)), np.ones(n)
        )
        d = found[:n]
        beta = found[n]
        run.history.fill_row(beta=beta)
        if not run.goes_on(-beta):
            return run.solution()
        line = line_through(run, point.x, d, _longest_feasible(run, point.x, d))
        point = run.at(take_step(run, point.x, d, search(line) if line.limit else 0))
