import copy
import pickle

import numpy as np
import pytest

from matoptim import (
    OptimizationWarning,
    fminbnd,
    fmincon,
    fminsearch,
    fminunc,
    fsolve,
    optimget,
    optimoptions,
    optimset,
    psoptimget,
    psoptimset,
    resetoptions,
)

from ..problems import banana


@pytest.mark.parametrize("name", ["MaxFunEvals", "maxfunevals", "MaxFunEval", "MaxF", "MaxFunctionEvaluations"])
def test_any_case_prefix_or_era_of_a_name_reaches_one_setting(name):
    options = optimset(name, 1e4)
    assert options.MaxFunEvals == options.MaxFunctionEvaluations == optimget(options, name) == 10000


def test_each_name_reads_in_its_own_form():
    options = optimset("GradObj", True, "FunValCheck", " ON", "HessUpdate", "DFP", "AlwaysHonorConstraints", "none")
    assert (options.GradObj, options.SpecifyObjectiveGradient, options.FunValCheck) == ("on", True, "on")
    assert (options.HessianApproximation, options.HonorBounds) == ("dfp", False)
    assert optimset("Hessian", "on").HessianFcn == "objective"
    assert optimoptions(fmincon, Hessian="fin-diff-grads").HessianApproximation == "finite-difference"


def test_tolfun_sets_two_tolerances_and_each_current_name_only_its_own():
    options = optimoptions("fminunc", "TolFun", 1e-3, "FunctionTolerance", 1e-9)
    assert (options.OptimalityTolerance, options.FunctionTolerance) == (1e-3, 1e-9)
    assert optimoptions("fminunc", dict(options)) == options


def test_merging_copies_and_only_set_options_overwrite():
    old = optimset(TolX=1e-3, MaxIter=7)
    merged = optimset(old, optimset(TolX=1e-9, Display="iter"))
    assert (merged.TolX, merged.MaxIter, merged.Display, old.TolX) == (1e-9, 7, "iter", 1e-3)
    assert optimset(old, "TolX", []).TolX is None
    assert optimset([], {"TolX": 1, "MaxIter": []}, "Display", "off").keys() == ["TolX", "Display"]


def test_defaults_by_solver_and_algorithm():
    assert optimset("fminsearch").MaxIter == "200*numberOfVariables"
    assert (optimset(fminbnd).TolX, optimset("fzero").MaxIter) == (1e-4, None)
    options = optimoptions(fmincon, MaxIterations=5)
    assert options.StepTolerance == 1e-10
    options.Algorithm = "SQP"
    assert (options.StepTolerance, options.MaxIterations) == (1e-6, 5)
    assert resetoptions(options, ["MaxIter"]).MaxIterations == 400
    assert psoptimget(psoptimset("patternsearch"), "CompletePoll") == "off"


def test_a_solvers_defaults_give_the_default_run():
    assert fminsearch(banana, [-1.2, 1], optimset("fminsearch")) == fminsearch(banana, [-1.2, 1])
    assert fminunc(banana, [-1.2, 1], optimset(fminunc)) == fminunc(banana, [-1.2, 1])


def test_only_what_another_solver_has_is_carried_over():
    carried = optimoptions("fminunc", optimoptions("fmincon", Algorithm="sqp", TolCon=1e-3, TolX=1e-9))
    assert (carried.keys(), carried.Algorithm) == (["TolX"], "quasi-newton")


def test_gradobj_and_jacobian_belong_to_different_solvers():
    with pytest.warns(OptimizationWarning, match="ignoring GradObj"):
        assert fsolve(lambda x: x - 1, [0, 0], optimset(GradObj="on", Display="off")).exitflag == 1


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: optimset("TolXX", 1), ValueError, "'TolXX' is not an option. Did you mean TolX"),
        (lambda: optimset("Max", 1), ValueError, "ambiguous.*MaxFunEvals.*MaxIter"),
        (lambda: optimset("Display", "itre"), ValueError, "Display must be one of.*Did you mean 'iter'"),
        (lambda: optimset(TolX=-1), ValueError, "TolX must be a real number >= 0"),
        (lambda: optimset(TolX=np.nan), ValueError, "TolX"),
        (lambda: optimset(MaxIter=2.5), ValueError, "MaxIter must be a whole number"),
        (lambda: optimset(GradObj="yes"), ValueError, "GradObj must be True, False"),
        (lambda: optimset(OutputFcn=3), ValueError, "OutputFcn must be a function"),
        (lambda: optimset("TolX", 1, "Display"), ValueError, "'Display' has no partner"),
        (lambda: optimset("TolX"), ValueError, "has no value"),
        (lambda: optimset(3, 4), TypeError, "must be a string"),
        (lambda: optimset(fmincon, "Display", "iter"), TypeError, "Use optimoptions"),
        (lambda: optimoptions("fminuncc"), ValueError, "Did you mean fminunc"),
        (lambda: optimoptions("fminunc", "TolCon", 1), ValueError, "'TolCon' is not an option of fminunc"),
        (lambda: optimoptions("fminunc", Algorithm="sqp"), ValueError, "'quasi-newton', 'trust-region'"),
        (lambda: optimoptions("patternsearch", Algorithm="nups"), ValueError, "'classic'"),
        (lambda: setattr(optimset(), "TolX", "small"), ValueError, "TolX"),
        (lambda: optimset().TolXX, AttributeError, "Did you mean TolX"),
        (lambda: fminunc(banana, [0, 0], optimset(Algorithm="sqp")), ValueError, "fminunc: Algorithm must be"),
        (lambda: fminunc(banana, [0, 0], 3), TypeError, r"put \[\] in their place"),
    ],
)
def test_mistakes_are_named_at_once(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_options_copy_pickle_and_own_their_arrays():
    typical = np.ones(2)
    options = optimoptions("fminunc", TypicalX=typical, TolX=1e-3)
    typical[:] = 5
    assert options.TypicalX.tolist() == [1, 1]
    assert pickle.loads(pickle.dumps(options)) == options == copy.deepcopy(options)
    duplicate = copy.copy(options)
    duplicate.TolX = 1
    assert options.TolX == 1e-3


def test_printing_separates_set_from_default_and_hides_hidden_defaults():
    text = repr(optimoptions("fminunc", "MaxIter", 5))
    chosen, defaults = text.split("Default properties:")
    assert "MaxIterations: 5" in chosen
    assert "StepTolerance: 1.0000e-06" in defaults
    assert "DiffMinChange" not in defaults
    assert "GradObj: 'on'" in repr(optimset(SpecifyObjectiveGradient=True))
    assert "TolMesh: 1" in repr(psoptimset(MeshTolerance=1))
