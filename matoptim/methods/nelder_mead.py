"""fminsearch's simplex search."""

from ..algorithms.common.progress import Progress, Stop
from ..algorithms.simplex.nelder_mead import SimplexSettings, nelder_mead
from ..arrays import Vector
from ..problem.functions.objective import Objective
from ..problem.memory import require_dense_fits
from ..problem.task import Task
from ..reporting import exits
from ..reporting.callbacks import BASIC_FIELDS
from ..reporting.outputs import BasicResult, DirectOutput
from ..reporting.report import Report, Style
from ..reporting.tables import Table
from .common.limits import limits

_TABLE = Table(
    " \n Iteration   Func-count         f(x)         Procedure",
    " {iteration:5d} {evaluations:12d} {value:16.6g}         {procedure}",
)
_CONVERGED = exits.Exit(
    1,
    exits.TERMINATED,
    "The simplex lies within TolX = {options[StepTolerance]:e} of x, and its values within "
    "TolFun = {options[FunctionTolerance]:e} of fval.",
)
_STYLE: Style[Progress[Vector]] = Style({**exits.DIRECT, Stop.OPTIMAL: _CONVERGED}, _TABLE, BASIC_FIELDS, basic=True)


def minimize_by_simplex(task: Task) -> BasicResult[DirectOutput]:
    options = task.options
    require_dense_fits("fminsearch", "the simplex", task.start.size, "fminunc with HessianApproximation='lbfgs'")
    objective = Objective(task.fun, task.shape, options, task.arguments)
    report = Report(_STYLE, options, task.shape, task.arguments)
    settings = SimplexSettings(options["StepTolerance"], options["FunctionTolerance"], limits(options))
    stop, last = nelder_mead(objective.value, task.start, settings, report.observer)
    exitflag, message = report.finish(objective.true_ending(stop, last.value), last)
    output = DirectOutput(last.iteration, objective.count, "Nelder-Mead simplex direct search", message)
    return BasicResult(task.shape.restore(last.x), last.value, exitflag, output)
