"""Linear least squares, minimize ‖C x - d‖² / 2, directly or as a quadratic program."""

import attrs
import numpy as np

from ...arrays import AnyMatrix, Vector, is_sparse
from ..common.linear_algebra import least_squares
from ..common.matrices import as_csr, column_norms, gram, long_rows, power_of_two, scale_columns
from ..common.polyhedron import Multipliers, Polyhedron
from ..common.progress import Stop
from .problem import Answer, Problem

UNLIKE = 1e6  # columns whose lengths differ by more are evened out, lest a short one be taken for zero


def unconstrained_fit(matrix: AnyMatrix, target: Vector, region: Polyhedron) -> Answer:
    lengths = power_of_two(column_norms(matrix))
    if lengths.max() > UNLIKE * lengths.min():
        x = least_squares(scale_columns(matrix, 1 / lengths), target) / lengths
    else:
        x = least_squares(matrix, target)
    return Answer(Stop.OPTIMAL, 0, x, region.bound_multipliers(x))


@attrs.frozen(eq=False)
class LeastSquaresProgram:
    """H = C'C and f = -C'd. A long row of a sparse C would fill H, so its residual becomes a last variable."""

    problem: Problem
    constant: float  # what the program's value leaves out of the sum of squares
    added: int

    @classmethod
    def of(
        cls, matrix: AnyMatrix, target: Vector, region: Polyhedron, *, may_add_variables: bool
    ) -> "LeastSquaresProgram":
        is_long = long_rows(matrix) if may_add_variables and is_sparse(matrix) else np.zeros(0, dtype=bool)
        if not is_long.any():
            return cls(Problem(-(matrix.T @ target), region, gram(matrix)), float(target.dot(target)), 0)
        import scipy.sparse

        short, long = np.flatnonzero(~is_long), np.flatnonzero(is_long)
        identity = scipy.sparse.eye_array(long.size)
        wider = Polyhedron(
            scipy.sparse.hstack([as_csr(region.rows), as_csr(np.zeros((region.limits.size, long.size)))], format="csr"),
            region.limits,
            scipy.sparse.block_array([[as_csr(region.equal_rows), None], [matrix[long], -identity]], format="csr"),
            np.concatenate([region.targets, target[long]]),
            np.append(region.lower, np.full(long.size, -np.inf)),
            np.append(region.upper, np.full(long.size, np.inf)),
        )
        kept = scipy.sparse.block_diag([matrix[short], identity], format="csr")
        aims = np.append(target[short], np.zeros(long.size))
        return cls(Problem(-(kept.T @ aims), wider, kept.T @ kept), float(aims.dot(aims)), long.size)

    def sum_of_squares(self, value: float) -> float:
        return 2 * value + self.constant

    def restored(self, answer: Answer) -> Answer:
        """Without the added variables."""
        found = answer.multipliers
        if not self.added or answer.x is None or found is None:
            return answer
        given = slice(-self.added)
        multipliers = Multipliers(found.lower[given], found.upper[given], found.ineqlin, found.eqlin[given])
        return attrs.evolve(answer, x=answer.x[given], multipliers=multipliers)
