"""Every option, declared once. Validation, printing and the reference page all come from here."""

import math

import attrs

from ..arrays import EPS
from . import kinds
from .global_table import GLOBAL_OPTIONS
from .kinds import COUNT, FINITE_COUNT, FUNCTION, LIMIT, PATTERN, POSITIVE, SWITCH, TOLERANCE, choice
from .option import Option, unsupported
from .solvers import ALGORITHMS, algorithm_names

_GOALS = "fminimax fgoalattain"
_HAN_POWELL = f"fmincon:active-set {_GOALS} fseminf"
_FITS = "lsqnonlin lsqcurvefit"
_FITS_TRUST = "lsqnonlin:trust-region-reflective lsqcurvefit:trust-region-reflective"
_FITS_BARRIER = "lsqnonlin:interior-point lsqcurvefit:interior-point"
_SQUARES_TRUST = f"fsolve:trust-region {_FITS_TRUST}"
_DAMPED = "fsolve:levenberg-marquardt lsqnonlin:levenberg-marquardt lsqcurvefit:levenberg-marquardt"
_NEWTON_TRUST = "fminunc:trust-region fmincon:trust-region-reflective"
_QP_TRUST = "quadprog:trust-region-reflective lsqlin:trust-region-reflective"
_QP_ACTIVE = "quadprog:active-set lsqlin:active-set"
_QP_BARRIER = "quadprog:interior-point-convex lsqlin:interior-point"
_BARRIER = "fmincon:interior-point"
_SMOOTH = f"fminunc fmincon {_GOALS} fseminf fsolve {_FITS}"
_BASIC = "fminsearch fminbnd fzero"
_PROGRAMS = "linprog intlinprog bintprog quadprog lsqlin"
_POLL = "patternsearch"
_GENETIC = "ga gamultiobj"
_POPULATIONS = f"{_GENETIC} particleswarm"
_GLOBAL = f"{_POPULATIONS} simulannealbnd MultiStart GlobalSearch"

POLL_METHODS = tuple(f"{family}PositiveBasis{size}" for family in ("GPS", "GSS", "MADS") for size in ("2N", "Np1"))
PLOT_FUNCTIONS = (
    *("optimplotfval", "optimplotx", "optimplotfunccount", "optimplotstepsize", "optimplotfirstorderopt"),
    *("optimplotconstrviolation", "optimplotresnorm", "optimplotfvalconstr"),
    *("psplotbestf", "psplotmeshsize", "psplotfuncount", "psplotbestx"),
    *("gaplotbestf", "gaplotrange", "gaplotbestindiv", "gaplotdistance", "gaplotmaxconstr"),
    *("gaplotscores", "gaplotscorediversity", "gaplotexpectation", "gaplotselection", "gaplotstopping"),
    *("gaplotpareto", "gaplotrankhist", "gaplotparetodistance", "gaplotspread", "pswplotbestf"),
    *("saplotbestf", "saplotf", "saplotbestx", "saplotx", "saplottemperature"),
    *("saplotstopping", "gsplotbestf", "gsplotfunccount"),
)
_POLL_METHOD = choice(
    *POLL_METHODS, legacy={"GPSPositiveBasis2N": "PositiveBasis2N", "GPSPositiveBasisNp1": "PositiveBasisNp1"}
)
_SEARCH_NAME = choice("searchlhs", "searchga", "searchneldermead", *POLL_METHODS, legacy=_POLL_METHOD.legacy_form)  # type: ignore[arg-type]
_SEARCH = kinds.function_or_word(_SEARCH_NAME)
_DISPLAY = choice(
    "off",
    "none",
    "notify",
    "notify-detailed",
    "final",
    "final-detailed",
    "iter",
    "iter-detailed",
    "diagnose",
    also={"on": "final"},
)


# fmt: off
OPTIONS: tuple[Option, ...] = (
    # What runs, and what it shows
    Option("Algorithm", choice(*dict.fromkeys(n for solver in ALGORITHMS for n in algorithm_names(solver))),
           "The method.", {solver: names[0] for solver, names in ALGORITHMS.items() if names}),
    Option("LargeScale", SWITCH,
           "The older way to choose fminunc's method: 'on', with a supplied gradient, is the trust region.",
           {"fminunc": None}, idle=f"fmincon fsolve {_FITS} linprog quadprog lsqlin", hidden=True),
    Option("Display", _DISPLAY,
           "What is printed: nothing, the message of a failure ('notify'), the message ('final' or 'on'), or the "
           "table too ('iter'). '-detailed' adds the limits in force; 'diagnose' is 'iter' with Diagnostics.",
           {f"{_SMOOTH} {_PROGRAMS} {_POLL} {_GLOBAL}": "final", f"{_BASIC} lsqnonneg": "notify",
            "intlinprog": "iter"}),
    Option("Diagnostics", SWITCH, "Print the problem's size and the options that are set, before the run.",
           {f"{_SMOOTH} {_PROGRAMS}": False}, hidden=True),
    Option("OutputFcn", kinds.function_or_name(),
           "Called at the start, at each iteration and at the end. A true result stops the run.",
           {f"{_SMOOTH} {_BASIC} {_POLL} {_GLOBAL}": None}, "OutputFcns", idle="intlinprog"),
    Option("PlotFcn", kinds.function_or_name(*PLOT_FUNCTIONS), "Plots that follow the run.",
           {f"{_SMOOTH} {_BASIC} {_POLL} {_GLOBAL}": None}, "PlotFcns", idle="intlinprog"),
    Option("PlotInterval", kinds.number("a whole number >= 1", lambda v: v >= 1 and v.is_integer()),
           "Iterations between two calls of the plot functions.",
           {f"{_POLL} {_GENETIC} simulannealbnd": 1}, hidden=True),
    Option("FunValCheck", SWITCH,
           "Raise an error at a NaN or complex value; solvers that use derivatives also at Inf.",
           {f"{_SMOOTH} {_BASIC} particleswarm": False}, hidden=True),
    Option("UseParallel", kinds.switch("always", "never", also_on=("auto",)),
           "Evaluate finite differences, a complete poll, a population or local runs on joblib's workers.",
           {f"{_SMOOTH} {_POLL} {_POPULATIONS} MultiStart": False}),

    # When to stop
    Option("MaxIterations", LIMIT, "The limit on iterations.",
           {_SMOOTH: 400, f"{_BARRIER} {_FITS_BARRIER}": 1000, "fminsearch particleswarm": "200*numberOfVariables",
            "simulannealbnd": math.inf,
            "fminbnd": 500, _POLL: "100*numberOfVariables", "quadprog lsqlin linprog:interior-point": 200,
            _QP_ACTIVE: None, "linprog": 2147483647}, "MaxIter", idle="bintprog"),
    Option("MaxFunctionEvaluations", LIMIT,
           "The limit on calls of the objective. It is tested between steps, so a run can pass it.",
           {_SMOOTH: "100*numberOfVariables", f"{_BARRIER} {_FITS_BARRIER}": 3000, "fminbnd": 500,
            f"fminsearch {_DAMPED}": "200*numberOfVariables", _POLL: "2000*numberOfVariables",
            "simulannealbnd": "3000*numberOfVariables"},
           "MaxFunEvals"),
    Option("MaxTime", TOLERANCE, "The limit on seconds.",
           {f"{_POLL} linprog {_GLOBAL}": math.inf, "intlinprog bintprog": 7200}, "TimeLimit"),
    Option("OptimalityTolerance", TOLERANCE, "Stop when first-order optimality is below this.",
           {f"fminunc fmincon fsolve:trust-region-dogleg {_SQUARES_TRUST} {_FITS_BARRIER}": 1e-6,
            "fseminf": 1e-4, "linprog": 1e-7, "quadprog lsqlin": 1e-8, _QP_TRUST: 100 * EPS},
           "TolFun", idle=f"bintprog {_GOALS}"),
    Option("FunctionTolerance", TOLERANCE, "Stop when the objective changes by less than this.",
           {f"{_NEWTON_TRUST} {_HAN_POWELL} fsolve {_FITS_TRUST} {_DAMPED} {_POLL} {_GLOBAL}": 1e-6,
            "fminsearch fseminf gamultiobj": 1e-4, _QP_TRUST: 100 * EPS}, "TolFun"),
    Option("StepTolerance", TOLERANCE,
           "Stop when x changes by less than this. For lsqnonneg, the multiplier that counts as zero.",
           {f"{_SMOOTH} {_POLL}": 1e-6, f"{_BARRIER} {_FITS_BARRIER}": 1e-10, "fzero": EPS, "lsqnonneg": None,
            "fminsearch fminbnd fseminf": 1e-4, _QP_BARRIER: 1e-12, _QP_TRUST: 100 * EPS}, "TolX"),
    Option("ConstraintTolerance", TOLERANCE, "The largest violation that counts as feasible.",
           {f"fmincon {_GOALS} fseminf {_FITS_BARRIER} {_POLL} intlinprog": 1e-6, "linprog": 1e-7,
            f"{_QP_BARRIER} {_QP_ACTIVE}": 1e-8, _GENETIC: 1e-3}, "TolCon"),
    Option("ObjectiveLimit", kinds.REAL, "Stop when the objective at a feasible point is below this.",
           {f"fminunc fmincon {_GOALS} fseminf quadprog:active-set": -1e20, "particleswarm simulannealbnd": -math.inf}),

    # Derivatives
    Option("SpecifyObjectiveGradient", SWITCH, "The objective returns (f, g).",
           {f"fminunc fmincon {_GOALS} fseminf": False}, "GradObj"),
    Option("SpecifyObjectiveGradient", SWITCH, "The function returns (F, J).",
           {f"fsolve {_FITS}": False}, "Jacobian", key="Jacobian"),
    Option("SpecifyConstraintGradient", SWITCH, "nonlcon returns (c, ceq, gc, gceq), gradients in columns.",
           {f"fmincon {_GOALS} {_FITS_BARRIER}": False}, "GradConstr"),
    Option("CheckGradients", SWITCH,
           "Compare supplied derivatives with central differences near x0; raise an error if they differ.",
           {_SMOOTH: False}, "DerivativeCheck"),
    Option("FiniteDifferenceType", choice("forward", "central"), "The difference formula.",
           {_SMOOTH: "forward"}, "FinDiffType"),
    Option("FiniteDifferenceStepSize", kinds.POSITIVE_SCALES,
           "The relative difference step: by default eps^(1/2), or eps^(1/3) for central differences.",
           {_SMOOTH: None}, "FinDiffRelStep"),
    Option("TypicalX", kinds.SCALES,
           "Typical sizes of the variables, by default 1. They scale the difference steps, and the "
           "trust region of fsolve's dogleg.", {_SMOOTH: None}, idle="quadprog lsqlin"),
    Option("DiffMinChange", kinds.FINITE_TOLERANCE, "The shortest difference step.", {_SMOOTH: 0},
           hidden=True),
    Option("DiffMaxChange", kinds.POSITIVE_OR_INF, "The longest difference step.", {_SMOOTH: math.inf},
           hidden=True),
    Option("HessianApproximation", kinds.HESSIAN_APPROXIMATION,
           "How curvature is estimated. 'dfp' and 'steepdesc' are fminunc's; 'finite-difference' is "
           "fmincon's. 'lbfgs' remembers 10 steps.", {f"fminunc:quasi-newton {_BARRIER}": "bfgs"},
           "HessUpdate"),
    Option("HessianFcn", kinds.HESSIAN_FUNCTION,
           "'objective' if the objective returns (f, g, H); for interior-point, a function H(x, lambda_). "
           "The legacy Hessian='on' says the same.", {f"{_NEWTON_TRUST} {_BARRIER}": None}, "HessFcn"),
    Option("HessianMultiplyFcn", FUNCTION,
           "W = f(Hinfo, Y), with Hinfo the objective's third value; for interior-point, f(x, lambda_, v).",
           {f"{_NEWTON_TRUST} {_BARRIER}": None}, "HessMult", idle="quadprog"),
    Option("HessPattern", PATTERN, "Where the Hessian can be nonzero, for sparse differences.",
           {_NEWTON_TRUST: None}, hidden=True),
    Option("JacobPattern", PATTERN, "Where the Jacobian can be nonzero, for sparse differences.",
           {f"fsolve {_FITS_TRUST} {_DAMPED}": None}, hidden=True),
    Option("JacobianMultiplyFcn", FUNCTION,
           "W = f(Jinfo, Y, flag): J @ Y if flag > 0, J.T @ Y if flag < 0, J.T @ (J @ Y) if flag is 0.",
           {_SQUARES_TRUST: None}, "JacobMult", idle="lsqlin"),

    # Trust regions and damping
    Option("SubproblemAlgorithm",
           choice("cg", "factorization", legacy={"factorization": "ldl-factorization"}),
           "Find the Newton direction by conjugate gradients, or by a factorization.",
           {f"{_NEWTON_TRUST} {_QP_TRUST}": "cg", f"{_SQUARES_TRUST} {_BARRIER}": "factorization"}),
    Option("PrecondBandWidth", COUNT,
           "The preconditioner's bandwidth: 0 is diagonal, inf a factorization. It overrides "
           "SubproblemAlgorithm.", {f"{_NEWTON_TRUST} {_QP_TRUST} {_SQUARES_TRUST}": None}, hidden=True),
    Option("MaxPCGIter", COUNT, "The limit on conjugate-gradient steps, by default max(1, n // 2).",
           {f"{_NEWTON_TRUST} {_QP_TRUST} {_SQUARES_TRUST}": None}, hidden=True),
    Option("TolPCG", TOLERANCE, "The relative residual that ends conjugate gradients.",
           {f"{_NEWTON_TRUST} {_QP_TRUST} {_SQUARES_TRUST}": 0.1}, hidden=True),
    Option("InitDamping", POSITIVE, "The first Levenberg-Marquardt parameter.", {_DAMPED: 0.01}, hidden=True),
    Option("ScaleProblem", kinds.switch("obj-and-constr", "none", also_on=("jacobian",)),
           "fmincon: scale the objective and constraints by their first gradients. Levenberg-Marquardt "
           "('jacobian'): damp by the diagonal of J.T @ J.", {f"{_BARRIER} fmincon:sqp {_DAMPED}": False}),

    # Constrained methods
    Option("HonorBounds", kinds.switch("bounds", "none"), "Keep every iterate strictly inside the bounds.",
           {_BARRIER: True}, "AlwaysHonorConstraints"),
    Option("InitBarrierParam", POSITIVE, "The first barrier parameter.", {_BARRIER: 0.1}, hidden=True),
    Option("InitTrustRegionRadius", POSITIVE, "The first radius of conjugate-gradient steps, by default √n.",
           {_BARRIER: None}, hidden=True),
    Option("MaxProjCGIter", COUNT, "The limit on projected CG steps, by default 2(n - equalities).",
           {_BARRIER: None}, hidden=True),
    Option("TolProjCG", TOLERANCE, "The relative residual that ends projected CG.", {_BARRIER: 0.01},
           hidden=True),
    Option("TolProjCGAbs", TOLERANCE, "The absolute residual that ends projected CG.", {_BARRIER: 1e-10},
           hidden=True),
    Option("BarrierParamUpdate", choice("monotone"), "How the barrier parameter falls.",
           {_BARRIER: "monotone"}),
    Option("MaxSQPIter", COUNT, "The limit on iterations of each QP, by default 10(n + constraints).",
           {_HAN_POWELL: None}, hidden=True),
    Option("RelLineSrchBnd", POSITIVE, "Limit each step to this times max(|x|, |TypicalX|).",
           {_HAN_POWELL: None}, hidden=True),
    Option("RelLineSrchBndDuration", COUNT, "For how many iterations RelLineSrchBnd holds.",
           {_HAN_POWELL: 1}, hidden=True),
    Option("AbsoluteMaxObjectiveCount", FINITE_COUNT, "The first k objectives count by absolute value.",
           {"fminimax": 0}, "MinAbsMax"),
    Option("EqualityGoalCount", FINITE_COUNT, "The first k objectives aim at their goals from both sides.",
           {"fgoalattain": 0}, "GoalsExactAchieve"),
    Option("MeritFunction", choice("multiobj", "singleobj"),
           "Judge steps by the worst goal too, or by fmincon's penalty function alone.",
           {_GOALS: "multiobj"}, hidden=True),

    # Linear, integer and quadratic programs
    Option("LinearSolver", choice("auto", "dense", "sparse"),
           "The linear algebra; 'auto' is sparse when H (or C) is.", {_QP_BARRIER: "auto"}),
    Option("Preprocess", choice("basic", "none"), "Whether HiGHS simplifies the problem first.",
           {"linprog": "basic"}, hidden=True),
    Option("RelativeGapTolerance", TOLERANCE, "Stop when the bounds on the optimum are this close.",
           {"intlinprog": 1e-4}, "TolGapRel"),
    Option("IntegerTolerance", TOLERANCE,
           "How far from a whole number an integer variable may end. They end exactly whole, which meets any value.",
           {"intlinprog": 1e-5}, "TolInteger"),
    Option("MaxNodes", LIMIT, "The limit on branch-and-bound nodes.",
           {"intlinprog": 10**7, "bintprog": "1000*numberOfVariables"}),
    Option("ObjectiveCutOff", kinds.REAL, "Discard solutions whose objective is above this.",
           {"intlinprog": math.inf}),

    # Pattern search
    Option("PollMethod", attrs.evolve(_POLL_METHOD, legacy_form={}), "The poll's directions.",
           {_POLL: "GPSPositiveBasis2N"}),
    Option("PollOrderAlgorithm", choice("consecutive", "success", "random"),
           "The order of an opportunistic poll.", {_POLL: "consecutive"}, "PollingOrder"),
    Option("UseCompletePoll", SWITCH, "Evaluate every poll point, and move to the best.", {_POLL: False},
           "CompletePoll"),
    Option("SearchFcn", kinds.with_arguments(_SEARCH, "or a list of one and its arguments"),
           "A search step before each poll.", {_POLL: None}, "SearchMethod"),
    Option("UseCompleteSearch", SWITCH, "Evaluate every search point, and move to the best.", {_POLL: False},
           "CompleteSearch"),
    Option("UseVectorized", SWITCH, "Pass all points of a complete poll, a search or a population in one call.",
           {f"{_POLL} {_POPULATIONS}": False}, "Vectorized"),
    Option("InitialMeshSize", POSITIVE, "The first mesh size.", {_POLL: 1}),
    Option("MeshTolerance", TOLERANCE, "Stop when the mesh size is below this.", {_POLL: 1e-6}, "TolMesh"),
    Option("MeshExpansionFactor", POSITIVE, "The mesh's factor after a successful poll.", {_POLL: 2},
           "MeshExpansion"),
    Option("MeshContractionFactor", kinds.number("a number between 0 and 1", lambda v: 0 < v < 1),
           "The mesh's factor after a failed poll.", {_POLL: 0.5}, "MeshContraction"),
    Option("MaxMeshSize", kinds.POSITIVE_OR_INF, "The largest mesh size.", {_POLL: math.inf}, hidden=True),
    Option("ScaleMesh", SWITCH, "Scale each variable's step by a power of two.", {_POLL: True}, "ScaleMesh"),
    Option("AccelerateMesh", SWITCH, "Contract a small mesh faster.", {_POLL: False}, "MeshAccelerator"),
    Option("MeshRotate", SWITCH, "Negate the N+1 basis after each failed poll on a small mesh.",
           {_POLL: True}, hidden=True),
    Option("Cache", SWITCH, "Skip points that were evaluated before.", {_POLL: False}, hidden=True),
    Option("CacheSize", FINITE_COUNT, "How many points the cache holds.", {_POLL: 10000}, hidden=True),
    Option("CacheTol", TOLERANCE, "How near a cached point counts as the same.", {_POLL: EPS}, hidden=True),
    Option("TolBind", TOLERANCE, "How near a linear constraint must be to steer the poll.", {_POLL: 1e-3},
           hidden=True),
    Option("InitialPenalty", kinds.number("a finite number >= 1", lambda v: 1 <= v < math.inf),
           "The first penalty on nonlinear constraints.", {f"{_POLL} ga": 10}, hidden=True),
    Option("PenaltyFactor", kinds.number("a finite number > 1", lambda v: 1 < v < math.inf),
           "The factor by which that penalty grows.", {f"{_POLL} ga": 100}, hidden=True),
    Option("Seed", kinds.GENERATOR, "The source of random choices, by default seed 0. Not a MATLAB option.",
           {_POLL: None}),

    *unsupported("fmincon", "EnableFeasibilityMode"),
    *unsupported(f"fmincon {_GOALS} fseminf", "TolConSQP"),
    *unsupported("linprog", "Simplex"),
    *unsupported("intlinprog", "AbsoluteGapTolerance TolGapAbs",
                  "LPOptimalityTolerance TolFunLP", "MaxFeasiblePoints MaxNumFeasPoints",
                  "BranchRule BranchingRule", "CutGeneration", "CutMaxIterations CutGenMaxIter", "Heuristics",
                  "HeuristicsMaxNodes", "IntegerPreprocess IPPreprocess", "LPMaxIterations LPMaxIter",
                  "LPPreprocess", "NodeSelection", "ObjectiveImprovementThreshold RelObjThreshold",
                  "RootLPAlgorithm", "RootLPMaxIterations RootLPMaxIter"),
    *unsupported("bintprog", "BranchStrategy", "NodeSearchStrategy", "NodeDisplayInterval", "MaxRLPIter",
                  "TolRLPFun", "TolXInteger"),
    *unsupported("", "ActiveConstrTol", "InitialHessType", "InitialHessMatrix", "LevenbergMarquardt",
                  "LineSearchType", "NonlEqnAlgorithm", "NoStopIfFlatInfeas", "PhaseOneTotalScaling",
                  "Preconditioner", "ShowStatusWindow", "TolGradCon"),
    *GLOBAL_OPTIONS,
)
# fmt: on

BY_KEY = {option.key: option for option in OPTIONS}
