"""intlinprog: linear programming with integer variables."""

from typing import Any

from ..arrays import Data
from ..calling import solver, start_and_options
from ..methods.highs_integer import IntlinprogOutput, solve_mixed
from ..options.resolve import resolve
from ..problem.constraints.linear import read_costs, read_integers, read_polyhedron
from ..released import moved_names
from ..reporting.outputs import BasicResult


@solver(BasicResult)
def intlinprog(
    f: Data,
    intcon: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    x0: Data = None,
    options: Any = None,
) -> BasicResult[IntlinprogOutput]:
    """Minimize f @ x under linear constraints, with some variables whole numbers. HiGHS solves it.

    Parameters
    ----------
    intcon
        The indices of the integer variables, counted from 1 as in MATLAB.
    f, A, b, Aeq, beq, lb, ub, x0, options, nargout
        As for `linprog`.

    Returns
    -------
    x, fval
        The best solution and its cost; empty arrays if none was found.
    exitflag
        1: optimal within the gap. 2: a limit was reached, with a solution. 0: without one.
        -2: infeasible. -3: unbounded. -9: numerical failure.
    output
        relativegap, absolutegap, numfeaspoints (1 or 0: HiGHS tells only of the best), numnodes,
        constrviolation, algorithm and message.

    Examples
    --------
    >>> intlinprog([-5, -4], [1, 2], [[6, 4], [1, 2]], [24, 6], lb=[0, 0], options={"Display": "off"})[:2]
    (array([4., 0.]), -20.0)
    """
    costs = read_costs(f, "intlinprog", A, Aeq, lb, ub)
    integer = read_integers(intcon, costs.size, "intlinprog")
    options = resolve("intlinprog", start_and_options("intlinprog", x0, options), costs.size)
    region = read_polyhedron("intlinprog", costs.size, A, b, Aeq, beq, lb, ub)
    return solve_mixed(costs, integer, region, options)


__getattr__ = moved_names(__name__)
