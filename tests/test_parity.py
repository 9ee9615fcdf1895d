"""Every recorded run is replayed. One that is not whole must be listed, unless one ulp can move it."""

import attrs
import numpy as np
import pytest

from matlab_parity.__main__ import main
from matlab_parity.case import known_differences, load_cases
from matlab_parity.compare import agrees, grade, rows_agree
from matlab_parity.sensitivity import movable_grades

CASES = {case.name: case for case in load_cases()}
KNOWN = known_differences()


def unexcused_grades(case, listed):
    """The grades on which a replay departs from the list, and which rounding cannot move."""
    replay = case.replay()
    verdict = grade(case, replay)
    assert verdict.misses, "the case has nothing to compare"
    departing = set(verdict.missed) ^ set(listed.missed if listed else ())
    if listed and not departing and verdict.first_difference != listed.first:
        departing = {verdict.missed[-1]}
    if case.solver == "linprog":  # the iterations are those of the HiGHS that SciPy comes with
        departing -= {"counts"}
    return departing and departing - movable_grades(case, replay)


@pytest.mark.parametrize("name", CASES)
def test_a_case_earns_the_grades_that_the_list_gives_it(name):
    assert not unexcused_grades(CASES[name], KNOWN.get(name)), f"see: python -m matlab_parity {name}"


def test_rounding_excuses_only_the_grades_that_it_moves():
    steady, noisy = CASES["fminunc/qn-himmelblau"], CASES["fmincon/ip-hs112"]
    for case in (steady, noisy):
        wrong = attrs.evolve(case, expect={**case.expect, "output.iterations": 99})
        assert unexcused_grades(wrong, None) == {"counts"}
    assert not unexcused_grades(noisy, None)
    assert unexcused_grades(steady, KNOWN[noisy.name]) == {"answer"}


def test_every_listed_case_exists_and_has_a_cause():
    assert set(KNOWN) <= set(CASES)
    assert all(len(entry.cause) > 30 for entry in KNOWN.values())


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


def test_fseminf_does_at_least_as_well_as_matlab():
    case = CASES["fseminf/two-waves"]
    result = case.replay().result
    assert result.exitflag > 0
    assert result.fval <= float(case.expect["fval"])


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


def test_a_large_figure_in_a_row_excuses_at_most_a_thousandth_in_the_others():
    assert rows_agree(["1", "5e9", "0.2000"], ["1", "5e9", "0.2009"], {0})
    assert not rows_agree(["1", "5e9", "0.2000"], ["1", "5e9", "0.2020"], {0})


def test_the_command_prints_scores_cases_and_sensitivity(capsys):
    main(["fminbnd"])
    assert "| fminbnd" in capsys.readouterr().out
    main(["ip-ten-bar-truss"])
    assert "From the first row that differs" in capsys.readouterr().out
    main(["qn-rosen-shift-fd-3", "--ulp"])
    assert "output.iterations: MATLAB 24" in capsys.readouterr().out
