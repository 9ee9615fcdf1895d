"""bintprog: linear programming with binary variables."""

from typing import Any

import numpy as np

from ..arrays import Data
from ..calling import solver, start_and_options
from ..methods.highs_integer import BintprogOutput, solve_binary
from ..options.resolve import resolve
from ..problem.constraints.linear import read_costs, read_polyhedron
from ..reporting.outputs import BasicResult


@solver(BasicResult)
def bintprog(
    f: Data, A: Data = None, b: Data = None, Aeq: Data = None, beq: Data = None, x0: Data = None, options: Any = None
) -> BasicResult[BintprogOutput]:
    """Minimize f @ x under linear constraints, with every variable 0 or 1.

    MATLAB has replaced it by `intlinprog`, whose arguments and outputs it shares; the flags for the node
    and time limits are -4 and -5. `output` has iterations and nodes (both the node count), time, algorithm
    and message.

    Examples
    --------
    >>> bintprog([-9, -5, -6, -4], [6, 3, 5, 2], 9, options={"Display": "off"})[:2]
    (array([1., 1., 0., 0.]), -14.0)
    """
    costs = read_costs(f, "bintprog", A, Aeq)
    options = resolve("bintprog", start_and_options("bintprog", x0, options), costs.size)
    region = read_polyhedron("bintprog", costs.size, A, b, Aeq, beq, np.zeros(costs.size), np.ones(costs.size))
    return solve_binary(costs, region, options)
