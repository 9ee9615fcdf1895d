import numpy as np
import pytest

from matoptim import OptimizationWarning, patternsearch, psoptimset, quadprog
from matoptim.options.table import POLL_METHODS

from ..problems import QUIET, Spy, banana, disk, quiet, random_qp


def bowl(x):
    return (x[0] - 0.3) ** 2 + 2 * (x[1] + 0.7) ** 2


@pytest.mark.parametrize("poll", POLL_METHODS)
@pytest.mark.parametrize("order", ["consecutive", "success", "random"])
def test_every_poll_finds_a_minimum_on_a_bound(poll, order):
    options = quiet(PollMethod=poll, PollOrderAlgorithm=order, MaxIter=2000)
    result = patternsearch(bowl, [1, 1], lb=[-1, -0.5], ub=[2, 2], options=options)
    assert (result.exitflag, result.output.pollmethod) == (1, poll.lower())
    assert result.x == pytest.approx([0.3, -0.5], abs=2e-3)


@pytest.mark.parametrize("seed", range(18))
def test_on_random_polytopes_it_stays_feasible_and_reaches_the_qps_solution(seed):
    H, f, A, b, Aeq, beq, lb, ub = random_qp(seed, 2 + seed % 3)
    spy = Spy(lambda x: x @ H @ x / 2 + f @ x)
    options = quiet(PollMethod=POLL_METHODS[seed % 4], MaxIter=1e4, MaxFunEvals=1e5, TolMesh=1e-8, TolX=0)
    result = patternsearch(spy, np.full(f.size, 3), A, b, Aeq, beq, lb, ub, options=options)
    points = np.array(spy.points)
    assert ((lb <= points) & (points <= ub)).all()
    assert (points @ A.T <= b + 1e-11).all()
    assert np.abs(points @ Aeq.T - beq).max(initial=0) < 1e-9
    assert result.x == pytest.approx(quadprog(H, f, A, b, Aeq, beq, lb, ub, options=QUIET).x, abs=1e-4)


@pytest.mark.parametrize("poll", ["GPSPositiveBasis2N", "GSSPositiveBasis2N"])
def test_it_leaves_a_degenerate_vertex_along_an_edge(poll):
    pyramid = [[1, 1, 1], [1, -1, 1], [-1, 1, 1], [-1, -1, 1], [2, 2, 2]]
    fun = lambda x: (x[0] - 3) ** 2 + x[1] ** 2 + (x[2] - 1) ** 2  # only one edge from the apex leads downhill
    result = patternsearch(fun, [0, 0, 0], pyramid, np.zeros(5), options=quiet(PollMethod=poll))
    assert result.x == pytest.approx([1, 0, -1], abs=1e-4)


def test_a_variable_that_an_equality_or_its_bounds_fix_never_moves():
    for constraints in ({"Aeq": [[1, 0, 0], [0, 1, 1]], "beq": [1, 0]}, {"lb": [1, -9, -9], "ub": [1, 9, 9]}):
        spy = Spy(lambda x: x @ x + x[1])
        assert patternsearch(spy, [1, 2, -2], **constraints, options=QUIET).exitflag == 1
        assert {point[0] for point in spy.points} == {1}


def test_bounds_scale_variables_that_differ_by_a_million():
    fun = lambda x: (x[0] - 0.3) ** 2 + (x[1] / 1e6 - 0.7) ** 2 + (x[0] - 0.3) * (x[1] / 1e6 - 0.7) / 2
    result = patternsearch(fun, [0, 0], lb=[0, 0], ub=[1, 1e6], options=QUIET)
    assert (result.exitflag, result.x) == (1, pytest.approx([0.3, 7e5], rel=1e-4))


def test_loose_bounds_do_not_coarsen_the_answer():
    assert patternsearch(bowl, [0, 0], lb=[-1e9] * 2, ub=[1e9] * 2, options=QUIET).x == pytest.approx(
        [0.3, -0.7], abs=1e-4
    )


def test_the_bounded_rosenbrock_sum_in_20_variables():
    fun = lambda x: np.sum(100 * (x[1::2] - x[::2] ** 2) ** 2 + (1 - x[::2]) ** 2)
    start = -3 * np.random.RandomState(5489).rand(20)
    assert patternsearch(fun, start, lb=[-3] * 20, ub=[3] * 20, options=QUIET).fval < 2 < 1e4 < fun(start)


@pytest.mark.parametrize("constraints", [{"lb": [1, 0], "ub": [0, 1]}, {"A": [[1, 1], [-1, -1]], "b": [0, -1]}])
def test_an_empty_feasible_set_ends_before_any_evaluation(constraints):
    result = patternsearch(lambda x: 1 / 0, [0, 0], **constraints, options=QUIET)
    assert (result.exitflag, result.output.funccount) == (-2, 0)
    assert "feasible" in result.output.message


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"TolX": 0.01}, 2),
        ({"TolX": 0.01, "TolFun": 1, "MeshExpansion": 0.1, "InitialMeshSize": 0.05}, 3),
        ({"TolMesh": 0, "TolX": 0, "MaxIter": 1000}, 4),
        ({"TimeLimit": 0}, 0),
    ],
)
def test_flags(options, flag):
    assert patternsearch(bowl, [1, 1], options=quiet(**options)).exitflag == flag


def test_an_accelerated_mesh_falls_by_growing_factors():
    meshes = []
    patternsearch(abs, 0, options=quiet(AccelerateMesh=True, OutputFcn=lambda v, o, flag: meshes.append(v.meshsize)))
    assert [f"{mesh:.4g}" for mesh in meshes[-6:-1]] == [
        "0.0001221",
        "6.104e-05",
        "1.526e-05",
        "1.907e-06",
        "1.192e-07",
    ]


def test_the_cache_spares_repeated_points():
    spy = Spy(bowl)
    cached = patternsearch(spy, [1, 1], options=quiet(Cache="on"))
    assert len({point.tobytes() for point in spy.points}) == len(spy.points)
    assert np.array_equal(cached.x, patternsearch(bowl, [1, 1], options=QUIET).x)


def test_random_choices_follow_the_seed_and_leave_the_callers_generator_alone():
    generator = np.random.default_rng(5)
    run = lambda seed: patternsearch(
        bowl, [1, 1], options=quiet(PollMethod="MADSPositiveBasisNp1", Seed=seed)
    ).x.tolist()
    assert run(generator) == run(generator) == run(5) != run(6)


@pytest.mark.parametrize(
    "search", ["searchlhs", ("searchlhs", 3, 40), "searchneldermead", "GSSPositiveBasis2N"], ids=str
)
def test_search_steps_succeed_inside_the_constraints(search, capsys):
    spy = Spy(bowl)
    result = patternsearch(
        spy, [2, 1], [-1, -1], 0, [], [], [-3, -3], [3, 3], options={"SearchFcn": search, "Display": "iter"}
    )
    assert "Successful Search" in capsys.readouterr().out
    assert np.sum(spy.points, axis=1).min() >= -1e-12
    assert result.x == pytest.approx([17 / 30, -17 / 30], abs=1e-4)


def test_the_users_search_is_counted_and_cannot_leave_the_bounds():
    def search(fun, x, A, b, Aeq, beq, lb, ub, values, options, target):
        assert fun(ub + 1) == np.inf
        return fun(target) < values.fval, target, -99, 1

    spy = Spy(bowl)
    result = patternsearch(spy, [1, 1], ub=[2, 2], options=quiet(SearchFcn=(search, [0.3, -0.7])))
    assert (result.fval, result.output.funccount) == (0, len(spy.points))


@pytest.mark.parametrize(("start", "axis"), [([1, 1], 1), ([[1], [1]], 0)])
def test_a_vectorized_poll_passes_rows_or_columns(start, axis):
    spy = Spy(lambda points: bowl(np.moveaxis(points, axis, 0)))
    result = patternsearch(spy, start, options=quiet(UseVectorized=True, UseCompletePoll=True))
    plain = patternsearch(bowl, [1, 1], options=quiet(UseCompletePoll=True))
    assert spy.points[1].shape == ((4, 2) if axis else (2, 4))
    assert (result.fval, result.output.funccount) == (plain.fval, plain.output.funccount)


def test_vectorizing_wrongly_is_named():
    with pytest.raises(ValueError, match="one value for each of the 4 points"):
        patternsearch(np.sum, [1, 1], options=quiet(UseVectorized=True, UseCompletePoll=True))
    with pytest.warns(OptimizationWarning, match="unless UseCompletePoll"):
        patternsearch(lambda points: bowl(points.T), [1, 1], options=quiet(UseVectorized=True))


def test_an_output_function_can_change_the_options():
    def loosen(values, options, flag):
        options.MeshTolerance = 0.1
        return False, options, values.iteration == 2

    options = psoptimset(OutputFcns=loosen, Display="off")
    assert patternsearch(bowl, [1, 1], [], [], [], [], [], [], options).output.meshsize == 0.0625
    assert options.TolMesh is None


@pytest.mark.parametrize(
    ("fun", "nonlcon", "expected"), [(banana, disk, [0.7864, 0.6177]), (np.sum, lambda x: ([], x @ x - 2), [-1, -1])]
)
def test_nonlinear_constraints_are_met_at_the_minimum(fun, nonlcon, expected, capsys):
    flags = set()
    options = {"Display": "iter", "OutputFcn": lambda values, _, flag: flags.add(flag)}
    result = patternsearch(fun, [0, 0.5], nonlcon=nonlcon, options=options)
    assert (result.exitflag, result.output.problemtype) == (1, "nonlinearconstr")
    assert result.output.maxconstraint <= 1e-6
    assert result.x == pytest.approx(expected, abs=2e-3)
    assert flags == {"init", "iter", "interrupt", "done"}
    assert "Update multipliers" in capsys.readouterr().out


def test_nonlinear_constraints_without_a_feasible_point():
    assert patternsearch(bowl, [1, 1], nonlcon=lambda x: (x @ x + 1, []), options=QUIET).exitflag == -2
