"""Every recorded run is replayed. One that is not whole must be listed, with its first difference."""

import attrs
import numpy as np
import pytest

from matlab_parity.__main__ import main
from matlab_parity.case import known_differences, load_cases
from matlab_parity.compare import agrees, grade, rows_agree

CASES = {case.name: case for case in load_cases()}
KNOWN = known_differences()


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_whole_unless_it_is_listed(name):
    case = CASES[name]
    verdict = grade(case, case.replay())
    assert verdict.misses, "the case has nothing to compare"
    if name in KNOWN:
        assert not verdict.whole, "this case is whole now: remove it from known_differences.toml"
        assert verdict.first_difference == KNOWN[name]["first"]
    else:
        assert verdict.whole, f"see: python -m matlab_parity {name}"


def test_every_listed_case_exists_and_has_a_cause():
    assert set(KNOWN) <= set(CASES)
    assert all(len(entry["cause"]) > 30 for entry in KNOWN.values())


@pytest.mark.parametrize(
    "name",
    [
        *("fminunc/qn-himmelblau", "fminunc/qn-quadratic-steepdesc", "fminbnd/doc-humps-table"),
        *("fminsearch/doc-summed-bump-table", "fzero/signed-sqrt-search", "fmincon/as-exp-two-inequalities"),
        *("fmincon/sqp-two-cones-gradients", "fmincon/ip-box-volume", "fminunc/tr-rosenbrock-hessian"),
        "fgoalattain/pole-placement",
    ],
)
def test_tables_have_matlabs_layout(name):
    """The headers and the first rows, blank for blank."""
    printed = CASES[name].replay().printed.splitlines()
    for line in CASES[name].table.splitlines()[:5]:
        assert line in printed


def test_pattern_search_with_nonlinear_constraints_does_at_least_as_well_as_matlab():
    case = CASES["patternsearch/ellipsoid-nonlinear-vectorized"]
    result = case.replay().result
    assert result.exitflag == 1
    assert result.fval <= float(case.expect["fval"])
    assert result.output.maxconstraint <= 1e-6


def test_the_comparison_notices_each_kind_of_difference():
    case = CASES["fminunc/qn-himmelblau"]
    replay = case.replay()
    for change, missed in (
        ({"expect": {**case.expect, "x": ["3.0002", "2.0000"]}}, ["answer"]),
        ({"expect": {**case.expect, "x": ["3.0100", "2.0000"]}}, ["optimum", "answer"]),
        ({"expect": {**case.expect, "output.funcCount": 31}}, ["counts"]),
        ({"table": case.table.replace("0.357542", "0.359542")}, ["table"]),
        ({"table": case.table + "8 33 0 1 0\n"}, ["table"]),
    ):
        assert grade(attrs.evolve(case, **change), replay).missed == missed


def test_a_whole_number_is_held_to_four_places_and_a_keyword_to_the_letter():
    assert agrees("3", 3.0001, 0, 0)
    assert not agrees("3", 3.0002, 0, 0)
    assert not agrees("3", np.nan, 1, 1)
    assert not rows_agree(["2", "5", "1.5", "expand"], ["2", "5", "1.5", "reflect"], {0, 1})


def test_the_command_prints_scores_cases_and_sensitivity(capsys):
    main(["fminbnd"])
    assert "| fminbnd" in capsys.readouterr().out
    main(["ip-ten-bar-truss"])
    assert "From the first row that differs" in capsys.readouterr().out
    main(["qn-rosen-shift-fd-3", "--ulp"])
    assert "output.iterations: MATLAB 24" in capsys.readouterr().out
