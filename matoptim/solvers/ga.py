"""ga: minimize with a genetic algorithm."""

from collections.abc import Callable
from typing import Any

from ..arrays import Data
from ..calling import options_last, solver
from ..methods.common.genetic import genetic_task
from ..methods.genetic import GaResult, search_by_evolution


@solver(GaResult)
def ga(
    fun: Callable[..., Any],
    nvars: Data,
    A: Data = None,
    b: Data = None,
    Aeq: Data = None,
    beq: Data = None,
    lb: Data = None,
    ub: Data = None,
    nonlcon: Any = None,
    intcon: Data = None,
    options: Any = None,
    *args: Any,
) -> GaResult:
    """Look for the global minimum with a genetic algorithm, which draws from the stream behind `rng`.

    Parameters
    ----------
    fun
        ``fun(x, *args)`` takes a flat vector and returns a real number. NaN ranks last.
    nvars
        The number of variables.
    A, b, Aeq, beq, lb, ub, nonlcon
        As for `fmincon`.
    intcon
        The indices of the integer variables, counted from 1. The options may come in its place.
    options
        From `optimoptions` or `gaoptimset`, or a dict. docs/global.md explains them.
    nargout
        How many outputs to return, by default 4. One problem structure may replace all arguments.

    Returns
    -------
    x, fval
        The best individual and its value.
    exitflag
        1: the best value has stalled. 5: it met FitnessLimit. 0: MaxGenerations. -1: an output function stopped
        the run. -2: no feasible point was found. -4: MaxStallTime. -5: MaxTime.
    output
        problemtype, rngstate, generations, funccount, message, maxconstraint and hybridflag.
    population, scores
        The last generation, with a row for each individual.

    Examples
    --------
    >>> fun = lambda x: (x[0] - 2.4) ** 2 + (x[1] + 0.8) ** 2
    >>> ga(fun, 2, lb=[-5, -5], ub=[5, 5], intcon=[1, 2], options={"Display": "off"}).x
    array([ 2., -1.])
    """
    intcon, options = options_last(intcon, options)
    return search_by_evolution(
        *genetic_task("ga", fun, nvars, (A, b, Aeq, beq, lb, ub), nonlcon, intcon, options, args)
    )
