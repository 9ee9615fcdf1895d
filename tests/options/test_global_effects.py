"""Every option of the global solvers changes what they do."""

import numpy as np
import pytest

import matoptim as mo

from ..problems import Spy, banana, disk

BOX = {"lb": [-3, -3], "ub": [3, 3]}


def traced(solver, fun, first, fixed, **constraints):
    def run(options):
        mo.rng(0)
        spy = Spy(fun)
        result = solver(spy, first, **constraints, options={"Display": "off", **fixed, **options})
        return [point.tolist() for point in spy.points], result.exitflag

    return run


def started(kind, *starts, **fixed):
    def run(options):
        mo.rng(0)
        fun = lambda x: np.sin(3 * x[0]) + 0.1 * x[0] ** 2 + np.cos(2 * x[1])
        problem = mo.createOptimProblem("fmincon", objective=fun, x0=[1, 1], Aineq=[1, 1], bineq=0, **BOX)
        problem.options.Algorithm = "sqp"
        result = kind({"Display": "off", **fixed, **options}).run(problem, *starts)
        return result.output.funcCount, len(result.solutions)

    return run


SHORT = {"MaxGenerations": 12, "PopulationSize": 12}
GA = traced(mo.ga, banana, 2, SHORT)
FRONT = traced(mo.gamultiobj, lambda x: [x @ x, (x[0] - 1) ** 2 + 9 * abs(x[1] - 1)], 2, SHORT, **BOX)
SWARM = traced(mo.particleswarm, banana, 2, {"MaxIterations": 8})
ANNEALING = traced(mo.simulannealbnd, banana, [0, 0], {"MaxIterations": 60}, **BOX)
MULTI, GLOBAL = started(mo.MultiStart, 8), started(mo.GlobalSearch, NumTrialPoints=200, NumStageOnePoints=5)

GLOBAL_EFFECTS = {
    "MaxGenerations": (GA, 3),
    "MaxStallGenerations": (GA, 1),
    "MaxStallIterations": (SWARM, 1),
    "MaxStallTime": (GA, 0),
    "StallTest": (
        traced(mo.ga, banana, 2, {"MaxStallGenerations": 20, "FunctionTolerance": 1e-4}),
        "geometricWeighted",
    ),
    "FitnessLimit": (GA, 1e9),
    "HybridFcn": (GA, mo.fminsearch),
    "PopulationSize": (GA, 9),
    "PopulationType": (GA, "bitstring"),
    "InitialPopulationRange": (GA, [[0], [1]]),
    "InitialPopulationMatrix": (GA, [1, 1]),
    "InitialScoresMatrix": (traced(mo.ga, banana, 2, {**SHORT, "InitialPopulation": [1, 1]}), [0]),
    "EliteCount": (GA, 4),
    "CrossoverFraction": (GA, 0),
    "CreationFcn": (GA, "gacreationsobol"),
    "FitnessScalingFcn": (GA, "fitscalingtop"),
    "SelectionFcn": (GA, "selectionroulette"),
    "CrossoverFcn": (GA, ["crossoverheuristic", 1.5]),
    "MutationFcn": (GA, ["mutationgaussian", 0.5]),
    "NonlinearConstraintAlgorithm": (traced(mo.ga, banana, 2, {**SHORT, "MaxGenerations": 1}, nonlcon=disk), "penalty"),
    "ParetoFraction": (FRONT, 0.1),
    "DistanceMeasureFcn": (FRONT, ["distancecrowding", "genotype"]),
    "SwarmSize": (SWARM, 5),
    "InitialSwarmSpan": (SWARM, 3),
    "InitialSwarmMatrix": (SWARM, [[1, 1]]),
    "InertiaRange": (SWARM, [0.2, 0.4]),
    "SelfAdjustmentWeight": (SWARM, 1),
    "SocialAdjustmentWeight": (SWARM, 1),
    "MinNeighborsFraction": (SWARM, 1),
    "InitialTemperature": (ANNEALING, [1, 2]),
    "ReannealInterval": (ANNEALING, 3),
    "AnnealingFcn": (ANNEALING, "annealingboltz"),
    "TemperatureFcn": (ANNEALING, "temperaturefast"),
    "AcceptanceFcn": (ANNEALING, lambda *_: True),
    "HybridInterval": (traced(mo.simulannealbnd, banana, [0, 0], {"MaxIterations": 9, "HybridFcn": "fminunc"}), 4),
    "XTolerance": (MULTI, 0),
    "StartPointsToRun": (MULTI, "bounds-ineqs"),
    "NumTrialPoints": (GLOBAL, 50),
    "NumStageOnePoints": (GLOBAL, 150),
    "MaxWaitCycle": (GLOBAL, 2),
    "BasinRadiusFactor": (started(mo.GlobalSearch, NumTrialPoints=40, NumStageOnePoints=5, MaxWaitCycle=1), 0),
    "PenaltyThresholdFactor": (GLOBAL, 50),
    "DistanceThresholdFactor": (GLOBAL, 0),
    "DisplayInterval": None,  # these two are tested below
    "DataType": None,
}


@pytest.mark.parametrize("key", [key for key, effect in GLOBAL_EFFECTS.items() if effect])
def test_the_option_changes_the_run(key):
    run, value = GLOBAL_EFFECTS[key]
    assert run({key: value}) != run({})


def test_the_display_interval_thins_the_table(capsys):
    SWARM({"Display": "iter", "DisplayInterval": 4})
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines() if line[:5].strip().isdigit()] == [*"048"]


def test_a_custom_data_type_is_refused():
    with pytest.raises(ValueError, match="DataType"):
        mo.saoptimset("DataType", "custom")


def test_the_global_options_leave_optimsets_prefixes_as_they_were():
    assert mo.optimset("MaxS", 3, "Disp", "off").MaxSQPIter == 3
