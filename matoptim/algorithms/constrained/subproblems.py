"""The quadratic program that gives an SQP method its direction d:

minimize g'd + d'Bd / 2   subject to   c + Jc d <= 0,   h + Jh d = 0
"""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from ...arrays import Matrix, Vector, max_abs
from ..common.matrices import stack_rows
from ..common.progress import Stop
from ..programs.active_set_qp import QPSolution, solve_qp
from .program import Duals, Iterate

MOST_SLACKS = 60
STRIDE = 10  # times the size of x
ELASTIC_PENALTY = 1e3  # times the size of the gradient


class Direction(NamedTuple):
    stop: Stop
    step: Vector
    duals: Duals
    working: Sequence[int]  # the active inequalities
    is_relaxed: bool  # the linearized constraints could not all be met
    is_dependent: bool  # redundant equalities were dropped


def linearized(
    here: Iterate,
    hessian: Matrix,
    guess: Sequence[int],
    values: tuple[Vector, Vector] | None = None,
    budget: float | None = None,
) -> QPSolution:
    """`values` replaces c and h, for a second-order correction."""
    c, h = values or (here.c, here.h)
    return solve_qp(hessian, here.gradient, (here.c_rows, -c), (here.h_rows, -h), guess=guess, budget=budget)


def elastic(here: Iterate, hessian: Matrix, penalty: float) -> QPSolution:
    """For an infeasible QP: the constraints that are violated now may stay so, at `penalty` a unit."""
    size, count = here.x.size, here.c.size
    rows = np.vstack([here.c_rows, here.h_rows, -here.h_rows])
    values = np.concatenate([here.c, here.h, -here.h])
    relaxed = np.flatnonzero((values > 0) | (np.arange(values.size) >= count))
    # A slack for each is the l1 penalty. Too many would make the QP huge, so then they share one.
    slacks = relaxed.size if relaxed.size <= MOST_SLACKS else 1
    relief = np.zeros((values.size, slacks))
    relief[relaxed, np.arange(relaxed.size) % max(slacks, 1)] = -1
    # The slacks get the variables' mean curvature, as the end of a recorded infeasible run shows.
    with_slacks = np.diag(np.full(size + slacks, hessian.diagonal().mean()))
    with_slacks[:size, :size] = hessian
    found = solve_qp(
        with_slacks,
        np.append(here.gradient, np.full(slacks, penalty * relaxed.size / max(slacks, 1))),
        (np.block([[rows, relief], [np.zeros((slacks, size)), -np.eye(slacks)]]), np.append(-values, np.zeros(slacks))),
        (np.zeros((0, size + slacks)), np.zeros(0)),
        np.append(np.zeros(size), (-relief * values[:, None]).max(axis=0, initial=0)),
    )
    z, above, below, _ = np.split(found.of_inequalities, [count, count + here.h.size, values.size])
    return QPSolution(found.stop, found.x[:size], z, above - below, found.iterations)


def direction_qp(here: Iterate, hessian: Matrix, guess: Sequence[int], budget: float | None = None) -> Direction:
    found = linearized(here, hessian, guess, budget=budget)
    if found.stop is Stop.UNBOUNDED:  # the estimate has lost all curvature along a descent: stride on, in a box
        box = np.eye(here.x.size)
        reach = np.full(2 * here.x.size, STRIDE * max(1, max_abs(here.x)))
        boxed = attrs.evolve(here, c=np.append(here.c, -reach), c_jacobian=stack_rows(here.c_jacobian, box, -box))
        found = linearized(boxed, hessian, (), budget=budget)
        found = found._replace(of_inequalities=found.of_inequalities[: here.c.size], working=())
    is_relaxed = found.stop is Stop.INFEASIBLE
    if is_relaxed:
        found = elastic(here, hessian, ELASTIC_PENALTY * max(1, max_abs(here.gradient)))
    duals = Duals(found.of_inequalities, found.of_equalities)
    return Direction(found.stop, found.x, duals, found.working, is_relaxed, found.dependent)
