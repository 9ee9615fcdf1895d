"""New units for a program's variables, rows and objective, in which its numbers are near 1.

HiGHS and the quadratic methods have absolute tolerances, and HiGHS drops entries below 1e-9. The units come
from a least-squares fit to the logarithms of the entries (Curtis and Reid 1972), so they follow any rescaling
of the user's problem. They are powers of two, which scale without rounding.
"""

from collections.abc import Callable

import attrs
import numpy as np

from ...arrays import AnyMatrix, Indices, Mask, Vector
from ..common.matrices import scale_columns, scale_rows, stack_rows, triplets
from ..common.polyhedron import Multipliers, Polyhedron
from .problem import Answer, Problem

ORDINARY = 7  # a problem that needs no factor beyond 2 to this power is left as it is
WIDEST_ROW = 20  # a row's largest entry ends at most 2 to this power
LARGEST_EXPONENT = 500
OUTLIER = 4  # powers of two; an entry farther than this from the fit counts less in the next round
ROUNDS = 3
FIT_STEPS = 60
HINT = 1e-3  # the weight of a bound, which may be far from the solution


@attrs.frozen(eq=False)
class Units:
    """The user's x is `columns` times the new one. The rows and the objective are multiplied by their factors."""

    columns: Vector
    rows: Vector  # the inequalities, then the equalities
    objective: float

    @classmethod
    def unchanged(cls, problem: Problem) -> "Units":
        region = problem.region
        return cls(np.ones(problem.costs.size), np.ones(region.limits.size + region.targets.size), 1.0)

    @property
    def is_unchanged(self) -> bool:
        return bool(self.objective == 1 and (self.columns == 1).all() and (self.rows == 1).all())

    def applied_to(self, problem: Problem) -> Problem:
        if self.is_unchanged:
            return problem
        region = problem.region
        of_rows, of_equal_rows = np.split(self.rows, [region.limits.size])
        scaled = Polyhedron(
            self._matrix(region.rows, of_rows),
            of_rows * region.limits,
            self._matrix(region.equal_rows, of_equal_rows),
            of_equal_rows * region.targets,
            region.lower / self.columns,
            region.upper / self.columns,
        )
        of_gradient = self.objective * self.columns
        hessian = None if problem.hessian is None else self._matrix(problem.hessian, of_gradient)
        return Problem(of_gradient * problem.costs, scaled, hessian)

    def restored(self, answer: Answer) -> Answer:
        """An answer to the scaled problem, in the user's units."""
        return attrs.evolve(
            answer,
            x=None if answer.x is None else self.columns * answer.x,
            multipliers=answer.multipliers and self.restored_multipliers(answer.multipliers),
            bound=answer.bound / self.objective,
        )

    def restored_multipliers(self, found: Multipliers) -> Multipliers:
        of_rows, of_equal_rows = np.split(self.rows / self.objective, [found.ineqlin.size])
        of_bounds = 1 / (self.objective * self.columns)
        return Multipliers(
            of_bounds * found.lower, of_bounds * found.upper, of_rows * found.ineqlin, of_equal_rows * found.eqlin
        )

    def _matrix(self, matrix: AnyMatrix, of_rows: Vector) -> AnyMatrix:
        return scale_rows(scale_columns(matrix, self.columns), of_rows)


@attrs.frozen(eq=False)
class _Entries:
    """The nonzero numbers of a problem. After scaling, log2 of one is logs + u[row] + power * v[column].

    The objective is the last row. The right sides are a last column, whose v is 0.
    """

    rows: Indices
    columns: Indices
    powers: Vector  # 2 on the diagonal of H, otherwise 1
    logs: Vector
    row_count: int

    @classmethod
    def of(cls, problem: Problem) -> "_Entries":
        region, size = problem.region, problem.costs.size
        right = np.concatenate([region.limits, region.targets])
        in_objective = np.full(size, right.size)
        bends = np.zeros(size) if problem.hessian is None else problem.hessian.diagonal()
        blocks = [
            triplets(stack_rows(region.rows, region.equal_rows)),
            (np.arange(right.size), np.full(right.size, size), right),
            (in_objective, np.arange(size), problem.costs),
            (in_objective, np.arange(size), bends),
        ]
        rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
        powers = np.repeat([1.0, 2.0], [values.size - size, size])
        kept = values != 0
        return cls(rows[kept], columns[kept], powers[kept], np.log2(np.abs(values[kept])), right.size + 1)


def _conjugate_gradients(times: Callable[[Vector], Vector], right: Vector, diagonal: Vector, start: Vector) -> Vector:
    solution = start
    residual = right - times(start)
    search = residual / diagonal
    product = residual.dot(search)
    for _ in range(FIT_STEPS):
        if not product > 1e-20:
            break
        image = times(search)
        length = product / search.dot(image)
        solution = solution + length * search
        residual = residual - length * image
        previous, product = product, residual.dot(residual / diagonal)
        search = residual / diagonal + product / previous * search
    return solution


def _fitted_exponents(entries: _Entries, hints: Vector, hint_weights: Vector) -> Vector:
    """v, from the u and v that minimize the weighted squares of the scaled logs and of v - hints."""
    size = entries.row_count + hints.size
    places = entries.row_count + entries.columns
    powers: Vector = np.where(places < size, entries.powers, 0)
    pulls: Vector = np.concatenate([np.full(entries.row_count, 1e-12), hint_weights])
    weights = np.ones(entries.logs.size)

    def shifts(exponents: Vector) -> Vector:
        of_columns: Vector = np.append(exponents, 0)[places]
        return exponents[entries.rows] + powers * of_columns

    def gathered(values: Vector, factors: Vector) -> Vector:
        of_columns = np.bincount(places, factors * values, size + 1)[:size]
        return np.asarray(np.bincount(entries.rows, values, size) + of_columns, dtype=np.float64)

    def times(exponents: Vector) -> Vector:
        return gathered(weights * shifts(exponents), powers) + pulls * exponents

    exponents = np.zeros(size)
    for _ in range(ROUNDS):
        right = pulls * np.concatenate([np.zeros(entries.row_count), hints]) - gathered(weights * entries.logs, powers)
        exponents = _conjugate_gradients(times, right, gathered(weights, powers**2) + pulls, exponents)
        misfits = np.abs(entries.logs + shifts(exponents))
        if misfits.max(initial=0) <= OUTLIER:
            break
        weights = np.minimum(1, OUTLIER / misfits) ** 2
    return exponents[entries.row_count :]


def _with_columns(entries: _Entries, exponents: Vector) -> Units:
    """Those columns, with each row's entries centred on 1."""
    exponents = np.round(exponents).clip(-LARGEST_EXPONENT, LARGEST_EXPONENT)
    in_matrix = entries.columns < exponents.size
    rows = entries.rows[in_matrix]
    logs = entries.logs[in_matrix] + entries.powers[in_matrix] * exponents[entries.columns[in_matrix]]
    largest, least = np.full(entries.row_count, -np.inf), np.full(entries.row_count, np.inf)
    np.maximum.at(largest, rows, logs)
    np.minimum.at(least, rows, logs)
    centres = np.maximum((largest + least) / 2, largest - WIDEST_ROW)
    is_empty = np.isinf(largest)
    centres[is_empty] = 0
    alone = ~in_matrix & is_empty[entries.rows]  # a right side without entries decides by its sign
    centres[entries.rows[alone]] = entries.logs[alone]
    factors = np.exp2(-np.round(centres).clip(-2 * LARGEST_EXPONENT, 2 * LARGEST_EXPONENT))
    return Units(np.exp2(exponents), factors[:-1], float(factors[-1]))


def equilibrate(problem: Problem, integer: Mask | None = None) -> Units:
    """Integer variables keep their units."""
    region, entries = problem.region, _Entries.of(problem)
    farthest = np.maximum(np.abs(region.lower), np.abs(region.upper))
    nearest = np.abs(region.clip(np.zeros(farthest.size)))
    finite = np.maximum(*(np.where(np.isfinite(bound), np.abs(bound), 0) for bound in (region.lower, region.upper)))
    hints = np.where(finite > 0, np.log2(finite), 0)
    weights = np.where(finite > 0, HINT, HINT**2)
    if integer is not None:
        hints[integer] = 0
        weights[integer] = 1 / HINT
    exponents = _fitted_exponents(entries, hints, weights)
    # No variable is larger or smaller than its bounds allow.
    exponents = np.where(farthest > 0, exponents.clip(np.log2(nearest), np.log2(farthest)), exponents)
    units = _with_columns(entries, exponents if integer is None else np.where(integer, 0, exponents))
    factors = np.concatenate([units.columns, units.rows, [units.objective]])
    return Units.unchanged(problem) if np.abs(np.log2(factors)).max() <= ORDINARY else units


def around(problem: Problem, units: Units, x: Vector) -> Units:
    """Units in which a point's nonzero entries are near 1, for when the fitted ones have misjudged its size."""
    known = np.isfinite(x) & (x != 0)
    if not known.any():
        return units
    exponents = np.log2(units.columns)
    shift = np.median(np.log2(np.abs(x[known])) - exponents[known])
    return _with_columns(_Entries.of(problem), np.where(known, np.log2(np.abs(x)), exponents + shift))
