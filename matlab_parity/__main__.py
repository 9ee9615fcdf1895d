"""python -m matlab_parity [case] [--ulp] [--folder FOLDER]"""

import argparse
from pathlib import Path

from .case import CASES, load_cases
from .compare import grade
from .report import case_report, score_table, sensitivity_report


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m matlab_parity", description="Compare matoptim with recorded runs of MATLAB."
    )
    parser.add_argument("case", nargs="?", help="a case, such as qn-himmelblau, or a solver to score alone")
    parser.add_argument("--ulp", action="store_true", help="show how far one ulp in the functions moves the case")
    parser.add_argument("--folder", type=Path, default=CASES, help="a folder of other cases, by solver")
    given = parser.parse_args(arguments)
    cases = load_cases(given.folder)
    named = [case for case in cases if given.case in (case.name, case.name.partition("/")[2])]
    for case in named:
        print(sensitivity_report(case) if given.ulp else case_report(case))
    if named:
        return
    cases = [case for case in cases if given.case in (None, case.solver)]
    if not cases:
        parser.error(f"no case or solver is called {given.case!r}; see the files in {given.folder}")
    graded = [(case, grade(case, case.replay())) for case in cases]
    print(score_table(graded) + "\n")
    for case, verdict in graded:
        if not verdict.whole:
            print(f"{case.name} ({case.era}) misses {', '.join(verdict.missed)}: {verdict.first_difference}")


if __name__ == "__main__":
    main()
