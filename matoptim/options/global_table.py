"""The options that only the global solvers have. Those that they share with others are in table.py."""

import math

from . import kinds
from .kinds import Kind, choice
from .option import Option, unsupported

_GENETIC = "ga gamultiobj"
_SWARM = "particleswarm"
_ANNEALING = "simulannealbnd"
_STARTS = "MultiStart GlobalSearch"

CREATIONS = ("gacreationuniform", "gacreationuniformint", "gacreationlinearfeasible", "gacreationsobol")
SCALINGS = ("fitscalingrank", "fitscalingprop", "fitscalingtop", "fitscalingshiftlinear")
SELECTIONS = tuple(f"selection{name}" for name in ("stochunif", "remainder", "uniform", "roulette", "tournament"))
CROSSOVERS = tuple(
    f"crossover{name}"
    for name in ("scattered", "singlepoint", "twopoint", "intermediate", "heuristic", "arithmetic", "laplace")
)
MUTATIONS = tuple(f"mutation{name}" for name in ("gaussian", "uniform", "adaptfeasible", "power", "positivebasis"))

_SHARE = kinds.number("a number from 0 to 1", lambda v: 0 <= v <= 1)
_SIZE = kinds.whole_from(2)
_AT_LEAST_ONE = kinds.whole_from(1)
_OF_ITERATIONS = choice("end", "never")
_INTERVAL = Kind(
    "'end', 'never', or a whole number >= 1",
    lambda value: (_OF_ITERATIONS if isinstance(value, str) else _AT_LEAST_ONE).parse(value),
)


def _operator(*names: str) -> Kind:
    return kinds.with_arguments(kinds.function_or_word(choice(*names)), "or a list of one and its arguments")


# fmt: off
GLOBAL_OPTIONS = (
    Option("MaxGenerations", kinds.LIMIT, "The limit on generations.",
           {"ga": "100*numberOfVariables", "gamultiobj": "200*numberOfVariables"}, "Generations"),
    Option("MaxStallGenerations", kinds.COUNT, "The generations over which FunctionTolerance is tested.",
           {"ga": 50, "gamultiobj": 100}, "StallGenLimit"),
    Option("MaxStallIterations", kinds.LIMIT, "The iterations over which FunctionTolerance is tested.",
           {_SWARM: 20, _ANNEALING: "500*numberOfVariables"}, "StallIterLimit"),
    Option("MaxStallTime", kinds.TOLERANCE, "The limit on seconds without a better value.",
           {f"ga {_SWARM}": math.inf}, "StallTimeLimit", idle="gamultiobj"),
    Option("StallTest", choice("averageChange", "geometricWeighted"),
           "Whether all changes in the stall test count alike, or the recent ones most.", {"ga": "averageChange"}),
    Option("FitnessLimit", kinds.REAL, "Stop at a feasible value no higher than this.", {"ga": -math.inf}),
    Option("DisplayInterval", _AT_LEAST_ONE, "Iterations between two rows of the table.", {_SWARM: 1, _ANNEALING: 10}),
    Option("HybridFcn", _operator("fminsearch", "fminunc", "fmincon", "patternsearch", "fgoalattain"),
           "A local solver that goes on from the best point; in a list, with its options.",
           {f"{_GENETIC} {_SWARM} {_ANNEALING}": None}),

    # Genetic algorithms
    Option("PopulationSize", _SIZE,
           "By default 50, or 200 beyond 5 variables; with integer variables 10 n, but from 40 to 100.",
           {_GENETIC: None}),
    Option("PopulationType", choice("doubleVector", "bitstring", "custom"),
           "Real genes, bits, or numbers that only the user's own operators touch.", {_GENETIC: "doubleVector"}),
    Option("InitialPopulationRange", kinds.NUMBERS,
           "Two rows, the low and high ends of the first population. By default the bounds, or else ±10 (±10⁴ for "
           "integers).",
           {_GENETIC: None}, "PopInitRange"),
    Option("InitialPopulationMatrix", kinds.NUMBERS, "The first rows of the first population.",
           {_GENETIC: None}, "InitialPopulation"),
    Option("InitialScoresMatrix", kinds.NUMBERS, "The values of the first rows of InitialPopulationMatrix.",
           {_GENETIC: None}, "InitialScores"),
    Option("EliteCount", kinds.FINITE_COUNT, "How many of the best survive unchanged, by default 5 % rounded up.",
           {"ga": None}),
    Option("CrossoverFraction", _SHARE, "The share of the children that come from crossover.", {_GENETIC: 0.8}),
    Option("CreationFcn", _operator(*CREATIONS, "pswcreationuniform"), "Makes the first population or swarm.",
           {f"{_GENETIC} {_SWARM}": None}),
    Option("FitnessScalingFcn", _operator(*SCALINGS), "Turns scores into expected numbers of children.",
           {"ga": "fitscalingrank"}),
    Option("SelectionFcn", _operator(*SELECTIONS), "Chooses the parents. The default depends on the problem.",
           {_GENETIC: None}),
    Option("CrossoverFcn", _operator(*CROSSOVERS), "Makes a child of two parents. The default depends on the problem.",
           {_GENETIC: None}),
    Option("MutationFcn", _operator(*MUTATIONS), "Makes a child of one parent. The default depends on the problem.",
           {_GENETIC: None}),
    Option("NonlinearConstraintAlgorithm", choice("auglag", "penalty"),
           "An augmented Lagrangian, or ranking the infeasible last. Integer problems always take the second.",
           {"ga": "auglag"}, "NonlinConAlgorithm"),
    Option("ParetoFraction", _SHARE, "The share of the population that the front may take.",
           {"gamultiobj": 0.35}, idle="ga"),
    Option("DistanceMeasureFcn", _operator("distancecrowding"),
           "Crowding within a rank: in the objectives, or in x with ['distancecrowding', 'genotype'].",
           {"gamultiobj": "distancecrowding"}, idle="ga"),

    # Particle swarm
    Option("SwarmSize", _SIZE, "By default 10 n, but at most 100.", {_SWARM: None}),
    Option("InitialSwarmSpan", kinds.POSITIVE_SCALES, "The first range of a variable without two bounds.",
           {_SWARM: 2000}),
    Option("InitialSwarmMatrix", kinds.NUMBERS, "The first rows of the first swarm.",
           {_SWARM: None}, "InitialPoints InitialSwarm"),
    Option("InertiaRange", kinds.PAIR, "The limits of the adaptive inertia.", {_SWARM: (0.1, 1.1)}),
    Option("SelfAdjustmentWeight", kinds.FINITE, "The pull of a particle's own best point.",
           {_SWARM: 1.49}, "SelfAdjustment"),
    Option("SocialAdjustmentWeight", kinds.FINITE, "The pull of its neighbours' best point.",
           {_SWARM: 1.49}, "SocialAdjustment"),
    Option("MinNeighborsFraction", _SHARE, "The smallest neighbourhood, as a share of the swarm.",
           {_SWARM: 0.25}, "MinFractionNeighbors"),

    # Simulated annealing
    Option("InitialTemperature", kinds.POSITIVE_SCALES, "The first temperature.", {_ANNEALING: 100}),
    Option("ReannealInterval", kinds.COUNT, "Accepted points between two reannealings.", {_ANNEALING: 100}),
    Option("AnnealingFcn", kinds.function_or_word(choice("annealingfast", "annealingboltz")),
           "Makes a trial point, a step of T or of √T away.", {_ANNEALING: "annealingfast"}),
    Option("TemperatureFcn", kinds.function_or_word(choice("temperatureexp", "temperaturefast", "temperatureboltz")),
           "The cooling schedule: T0 times 0.95^k, over k, or over log k.", {_ANNEALING: "temperatureexp"}),
    Option("AcceptanceFcn", kinds.function_or_word(choice("acceptancesa")), "Decides on a trial point.",
           {_ANNEALING: "acceptancesa"}),
    Option("HybridInterval", _INTERVAL, "When HybridFcn runs.", {_ANNEALING: "end"}),
    Option("DataType", choice("double"), "The type of the variables.", {_ANNEALING: "double"}),

    # Many starts
    Option("XTolerance", kinds.TOLERANCE, "Two solutions are one if they meet this and FunctionTolerance, relatively.",
           {_STARTS: 1e-6}),
    Option("StartPointsToRun", choice("all", "bounds", "bounds-ineqs"), "Which constraints a start must meet.",
           {_STARTS: "all"}),
    Option("NumTrialPoints", _AT_LEAST_ONE, "How many points are scored.", {"GlobalSearch": 1000}),
    Option("NumStageOnePoints", _AT_LEAST_ONE, "How many of them come before the second local run.",
           {"GlobalSearch": 200}),
    Option("MaxWaitCycle", _AT_LEAST_ONE, "After this many refusals in a row, a filter eases.", {"GlobalSearch": 20}),
    Option("BasinRadiusFactor", _SHARE, "The share by which a basin then shrinks.", {"GlobalSearch": 0.2}),
    Option("PenaltyThresholdFactor", kinds.POSITIVE, "The share by which the threshold then rises.",
           {"GlobalSearch": 0.2}),
    Option("DistanceThresholdFactor", kinds.FINITE_TOLERANCE, "A start must be this many radii from every solution.",
           {"GlobalSearch": 0.75}),

    *unsupported(_GENETIC, "MigrationDirection", "MigrationInterval", "MigrationFraction"),
)
# fmt: on
