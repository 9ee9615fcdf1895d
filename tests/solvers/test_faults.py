"""Inputs that once gave a wrong answer, a false verdict, a crash or noise, each with its right value."""

import math
import subprocess
import sys
import textwrap
import tracemalloc
from pathlib import Path

import joblib
import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.sparse

import matoptim as mo

from ..problems import QUIET, Spy, broyden, quiet

ROOT = Path(__file__).parents[2]
ACTIVE_SET = quiet(Algorithm="active-set")


def printed_by(program):
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(program)], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout


def peak_bytes(call):
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("options", [QUIET, quiet(IntegerTolerance=1e-3)])
def test_big_m_rows_do_not_leak(options):
    A = [[1, 0, -1e7, 0], [0, 1, 0, -1e7], [-1, -1, 0, 0]]
    result = mo.intlinprog([1, 2, 100, 10], [3, 4], A, [0, 0, -5], [], [], [0] * 4, [np.inf, np.inf, 1, 1], options)
    assert (result.exitflag, result.fval, result.x.tolist()) == (1, 20, [0, 5, 0, 1])


def test_fractional_bounds_on_integers_are_rounded():
    A, bounds = [[7, 1, 2, -2], [0, -5, 0, 4], [5, 6, 1, 2]], ([0, -0.3, 0.9, 0], [2.4, 2.5, 3.1, 3.7])
    assert mo.intlinprog([-7, 3, -2, -9], [1, 2, 3, 4], A, [18, 12, 13], [], [], *bounds, QUIET)[1:3] == (-38, 1)


def test_entries_beyond_the_range_of_highs():
    assert mo.linprog([-1], [[1e-9]], [1], options=QUIET)[1:3] == (pytest.approx(-1e9), 1)
    assert mo.linprog([-1], [[1e16]], [1e16], options=QUIET)[1:3] == (pytest.approx(-1), 1)
    small = mo.intlinprog([-5e-8, -4e-8], [1, 2], [[6, 4], [1, 2]], [24, 6], lb=[0, 0], options=QUIET)
    assert (small.x.tolist(), small.exitflag) == ([4, 0], 1)


def test_huge_numbers_that_stand_for_no_limit_do_no_harm():
    A, b = [[6, 4], [1, 2], [1, 1e-17]], [24, 6, 1e25]
    assert mo.linprog([-5, -4], A, b, [], [], [0, -1e30], [1e30] * 2, QUIET).x == pytest.approx([3, 1.5])
    assert mo.quadprog(np.eye(2), [-5, -4], A, b, [], [], [-1e30] * 2, options=QUIET).x == pytest.approx([3, 1.5])


def test_a_sparse_entry_may_be_stored_twice():
    A = scipy.sparse.csr_array(([3.0, 3, 4, 1, 2], [0, 0, 1, 0, 1], [0, 3, 5]), shape=(2, 2))
    assert mo.intlinprog([-5, -4], [1, 2], A, [24, 6], lb=[0, 0], options=QUIET)[1:3] == (-20, 1)
    assert A.nnz == 5


def test_an_iteration_limit_is_no_proof_of_a_ray():
    problem = np.diag([1, 1e-10]), [-5, -5]
    assert mo.quadprog(*problem, lb=[0, 0], options=quiet(MaxIterations=1)).exitflag == 0
    assert mo.quadprog(*problem, lb=[0, 0], options=QUIET).x == pytest.approx([5, 5e10])


def test_a_small_solution_is_found_to_its_own_size():
    result = mo.lsqlin([[0, -2], [-2, 3], [2, 1]], [2e-5, 5e-5, -3e-5], lb=[0, 0], options=QUIET)
    assert (result.exitflag, result.x) == (1, pytest.approx([0, 8e-5 / 14], rel=1e-9, abs=1e-18))


def test_columns_of_unlike_size():
    result = mo.lsqlin(np.diag([1, 1e8]), [1, 1], lb=[-9, -9], x0=[0, 0], options=ACTIVE_SET)
    assert (result.exitflag, result.x) == (1, pytest.approx([1, 1e-8], rel=1e-9, abs=0))
    assert mo.lsqnonneg(np.diag([1e8, 1e-7]), [1, 1]).resnorm == pytest.approx(0, abs=1e-20)
    assert mo.lsqlin(np.diag([1e9, 1e-9]), [1, 1], options=QUIET).resnorm == pytest.approx(0, abs=1e-20)


def test_a_flat_direction_is_seen():
    H = [[34, -26, 14], [-26, 20, -12], [14, -12, 20]]
    assert mo.quadprog(H, [3, -2, 0], x0=[0, 0, 0], options=ACTIVE_SET).exitflag == -3
    assert mo.quadprog(H, [3, -2, 0], options=QUIET).exitflag == -3


def test_a_tiny_negative_curvature_is_not_convex():
    assert mo.quadprog(np.diag([1, -1e-12]), [1, 1e-6], options=QUIET).exitflag == -6
    reflective = quiet(Algorithm="trust-region-reflective")
    assert mo.quadprog(np.diag([1, -1]), [0, 0], lb=[-1, 0], x0=[0.5, 0.5], options=reflective).exitflag == -3


T = np.arange(1, 5, dtype=np.float32)


@pytest.mark.parametrize("hide", [lambda value: value, float], ids=["float32", "float"])
@pytest.mark.parametrize("solver", [mo.fminunc, mo.fmincon])
def test_single_precision_data_does_not_swallow_the_step(solver, hide):
    spy = Spy(lambda p: hide(sum((p * T - 2 * T) ** 2)))
    result = solver(lambda p: spy(p), 5, options=QUIET)
    assert (result.x, type(result.x)) == (pytest.approx(2, abs=1e-6), float)
    assert result.output.funcCount == len(spy.points)
    in_single = lambda x: hide(np.sum((x.astype(np.float32)[0] * T - 2 * T) ** 2))
    assert solver(in_single, [5], options=QUIET).x == pytest.approx([2], abs=2e-3)


@pytest.mark.parametrize("solver", [mo.fsolve, mo.lsqnonlin])
def test_single_precision_residuals(solver):
    assert solver(lambda p: p * T[2:3] - 2 * T[2:3], 5, options=QUIET).x == pytest.approx(2)
    assert solver(lambda x: x.astype(np.float32) ** 2 - 4, [5], options=QUIET).x == pytest.approx([2], abs=1e-3)


@pytest.mark.parametrize("weight", [1, 10, 1000])
def test_the_penalty_does_not_lose_a_feasible_start(weight):
    fun, nonlcon = lambda x: weight * (x[0] + x[1]), lambda x: (1 - x[0] * x[1], [])
    result = mo.patternsearch(fun, [2, 2], lb=[0, 0], nonlcon=nonlcon, options=QUIET)
    assert (result.exitflag, result.fval) == (1, pytest.approx(2 * weight, rel=1e-4))


@pytest.mark.parametrize("algorithm", ["interior-point", "sqp", "active-set"])
@pytest.mark.parametrize("cost", [1e3, 1e4, 1e7, 1e12])
def test_large_costs(algorithm, cost):
    fun, nonlcon = lambda x: cost * (x[0] + 2 * x[1]), lambda x: (x @ x - 1, [])
    result = mo.fmincon(fun, [2, 1], nonlcon=nonlcon, options=quiet(Algorithm=algorithm))
    assert (result.exitflag > 0, result.x) == (True, pytest.approx(-np.array([1, 2]) / np.sqrt(5), abs=1e-4))


@pytest.mark.parametrize("algorithm", ["interior-point", "sqp", "active-set"])
@pytest.mark.parametrize(
    "constraints",
    [
        {"nonlcon": lambda x: ([x @ x - 1, x[0] + 2], [])},
        {"nonlcon": lambda x: ([x @ x - 1, (x[0] - 3) ** 2 + x[1] ** 2 - 1], [])},
        {"nonlcon": lambda x: (x @ x - 1, []), "A": [-1, -1], "b": -3},
    ],
)
def test_infeasible_problems_do_not_run_to_the_limit(algorithm, constraints):
    assert mo.fmincon(lambda x: x[0] + 2 * x[1], [2, 1], **constraints, options=quiet(Algorithm=algorithm))[2] == -2


def test_the_message_tells_of_a_feasible_point_that_the_run_has_seen():
    result = mo.fmincon(sum, np.zeros(10), nonlcon=lambda x: (-20 - min(x), []), options=QUIET)
    assert "could not be satisfied" not in result.output.message
    # Rounding decides on which side of this kinked constraint the run ends.
    ends_infeasible = result.output.constrviolation > 1e-6
    assert ("output.bestfeasible" in result.output.message) == ends_infeasible
    assert result.exitflag <= 0 or not ends_infeasible
    assert result.output.bestfeasible.x.min() >= -20


def test_a_sum_of_squares_that_overflows_is_no_start():
    with pytest.raises(ValueError, match="undefined at the initial point"):
        mo.lsqnonlin(lambda x: np.exp(x * np.array([1, 400])) - 1, 1, options=quiet(Algorithm="interior-point"))


def test_an_overflow_at_a_point_that_the_solver_chose_is_an_undefined_value():
    assert mo.fzero(lambda x: x**2 + 1, 1, QUIET).exitflag == -3
    assert mo.fzero(lambda x: math.exp(x) + 1, 1, QUIET).exitflag == -3
    assert mo.fminsearch(lambda x: -math.exp(x), 1, quiet(MaxFunEvals=900, MaxIter=900)).exitflag == 0
    wall = lambda x: math.exp(1e3 * (x - 1.2)) - x
    assert mo.fmincon(wall, 1, options=QUIET).x == pytest.approx(1.2 - math.log(1e3) / 1e3, abs=1e-5)
    assert mo.lsqnonlin(lambda x: [math.exp(x[0] ** 3) - 9], [0.1], options=QUIET).resnorm < 1e-9


def test_any_other_overflow_reaches_the_user():
    def own(x):
        if x != 1:
            raise OverflowError("mine")
        return x

    for fun, start in ((math.exp, 1000), (math.exp, [0, 1000]), (own, 1)):
        with pytest.raises(OverflowError):
            mo.fzero(fun, start)


def test_workers_get_fresh_and_writable_copies_of_large_arrays():
    def run(**options):
        data, scratch = np.zeros(200_000), np.zeros(200_000)

        def fun(x):
            scratch[:2] = x - data[:2]
            return scratch[:2] @ scratch[:2]

        def change_data(x, values, state):
            data[:2] = min(values.iteration, 2)

        return mo.fminunc(fun, [5, 3], quiet(OutputFcn=change_data, MaxIter=4, **options)).x.tolist()

    with joblib.parallel_config(n_jobs=2):
        assert run(UseParallel=True) == run()


def test_a_one_dimensional_sparse_array_is_a_row():
    row = scipy.sparse.coo_array(np.ones(2))
    assert mo.linprog([-1, -2], row, 1, lb=[0, 0], options=QUIET).x.tolist() == [0, 1]
    assert mo.fmincon(lambda x: x @ x, [0, 0], Aeq=row, beq=2, options=QUIET).x == pytest.approx([1, 1])


def test_a_plot_function_may_clear_its_figure():
    def own(x, values, state):
        plt.clf()
        plt.plot(x, "o")

    for plots in (own, [own, "optimplotfval"]):
        assert mo.fminsearch(lambda x: x @ x, [1, 1], quiet(PlotFcn=plots, MaxIter=4)).output.iterations == 4
    assert plt.gcf().axes


def test_a_nested_solve_plots_in_a_window_of_its_own():
    plotting = quiet(PlotFcn="optimplotfval", MaxIter=2)
    outer = mo.fminsearch(lambda a: mo.fminbnd(lambda x: (x - a) ** 2, 0, 1, plotting).fval, 2, plotting)
    assert len(plt.get_fignums()) == 2
    (line,) = plt.figure("Optimization Plot Function").axes[0].lines
    assert line.get_ydata()[-1] == outer.fval


def test_highs_prints_nothing_and_other_text_passes():
    program = """
        import os, matoptim, scipy.optimize
        milp = scipy.optimize.milp
        scipy.optimize.milp = lambda *given, **named: os.write(1, b"other text\\n") and milp(*given, **named)
        A = [[8, 3, -2, 3], [1, 2, 6, -5], [-1, 2, -2, 8]]
        matoptim.intlinprog([-9, -6, -6, 3], [1, 2, 3, 4], A, [17, 7, 2], [[6, 1, 5, -4]], [4], [0] * 4, [4] * 4,
                            {"Display": "off"})
    """
    assert set(printed_by(program).splitlines()) == {"other text"}


@pytest.mark.parametrize("solver", [mo.fmincon, mo.lsqnonlin, mo.patternsearch])
def test_a_warning_points_at_the_callers_line(solver):
    with pytest.warns(mo.OptimizationWarning, match="lb has shape") as caught:
        solver(lambda x: x if solver is mo.lsqnonlin else x @ x, [1, 1], lb=0, options=quiet(MaxIter=1))
    assert {warning.filename for warning in caught} == {__file__}


def with_dense_row(matrix):
    return scipy.sparse.vstack([matrix[:-1], scipy.sparse.csr_array(np.ones((1, matrix.shape[1])))], format="csr")


@pytest.mark.parametrize("bounded", [False, True])
def test_lsqlin_does_not_form_a_square_matrix_for_a_dense_row(bounded):
    size = 3000
    C, best = with_dense_row(broyden(-np.ones(size))[1]), 2 + np.sin(np.arange(size))
    result, peak = peak_bytes(lambda: mo.lsqlin(C, C @ best, lb=np.zeros(size * bounded), options=QUIET))
    assert (result.exitflag, result.x) == (1, pytest.approx(best, abs=1e-6))
    assert result.lambda_.lower.shape == (size,)
    assert peak < size**2


def test_a_dense_row_does_not_fill_the_factors_of_a_jacobian(monkeypatch):
    size, entries, splu = 3000, [], scipy.sparse.linalg.splu
    monkeypatch.setattr(scipy.sparse.linalg, "splu", lambda *a, **k: entries.append((lu := splu(*a, **k)).nnz) or lu)

    def fun(x):
        matrix = with_dense_row(broyden(-np.ones(size))[1])
        return matrix @ (x + 1.01) + (x + 1.01) ** 3, matrix + scipy.sparse.diags_array(3 * (x + 1.01) ** 2)

    result = mo.fsolve(fun, -np.ones(size), quiet(Jacobian="on"))
    assert (result.exitflag > 0, np.abs(result.fval).max() < 1e-6) == (True, True)
    assert max(entries) < 30 * size


def test_the_reflective_quadprog_keeps_sparse_equalities_sparse():
    size = 3000
    Aeq = scipy.sparse.kron(scipy.sparse.eye_array(size // 2), [[1.0, 1.0]], format="csr")
    H, options = scipy.sparse.diags_array(np.tile([1.0, 3.0], size // 2)), quiet(Algorithm="trust-region-reflective")
    result, peak = peak_bytes(lambda: mo.quadprog(H, [], [], [], Aeq, np.full(size // 2, 4), options=options))
    assert (result.exitflag > 0, result.x) == (True, pytest.approx(np.tile([3, 1], size // 2)))
    assert result.lambda_.eqlin == pytest.approx(np.full(size // 2, -3))
    assert peak < size**2


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_a_dense_method_past_the_address_space_is_refused_with_the_cure():
    program = """
        import resource, numpy as np, scipy.sparse, scipy.optimize, matoptim as mo
        n = 6000
        C, ones = scipy.sparse.eye_array(n, format="csr"), np.ones(n)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, resource.getrlimit(resource.RLIMIT_AS)[1]))
        for call in (
            *(lambda a=a: mo.fmincon(sum, ones, options={"Algorithm": a}) for a in ("interior-point", "sqp")),
            lambda: mo.lsqlin(C, ones, lb=ones, options={"Algorithm": "active-set"}),
            lambda: mo.lsqlin(np.ones((2, n)), [1, 1], lb=ones),
            lambda: mo.lsqnonneg(C, ones),
            lambda: mo.quadprog(C, ones, options={"Algorithm": "active-set"}),
        ):
            try:
                call()
            except MemoryError as error:
                print("Use" in str(error))
    """
    assert printed_by(program).split() == ["True"] * 6
