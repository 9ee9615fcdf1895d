import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from matoptim.porter.command import main

EXAMPLES = Path(__file__).parents[1] / "examples"
CHECKS = {
    "quick_start": lambda run: (run["output"].iterations, run["output"].funcCount) == (7, 30),
    "banana": lambda run: run["results"]["BFGS"][1] == 150 and run["results"]["steepest descent"][0] > 1,
    "logistic_regression": lambda run: run["exitflag"] == 1 and run["accuracy"] > 0.9,
    "curve_fit": lambda run: np.allclose([run["x"], run["by_simplex"]], [4, 0.8], atol=0.05),
    "global_minimum": lambda run: run["results"]["particleswarm"].fval < 1e-6 < run["results"]["fminunc"].fval,
    "minimum_can": lambda run: np.allclose(run["x"], np.cbrt(165 / np.pi) * np.array([1, 2]), atol=1e-4),
    "ten_bar_truss": lambda run: abs(run["least"] - 1593.2) < 0.1,
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_the_example_reaches_its_known_answer(path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(path)])
    monkeypatch.setattr(plt, "show", lambda: None)
    assert CHECKS[path.stem](runpy.run_path(str(path)))


def test_the_matlab_example_runs(capsys):
    assert main(["run", str(EXAMPLES / "fit_decay.m")]) == 0
    assert "half-life = 0.99" in capsys.readouterr().out
