"""A recorded run: reading its file, and replaying its call with matoptim."""

import contextlib
import io
import tomllib
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import scipy.sparse

import matoptim

CASES = Path(__file__).parent / "cases"
DIFFERENCES = Path(__file__).parent / "known_differences.toml"


@attrs.frozen
class Replay:
    result: Any
    printed: str

    def figure(self, name: str) -> Any:
        """An output by its recorded name, such as 'x', 'output.funcCount' or 'lambda.eqlin'."""
        value = self.result
        for part in name.split("."):
            value = getattr(value, "lambda_" if part == "lambda" else part, None)
        return value


@attrs.frozen
class Case:
    name: str
    solver: str
    source: str
    release: str
    era: str
    note: str
    setup: str
    call: str
    expect: dict[str, Any]
    table: str = ""
    algorithm: str = ""

    @classmethod
    def load(cls, path: Path) -> "Case":
        return cls(f"{path.parent.name}/{path.stem}", **tomllib.loads(path.read_text(encoding="utf-8")))

    def replay(self, disturb: Callable[[Any], Any] | None = None) -> Replay:
        """Run the recorded call. `disturb` may replace each function that it passes to the solver."""
        names = {"np": np, "sp": scipy.sparse} | {name: getattr(matoptim, name) for name in matoptim.__all__}
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", matoptim.OptimizationWarning)
            with contextlib.redirect_stdout(io.StringIO()):
                exec(self.setup, names)
            if disturb and self.solver in ("MultiStart", "GlobalSearch"):
                problem: Any = names["problem"]
                problem.objective = disturb(problem.objective)
            elif disturb:
                solve = getattr(matoptim, self.solver)
                names[self.solver] = lambda *given: solve(*(disturb(v) if callable(v) else v for v in given))
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                result = eval(self.call, names)
        return Replay(result, printed.getvalue())


def load_cases(folder: Path = CASES) -> list[Case]:
    return [Case.load(path) for path in sorted(folder.glob("*/*.toml"))]


@attrs.frozen
class Difference:
    """Why a case is not whole."""

    missed: list[str]  # the grades
    first: str  # the first row, or else the first figure, that differs
    cause: str


def known_differences() -> dict[str, Difference]:
    entries = tomllib.loads(DIFFERENCES.read_text(encoding="utf-8"))["difference"]
    return {
        name: Difference(case["missed"], case["first"], " ".join(entry["cause"].split()))
        for entry in entries
        for name, case in entry["cases"].items()
    }
