"""run, and the two objects that it runs: MultiStart and GlobalSearch."""

from typing import Any

from ..calling import solver
from ..methods.common.local_runs import ManyStartsResult
from ..methods.global_search import search_globally
from ..methods.multistart import run_from_starts
from ..notices import describe
from ..options.builders import optimoptions
from ..options.container import Options
from ..options.resolve import resolve


class _Runner:
    """Its properties are options, read and set by dot."""

    _options: Options

    def __init__(self, *arguments: Any, **named: Any) -> None:
        name = type(self).__name__
        given = [each._options if isinstance(each, _Runner) else each for each in arguments]
        vars(self)["_options"] = optimoptions(Options(name, name), *given, **named)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._options, name)

    def __setattr__(self, name: str, value: Any) -> None:
        vars(self)["_options"] = optimoptions(self._options, name, value)

    def __dir__(self) -> list[str]:
        return ["run", *dir(self._options)]

    def __repr__(self) -> str:
        return repr(self._options)

    def run(self, problem: Any, starts: Any = None, *, nargout: int | None = None) -> Any:
        """The same as ``run(self, problem, starts)``."""
        return run(self, problem, starts) if nargout is None else run(self, problem, starts, nargout=nargout)


class MultiStart(_Runner):
    """Runs a local solver from many starts. See `run`, and docs/options.md for the properties.

    >>> MultiStart("XTolerance", 1e-3, Display="off").XTolerance
    0.001
    """


class GlobalSearch(_Runner):
    """Runs fmincon from the promising ones among many trial points. See `run`.

    >>> GlobalSearch(MultiStart(MaxTime=9)).MaxTime
    9.0
    """


@solver(ManyStartsResult)
def run(runner: _Runner, problem: Any, starts: Any = None) -> ManyStartsResult:
    """Look for the global minimum with many local runs.

    Parameters
    ----------
    runner
        A `MultiStart` or a `GlobalSearch`.
    problem
        From `createOptimProblem`.
    starts
        For MultiStart: a number k, for x0 and k - 1 random points; a start-point set; or a list of sets.
    nargout
        How many outputs to return, by default 4.

    Returns
    -------
    x, fval
        The best solution and its value, which for a fit is the sum of squares.
    exitflag
        1: all local runs converged. 2: some did. 0: none, and one reached a limit. -1: an output function
        stopped the run. -2: no feasible point. -5: MaxTime. -8: no solution. -10: every start was undefined.
    output
        funcCount, the numbers of local runs by their ending, and message.
    solutions
        The distinct solutions, lowest first, each with X, Fval, Exitflag, Output and its starts X0.

    Examples
    --------
    >>> from matoptim import CustomStartPointSet, createOptimProblem
    >>> problem = createOptimProblem("fmincon", objective=lambda x: (x * x - 1) ** 2 + x, x0=2, lb=-3, ub=3)
    >>> starts = CustomStartPointSet([[-2], [-1], [2]])
    >>> round(run(MultiStart(Display="off"), problem, starts).x, 3)
    -1.107
    """
    if not isinstance(runner, _Runner):
        raise TypeError(f"run: the first argument must be a MultiStart or a GlobalSearch; got {describe(runner)}.")
    options = resolve(type(runner).__name__, runner._options, 0)
    if isinstance(runner, MultiStart):
        return run_from_starts(problem, starts, options)
    if starts is not None:
        raise TypeError("GlobalSearch: it chooses its own starts. Leave starts out, or use MultiStart.")
    return search_globally(problem, options)
