"""A constrained fit, as a nonlinear program."""

from ...algorithms.constrained.program import Iterate
from ...arrays import AnyMatrix, Vector
from .program import NonlinearProgram, evaluation_of


class SumOfSquaresProgram(NonlinearProgram):
    """An iterate's evaluation keeps the residuals, and gains the Jacobian."""

    def scalar_value(self, returned: Vector) -> float:
        return float(returned.dot(returned))

    def attach(self, at: Iterate, derivatives: list[AnyMatrix]) -> None:
        super().attach(at, derivatives)
        evaluation = evaluation_of(at)
        at.gradient = (2 * evaluation.values[0]) @ derivatives[0]
        evaluation.supplied[0] = derivatives[0]
