"""ga, gamultiobj, particleswarm, simulannealbnd, MultiStart and GlobalSearch."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

import matoptim as mo
from benchmarks.global_search import PROBLEMS, by_ga
from matoptim.options import global_table

from ..problems import Spy, disk, quiet

LB, UB = [-3, -3], [3, 3]
bowl = lambda x: (x[0] - 1) ** 2 + (x[1] + 0.5) ** 2
two_bowls = lambda x: [x[0] ** 2 + x[1] ** 2, (x[0] - 2) ** 2 + x[1] ** 2]
camel = lambda x: 4 * x[0] ** 2 - 2.1 * x[0] ** 4 + x[0] ** 6 / 3 + x[0] * x[1] - 4 * x[1] ** 2 + 4 * x[1] ** 4


def camel_problem():
    return mo.createOptimProblem("fmincon", objective=camel, x0=[-1, 2], lb=LB, ub=UB, options={"Algorithm": "sqp"})


SOLVERS = {
    "ga": lambda fun, **o: mo.ga(fun, 2, lb=LB, ub=UB, options=quiet(**{"Generations": 6, **o})),
    "gamultiobj": lambda fun, **o: mo.gamultiobj(
        lambda x: [fun(x), x[0]], 2, lb=LB, ub=UB, options=quiet(Generations=6, **o)
    ),
    "particleswarm": lambda fun, **o: mo.particleswarm(fun, 2, LB, UB, quiet(MaxIterations=6, **o)),
    "simulannealbnd": lambda fun, **o: mo.simulannealbnd(fun, [0, 0], LB, UB, quiet(MaxIterations=6, **o)),
}


@pytest.fixture(autouse=True)
def seeded():
    mo.rng(0)


@pytest.mark.parametrize("problem", [PROBLEMS[i] for i in (2, 3, 5, 7)], ids=lambda problem: problem.title)
def test_small_constrained_problems_are_solved_on_four_seeds_of_five(problem):
    assert sum(problem.is_solved(by_ga(problem, seed).x) for seed in range(5)) >= 4


@pytest.mark.parametrize("name", SOLVERS)
def test_counts_are_true_bounds_hold_and_rngstate_repeats_the_run(name):
    spy = Spy(bowl)
    result = SOLVERS[name](spy)
    assert result.output.funccount == len(spy.points)
    assert np.abs(spy.points).max() <= 3
    mo.rng(result.output.rngstate)
    assert np.array_equal(SOLVERS[name](bowl).x, pickle.loads(pickle.dumps(result)).x)


@pytest.mark.parametrize("name", SOLVERS)
def test_nan_ranks_last(name):
    result = SOLVERS[name](lambda x: bowl(x) if x[0] <= 0 else np.nan)
    assert np.isfinite(result.fval).all()


@pytest.mark.parametrize("name", SOLVERS)
def test_a_history_records_each_iteration_and_time_limits_hold(name):
    history = mo.History()
    SOLVERS[name](bowl, OutputFcn=history)
    assert history["iteration"] == [1, 2, 3, 4, 5, 6]
    assert history.x.shape == (6, 2)
    assert SOLVERS[name](bowl, MaxTime=0).exitflag == -5


@pytest.mark.parametrize("name", ["ga", "particleswarm"])
def test_vectorized_and_parallel_runs_are_the_serial_one(name):
    import joblib

    plain = SOLVERS[name](bowl)
    mo.rng(0)
    assert SOLVERS[name](lambda rows: bowl(rows.T), UseVectorized=True).fval == pytest.approx(plain.fval)
    mo.rng(0)
    with joblib.parallel_config("threading", n_jobs=2):
        assert SOLVERS[name](bowl, UseParallel=True).fval == plain.fval


@pytest.mark.parametrize("name", ["ga", "particleswarm", "simulannealbnd"])
def test_a_hybrid_finishes_the_job_and_is_counted(name):
    spy = Spy(bowl)
    result = SOLVERS[name](spy, HybridFcn=[mo.fmincon, {"Algorithm": "sqp"}])
    assert result.x == pytest.approx([1, -0.5], abs=1e-5)
    assert result.output.funccount == len(spy.points)


@pytest.mark.parametrize(
    ("key", "name"),
    [
        *(("CreationFcn", name) for name in global_table.CREATIONS),
        *(("FitnessScalingFcn", name) for name in global_table.SCALINGS),
        *(("SelectionFcn", name) for name in global_table.SELECTIONS),
        *(("CrossoverFcn", name) for name in global_table.CROSSOVERS),
        *(("MutationFcn", name) for name in global_table.MUTATIONS),
    ],
)
def test_every_operator_keeps_the_linear_constraints(key, name):
    spy = Spy(bowl)
    result = mo.ga(spy, 2, [1, 1], 0, lb=LB, ub=UB, options=quiet(Generations=8, **{key: name}))
    assert np.sum(spy.points, axis=1).max() <= 1e-9
    assert result.fval < 0.6


def test_the_users_operators_get_matlabs_arguments():
    def swap(parents, options, nvars, fun, state, scores, population):
        children = population[parents - 1]
        for child in children:
            places = mo.randperm(nvars, 2) - 1
            child[places] = child[places[::-1]]
        return children

    options = quiet(
        PopulationType="custom",
        CreationFcn=lambda nvars, fun, options: [mo.randperm(nvars) for _ in range(options.PopulationSize)],
        FitnessScalingFcn=lambda scores, count: 1 / (1 + scores),
        SelectionFcn=lambda expectation, count, options: np.resize(np.argsort(-expectation)[:5] + 1, count),
        CrossoverFcn=lambda parents, options, nvars, fun, scores, population: population[parents[::2] - 1],
        MutationFcn=swap,
    )
    assert mo.ga(lambda x: np.abs(x - np.arange(1, 6)).sum(), 5, options=options).x.tolist() == [1, 2, 3, 4, 5]


def test_an_output_function_changes_options_and_stops_ga():
    def watch(options, state, flag):
        options.CrossoverFraction = 0
        state.StopFlag = "enough" if state.Generation == 3 else ""
        selected.append(state.Selection.size)
        return state, options, state.Generation == 1

    selected = []
    result = SOLVERS["ga"](bowl, OutputFcn=watch)
    assert (result.exitflag, result.output.generations, selected[1:3]) == (-1, 3, [85, 47])


def test_constraints_that_cannot_be_met_give_minus_two():
    assert mo.ga(bowl, 2, [[1, 1], [-1, -1]], [-1, -1], options=quiet()).exitflag == -2
    assert mo.ga(bowl, 2, lb=[0.2, 0], ub=[0.8, 1], intcon=1, options=quiet()).exitflag == -2
    assert (
        mo.ga(bowl, 2, lb=[2, 2], ub=UB, nonlcon=disk, options=quiet(PopulationSize=8, StallGenLimit=5)).exitflag == -2
    )


def test_the_front_is_spread_over_the_whole_of_a_known_one():
    result = mo.gamultiobj(two_bowls, 2, [], [], [], [], LB, UB, quiet())
    along = np.sort(result.x[:, 0])
    assert result.exitflag == 1
    assert np.array_equal(result.fval, [two_bowls(x) for x in result.x])
    assert (along[0], along[-1]) == pytest.approx((0, 2), abs=0.02)
    assert np.diff(along).max() < 0.35
    polished = mo.gamultiobj(two_bowls, 2, options=quiet(Generations=5, PopulationSize=12, HybridFcn=mo.fgoalattain))
    assert np.abs(polished.x[:, 1]).max() < 1e-2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: mo.ga(f), "nvars"),
        (lambda f: mo.ga(f, []), "nvars"),
        (lambda f: mo.particleswarm(f, [1, 2]), "nvars"),
        (lambda f: mo.particleswarm(f, 2, UB, LB), "leave no room"),
        (lambda f: mo.simulannealbnd(f, [0, 0], UB, LB), "leave no room"),
        (lambda f: mo.ga(f, 2, intcon=[3]), "intcon"),
        (lambda f: mo.ga(f, 2, options={"InitialPopulation": np.ones((4, 3))}), "InitialPopulationMatrix"),
        (lambda f: mo.ga(f, 2, options={"EliteCount": 50}), "EliteCount"),
        (lambda f: mo.ga(f, 1000, options={"PopulationSize": 10**10}), "PopulationSize"),
        (lambda f: mo.particleswarm(f, 2, options={"SwarmSize": 10**12}), "SwarmSize"),
        (lambda f: mo.ga(f, 2, options={"HybridFcn": mo.fzero}), "HybridFcn"),
        (lambda f: mo.run(mo.MultiStart(), mo.createOptimProblem("fminunc", objective=f, x0=1)), "starts"),
        (lambda f: mo.run(mo.GlobalSearch(), mo.createOptimProblem("fminunc", objective=f, x0=1)), "fmincon"),
    ],
)
def test_bad_input_is_named_before_any_evaluation(call, words):
    with pytest.raises((ValueError, TypeError, MemoryError), match=words):
        call(lambda x: pytest.fail("evaluated"))


def test_multistart_finds_the_distinct_minima_in_both_call_forms(capsys):
    result = mo.run(mo.MultiStart(Display="iter", XTolerance=1e-3), camel_problem(), 20)
    assert "20 of 20" in capsys.readouterr().out
    assert result.fval == pytest.approx(-1.0316, abs=1e-4)
    assert 3 <= len(result.solutions) <= 6
    assert sum(len(solution.X0) for solution in result.solutions) == 20
    mo.rng(0)
    assert mo.MultiStart(Display="off").run(camel_problem(), 20, nargout=2)[1] == result.fval


def test_an_undefined_start_fails_one_run_and_a_fit_gives_its_sum_of_squares():
    model = lambda x, t: np.sqrt(x[0] + 0j) * t
    problem = mo.createOptimProblem("lsqcurvefit", objective=model, x0=[1], xdata=[1, 2], ydata=[2, 4])
    result = mo.MultiStart(Display="off").run(problem, [mo.CustomStartPointSet([[-1], [3]])])
    assert (result.exitflag, result.output.localSolverNoSolution) == (2, 1)
    assert (result.x[0], result.fval) == pytest.approx((4, 0), abs=1e-5)


def test_global_search_leaves_a_local_minimum():
    problem = camel_problem()
    problem.x0 = [1.7, -0.8]
    assert mo.fmincon({**problem, "options": quiet()}).fval > -0.3
    assert mo.GlobalSearch(Display="off").run(problem).fval == pytest.approx(-1.0316, abs=1e-4)


def test_searchga_takes_pattern_search_out_of_a_local_minimum():
    options = quiet(SearchFcn="searchga")
    assert mo.patternsearch(camel, [1.7, -0.8], lb=LB, ub=UB, options=options).fval == pytest.approx(-1.0316, abs=1e-4)


@pytest.mark.parametrize("prefix", ["gaplot", "pswplot", "saplot", "gsplot"])
def test_every_plot_function_draws(prefix):
    plots = [name for name in mo.__all__ if name.startswith(prefix)]
    if prefix == "gsplot":
        mo.MultiStart(Display="off", PlotFcn=plots).run(camel_problem(), 3)
    else:
        SOLVERS[{"gaplot": "gamultiobj", "pswplot": "particleswarm", "saplot": "simulannealbnd"}[prefix]](
            bowl, PlotFcn=plots
        )
    assert [bool(axes.get_title() and axes.has_data()) for axes in plt.gcf().axes] == [True] * len(plots)
    plt.close("all")
