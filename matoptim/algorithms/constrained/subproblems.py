"""The quadratic program that gives an SQP method its direction d:

minimize g'd + d'Bd / 2   subject to   c + Jc d <= 0,   h + Jh d = 0
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Matrix, Vector, max_abs
from ..active_set_qp import QPSolution, solve_qp
from ..progress import Stop
from .program import Iterate

ELASTIC_PENALTY = 1e3  # times the size of the gradient


def linearized(
    here: Iterate,
    hessian: Matrix,
    guess: Sequence[int],
    values: tuple[Vector, Vector] | None = None,
    budget: float | None = None,
) -> QPSolution:
    """`values` replaces c and h, for a second-order correction."""
    c, h = values or (here.c, here.h)
    return solve_qp(hessian, here.gradient, (here.c_jacobian, -c), (here.h_jacobian, -h), guess=guess, budget=budget)


def elastic(here: Iterate, hessian: Matrix, bounds: int, penalty: float) -> QPSolution:
    """For an infeasible QP: all constraints but the first `bounds` may be violated, at `penalty` a unit."""
    size, count = here.x.size, here.c.size
    rows = np.vstack([here.c_jacobian, here.h_jacobian, -here.h_jacobian])
    values = np.concatenate([here.c, here.h, -here.h])
    slacks = values.size - bounds
    relief = -np.eye(values.size, slacks, -bounds)
    found = solve_qp(
        np.pad(hessian, (0, slacks)),
        np.append(here.gradient, np.full(slacks, penalty)),
        (np.block([[rows, relief], [np.zeros((slacks, size)), -np.eye(slacks)]]), np.append(-values, np.zeros(slacks))),
        (np.zeros((0, size + slacks)), np.zeros(0)),
        np.append(np.zeros(size), np.maximum(values[bounds:], 0)),
    )
    z, above, below, _ = np.split(found.of_inequalities, [count, count + here.h.size, values.size])
    return QPSolution(found.stop, found.x[:size], z, above - below, found.iterations)


def direction_qp(
    here: Iterate, hessian: Matrix, guess: Sequence[int], bounds: int, budget: float | None = None
) -> tuple[QPSolution, bool]:
    """The QP's solution, and whether its constraints had to be relaxed."""
    found = linearized(here, hessian, guess, budget=budget)
    if found.stop is not Stop.INFEASIBLE:
        return found, False
    return elastic(here, hessian, bounds, ELASTIC_PENALTY * max(1, max_abs(here.gradient))), True
