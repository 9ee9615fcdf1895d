"""Scripts print the right text. That in scripts/*.txt is ours, and agrees with GNU Octave's, whose NA is NaN."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from matlab_parity.case import CASES, load_cases
from matlab_parity.compare import rows_agree, table_rows

from .random_programs import random_program

SCRIPTS = Path(__file__).parent / "scripts"
DISPLAYS = tomllib.loads((CASES / "display.toml").read_text(encoding="utf-8"))["case"]


@pytest.mark.parametrize("expected", sorted(SCRIPTS.glob("*.txt")), ids=lambda path: path.stem)
def test_a_script_prints_the_right_text(expected, command):
    assert command("run", expected.with_suffix(".m")) == (0, expected.read_text(encoding="utf-8"), "")


def test_the_written_python_prints_the_same_without_the_parser(command, tmp_path):
    assert command("port", SCRIPTS / "traps.m", "-o", tmp_path)[0] == 0
    (tmp_path / "tree_sitter.py").write_text("raise ImportError")
    setup = f"import sys, runpy; sys.path += {sys.path!r}; runpy.run_path('traps.py')"
    output = subprocess.run([sys.executable, "-c", setup], capture_output=True, text=True, check=True).stdout
    assert output == (SCRIPTS / "traps.txt").read_text()


@pytest.mark.parametrize("case", DISPLAYS, ids=lambda case: case["name"])
def test_recorded_displays_print_exactly(case, printed):
    output = printed("format compact\n" * case.get("compact", False) + case["code"])
    assert output.replace("×", "x") == case["printed"].replace("×", "x")


@pytest.mark.parametrize(
    ("name", "code"),
    [
        (
            "fminunc/qn-himmelblau",
            "f = @(x) (x(1)^2 + x(2) - 11)^2 + (x(1) + x(2)^2 - 7)^2;\n"
            "x = fminunc(f, [1; 1], optimset('Display', 'iter'));",
        ),
        (
            "fminbnd/doc-humps-table",
            "options.Display = 'iter';\nx = fminbnd('1/((x-.3)^2 + .01) + 1/((x-.9)^2 + .04) - 6', 0.3, 1, options);",
        ),
        (
            "simulannealbnd/cubic-corner-table",
            'rng default\no = optimoptions(@simulannealbnd, Display="iter");\n'
            "x = simulannealbnd(@cost, [0 0], [-10 -10], [10 10], o);\n"
            "function f = cost(x)\nf = 0.3*x(1)^3 - 1.5*x(2)^2 + 7.5*x(1);\nend",
        ),
    ],
)
def test_recorded_runs_give_matlabs_tables_as_scripts(name, code, printed):
    recorded = table_rows(next(case for case in load_cases() if case.name == name).table)
    assert all(rows_agree(row, ours, {0}) for row, ours in zip(recorded, table_rows(printed(code)), strict=True))


def test_solvers_are_called_as_matlab_calls_them(printed):
    code = """
    off = optimoptions('fmincon', 'Display', 'off', 'SpecifyObjectiveGradient', true); off.TolX = 1e-12;
    off.OutputFcn = @watch;
    [x, ~, ~, out, lambda] = fmincon(@(x) bowl(x, 2), [0; 0], [1 1], 1, [], [], [], [], @ring, off);
    fprintf('%.3f ', x, size(x), lambda.ineqlin, size(lambda.lower), out.iterations > 0);
    x = linprog([-1 -2], [1 1], 4, [], [], [0 0], [3 3], optimoptions('linprog', 'Display', 'none'));
    fprintf('%d ', size(x), x);
    quiet = optimset('Display', 'off');
    [p, ~, r] = lsqcurvefit(@(p, t) p(1) * t + p(2), [0 0], 1:3, [3 5 7], [], [], quiet);
    fprintf('%.0f ', p, size(r), fzero(@(x, a) x - a, 0, [], 4), fsolve(@(X) X * X - 4 * eye(2), eye(2), quiet));
    problem = createOptimProblem('fmincon', 'objective', @(x) (x - 1)^2, 'x0', 0, 'lb', -2, 'ub', 2);
    fprintf('%.0f ', run(MultiStart('Display', 'off'), problem, 2));
    o = optimoptions(@ga, 'Display', 'off', 'MutationFcn', {@mutationuniform, 0.5}, 'OutputFcn', @count);
    fprintf('%d', ga(@(x) abs(x(1) - 2), 1, [], [], [], [], 0, 5, [], 1, o));
    function [f, g] = bowl(x, a)
    f = (x - a)' * (x - a);
    if nargout > 1, g = 2 * (x - a); end
    end
    function [c, ceq] = ring(x)
    c = x' * x - 9; ceq = [];
    end
    function stop = watch(x, values, state)
    stop = ~iscolumn(x) || values.iteration > 99 || ~ischar(state);
    end
    function [state, options, changed] = count(options, state, flag)
    changed = false;
    if state.Generation == 3, state.StopFlag = 'y'; end
    end
    """
    assert printed(code) == "0.500 0.500 2.000 1.000 3.000 2.000 1.000 1.000 2 1 1 3 2 1 1 3 4 2 0 0 2 1 2"


def test_strings_differ_from_characters(printed):
    code = """s = "a" + 1.5 + 'b'; t = [s "c"];
    fprintf('%s %d %d %d %s', s, strlength(s), numel(s), t(2) == 'c', class(t))"""
    assert printed(code) == "a1.5b 5 1 1 string"


def test_a_called_script_shares_the_workspace(printed, tmp_path):
    (tmp_path / "setup.m").write_text("rate = 2 * base; v(3) = 1;")
    assert printed("base = 2; setup; fprintf('%d ', rate, v)") == "4 0 0 1 "


@pytest.mark.skipif(not shutil.which("octave"), reason="needs GNU Octave as a second opinion")
@pytest.mark.parametrize("seed", range(2))
def test_random_programs_agree_with_octave(seed, printed, tmp_path):
    shutil.copy(SCRIPTS / "show.m", tmp_path)
    ours = printed(random_program(seed, 150))
    theirs = subprocess.run(["octave", "-q", "script.m"], capture_output=True, text=True, check=True).stdout
    assert ours.splitlines() == theirs.splitlines()


def test_further_built_ins_and_call_forms(printed):
    code = """
    p = inputParser; addRequired(p, 'a'); p.addParameter('tol', 1, @isnumeric); parse(p, 5, 'Tol', 2);
    T = table([2; 1], {'b'; 'a'}); T = sortrows([T; {0, 'c'}], 'Var1');
    F = griddedInterpolant(1:3, [1 4 9]);
    fprintf('%g ', p.Results.a, p.Results.tol, T.Var1, F(2.5), round(1234.5, 2, 'significant'), null([1 2], 'r'));
    fprintf('%g ', polyarea([0 2 2], [0 0 1]), dare(1, 1, 1, 1), acker([0 1; 0 0], [0; 1], [-1 -2]), peaks(0, 0));
    """
    assert printed(code) == "5 2 0 1 2 6.5 1200 -2 1 1 1.61803 2 3 0.981012 "


def test_equations_that_are_complex_at_the_start_are_solved_in_complex_numbers(printed):
    code = "x = fsolve(@(x) sqrt(x) - 2i, -1, optimset('Display', 'off')); fprintf('%.3f', real(x))"
    assert printed(code) == "-4.000"
