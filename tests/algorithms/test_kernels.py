"""Numerical kernels against their mathematical properties."""

import functools

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from matoptim.algorithms.common.linear_algebra import cholesky_solver, least_squares, lu_solver
from matoptim.algorithms.common.progress import Limits, Point, Stop
from matoptim.algorithms.constrained.bfgs import damped_update
from matoptim.algorithms.pattern.cone import cone_generators
from matoptim.algorithms.programs.active_set_qp import solve_qp
from matoptim.algorithms.quasi_newton.inverse_hessian import (
    DenseInverse,
    InPlaceInverse,
    LimitedMemoryInverse,
    bfgs_update,
    dfp_update,
)
from matoptim.algorithms.quasi_newton.line_search import Line, wolfe_search
from matoptim.algorithms.simplex import vertices
from matoptim.algorithms.simplex.nelder_mead import SimplexSettings, nelder_mead
from matoptim.algorithms.trust_region.pcg import pcg
from matoptim.algorithms.trust_region.preconditioners import matrix_preconditioner
from matoptim.algorithms.trust_region.subproblem import solve_subproblem
from matoptim.problem.derivatives.differences import Differences
from matoptim.problem.derivatives.sparsity import Sparsity

from ..problems import banana_derivatives

SPECTRA = {"definite": [1, 2, 5, 9], "indefinite": [-3, -1, 2, 5], "singular": [0, 0, 1, 4], "zero": [0, 0, 0, 0]}


def generators(count=25):
    return map(np.random.default_rng, range(count))


def with_spectrum(random, spectrum):
    rotation = np.linalg.qr(random.normal(size=(len(spectrum), len(spectrum))))[0]
    return rotation * spectrum @ rotation.T, rotation


@pytest.mark.parametrize("spectrum", SPECTRA.values(), ids=SPECTRA)
@pytest.mark.parametrize("along_lowest", [1, 1e-9, 0], ids=["easy", "nearly hard", "hard"])
@pytest.mark.parametrize("scale", [1, 1e150, 1e-150])
def test_the_subproblem_meets_the_conditions_of_more_and_sorensen(spectrum, along_lowest, scale):
    for random in generators():
        hessian, axes = with_spectrum(random, spectrum)
        gradient, radius = axes @ (random.normal(size=4) * [along_lowest, 1, 1, 1]), 10 ** random.uniform(-2, 2)
        step = solve_subproblem(scale * gradient, scale * hessian, radius)
        shift = -step @ (hessian @ step + gradient) / (step @ step)
        assert np.linalg.norm(step) <= radius * (1 + 1e-12)
        assert hessian @ step + shift * step == pytest.approx(-gradient, abs=1e-8)
        assert shift >= max(0, -spectrum[0]) - 1e-8
        assert shift * (radius - np.linalg.norm(step)) == pytest.approx(0, abs=1e-8)


def test_the_subproblem_leaves_a_saddle_without_a_gradient():
    assert np.abs(solve_subproblem(np.zeros(2), np.diag([1.0, -1]), 3)).tolist() == [0, 3]


@pytest.mark.parametrize("spectrum", SPECTRA.values(), ids=SPECTRA)
@pytest.mark.parametrize("bandwidth", [0, 1, np.inf])
def test_pcg_solves_or_finds_a_descent_of_no_positive_curvature(spectrum, bandwidth):
    for random in generators():
        hessian, gradient = with_spectrum(random, spectrum)[0], random.normal(size=4)
        found = pcg(hessian.dot, gradient, matrix_preconditioner(hessian, bandwidth), 1e-10, 4)
        vector = found.vector
        assert gradient @ vector < 0
        if spectrum[0] > 0:
            assert found.convex
            assert hessian @ vector == pytest.approx(-gradient, abs=1e-7)
            assert found.image == pytest.approx(hessian @ vector)
        elif spectrum[0] < 0 or not found.convex:
            assert not found.convex
            assert vector @ hessian @ vector <= 1e-14 * vector @ vector


class Banana:
    count = 0

    def point(self, x):
        self.count += 1
        return Point(x, *banana_derivatives(x)[:2])


def test_the_line_search_meets_the_strong_wolfe_conditions():
    for random in generators(100):
        start = Banana().point(random.normal(size=2))
        direction = -start.gradient * 10 ** random.uniform(-6, 1, 2)
        line = Line(Banana(), start, direction, 100)
        trial, stop = wolfe_search(line, 1)
        assert stop is None
        assert trial.value <= start.value + 0.01 * trial.length * line.slope
        assert abs(trial.point.gradient @ direction) <= -0.9 * line.slope


@pytest.mark.parametrize("formula", [bfgs_update, dfp_update])
def test_inverse_updates_meet_the_secant_equation_and_the_in_place_ones_agree(formula):
    for random in generators(5):
        hessian = with_spectrum(random, range(1, 7))[0]
        plain, fast, limited = DenseInverse(formula), InPlaceInverse(dfp=formula is dfp_update), LimitedMemoryInverse(3)
        for step, probe in random.normal(size=(8, 2, 6)):
            for estimate in (plain, fast, limited):
                estimate.update(step, hessian @ step)
                assert estimate.times(hessian @ step) == pytest.approx(step)
                assert probe @ estimate.times(probe) > 0
            assert fast.times(probe) == pytest.approx(plain.times(probe), rel=1e-9)


def test_the_damped_update_stays_positive_definite_whatever_it_is_told():
    for random in generators():
        hessian = np.eye(3)
        for step, change in random.normal(size=(4, 2, 3)):
            hessian = damped_update(hessian, step, change)
        assert np.linalg.eigvalsh(hessian)[0] > 0


@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_both_simplex_stores_walk_the_same_path_to_the_bit(size, monkeypatch):
    def path(arrays_from):
        monkeypatch.setattr(vertices, "ARRAYS_FROM", arrays_from)
        points = []
        fun = lambda x: points.append(list(x)) or float(np.sum(np.abs(np.subtract(x, np.arange(size))) ** 0.7))
        nelder_mead(fun, np.full(size, 0.3), SimplexSettings(1e-6, 1e-6, Limits(400, 800)), None)
        return points

    assert path(0) == path(99)


def test_the_quick_gradient_equals_the_general_one_to_the_bit():
    fun = lambda x: float(np.sin(x) @ x)
    for random in generators():
        x = np.append(random.normal(size=4) * 10.0 ** random.integers(-3, 3, 4), [0.0, -0.0])
        for differences in (Differences(), Differences(relative=1e-6 * random.random(6), typical=random.random(6))):
            general = differences.derivative(lambda points: map(fun, points), x, fun(x))
            assert differences.gradient(fun, x, fun(x)).tolist() == general.tolist()


@pytest.mark.parametrize("central", [False, True])
def test_grouped_differences_recover_a_sparse_jacobian(central):
    for random in generators(10):
        matrix, x = random.normal(size=(15, 12)) * (random.random((15, 12)) < 0.2), random.normal(size=12)
        sparsity = Sparsity(matrix)
        assert all((matrix[:, group] != 0).sum(axis=1).max() <= 1 for group in sparsity.groups)
        found = Differences(central).sparse_derivative(functools.partial(map, matrix.dot), x, matrix @ x, sparsity)
        assert found.toarray() == pytest.approx(matrix, abs=1e-6)


def test_cone_generators_lie_in_the_cone_and_span_it():
    for random in generators():
        normals = random.integers(-2, 3, (random.integers(1, 9), 4)).astype(float)
        normals[:, 0] = np.abs(normals[:, 0]) + 1  # so that the cone has an interior
        lines, rays = cone_generators(normals)
        spanning = np.vstack([lines, -lines, rays])
        assert (normals @ spanning.T).max() < 1e-9
        for point in random.normal(size=(30, 4)):
            inside = solve_qp(np.eye(4), -point, (normals, np.zeros(len(normals))), (np.zeros((0, 4)), np.zeros(0))).x
            assert scipy.optimize.nnls(spanning.T, inside)[1] < 1e-7


def test_the_active_set_qp_solves_degenerate_linear_programs():
    for random in generators(60):
        rows, costs = random.integers(-1, 2, (14, 5)).astype(float), random.normal(size=5)
        limits = random.integers(0, 2, 14) - (random.random(14) < 0.05).astype(float)
        found = solve_qp(
            np.zeros((5, 5)), costs, (rows, limits), (np.zeros((0, 5)), np.zeros(0)), random.normal(size=5)
        )
        expected = scipy.optimize.linprog(costs, rows, limits, bounds=(None, None), options={"presolve": False})
        assert found.stop is {0: Stop.OPTIMAL, 2: Stop.INFEASIBLE, 3: Stop.UNBOUNDED}[expected.status]
        if expected.status == 0:
            assert costs @ found.x == pytest.approx(expected.fun, abs=1e-9)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_least_squares_meets_the_normal_equations_at_any_rank(form):
    for random in generators():
        rows, rank, columns = random.integers(1, 7, 3)
        matrix, target = (
            random.normal(size=(rows, rank)) @ random.normal(size=(rank, columns)),
            random.normal(size=rows),
        )
        assert matrix.T @ (matrix @ least_squares(form(matrix), target) - target) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_cholesky_tells_definite_from_indefinite(form):
    for random in generators():
        assert cholesky_solver(form(with_spectrum(random, [-0.1, 1, 2])[0])) is None
        matrix = with_spectrum(random, [0.1, 1, 2])[0]
        assert matrix @ cholesky_solver(form(matrix))(np.ones(3)) == pytest.approx(np.ones(3))


def test_a_sparse_system_with_long_rows_and_columns_is_solved():
    for random in generators(5):
        matrix = np.diag(random.normal(size=300)) + np.diag(random.normal(size=299), 1)
        matrix[[0, 17]] = random.normal(size=(2, 300))
        matrix[:, 5] = random.normal(size=300)
        right = matrix @ random.normal(size=300)
        assert matrix @ lu_solver(scipy.sparse.csr_array(matrix))(right) == pytest.approx(right, abs=1e-8)
