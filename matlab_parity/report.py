"""The score table, and the side-by-side view of one case."""

import itertools
from collections import Counter
from typing import Any

import numpy as np

from matoptim.arrays import dense

from .case import Case, known_differences
from .compare import GRADES, Verdict, grade, graded_figures, paired_rows
from .sensitivity import disturbed_replays


def _group(case: Case) -> str:
    several = case.solver in ("fminunc", "fmincon")
    return f"{case.solver} {case.algorithm}" if several else case.solver


def _score_row(title: str, verdicts: list[Verdict]) -> list[str]:
    row = [title, f"{sum(verdict.whole for verdict in verdicts)}/{len(verdicts)}"]
    for name in GRADES:
        graded = [verdict.misses[name] for verdict in verdicts if name in verdict.misses]
        row.append(f"{sum(not misses for misses in graded)}/{len(graded)}" if graded else "-")
    return row


def score_table(graded: list[tuple[Case, Verdict]]) -> str:
    """A Markdown table of the grades earned: current runs by solver, then the old ones apart."""
    rows = [["solver", "whole", *GRADES]]
    current = sorted((pair for pair in graded if pair[0].era != "old"), key=lambda pair: _group(pair[0]))
    for title, members in itertools.groupby(current, key=lambda pair: _group(pair[0])):
        rows.append(_score_row(title, [verdict for _, verdict in members]))
    rows.append(_score_row("all current runs", [verdict for _, verdict in current]))
    rows.append(_score_row("runs of replaced methods", [v for case, v in graded if case.era == "old"]))
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows)


def listed_verdicts(cases: list[Case]) -> list[tuple[Case, Verdict]]:
    """The grades as the list of known differences has them, which are the same on every machine."""
    known = known_differences()

    def verdict(case: Case) -> Verdict:
        missed = known[case.name].missed if case.name in known else []
        return Verdict({title: [title] if title in missed else [] for title in graded_figures(case)})

    return [(case, verdict(case)) for case in cases]


def _shown(value: Any) -> str:
    if value is None or isinstance(value, int):
        return str(value)
    return " ".join(f"{entry:.10g}" for entry in dense(value).ravel())


def case_report(case: Case) -> str:
    replay = case.replay()
    verdict = grade(case, replay)
    lines = [f"{case.name} ({case.era}; release {case.release})", case.source, case.note, case.call, ""]
    lines += [f"{name}: {'missed' if misses else 'earned'}" for name, misses in verdict.misses.items()]
    missed = set(itertools.chain(*verdict.misses.values()))
    for name, recorded in case.expect.items():
        lines.append(f"\n{name}{'  <- differs' if name in missed else ''}")
        lines.append(f"  MATLAB    {' '.join(map(str, np.ravel(recorded)))}")
        lines.append(f"  matoptim  {_shown(replay.figure(name))}")
    if pairs := list(itertools.dropwhile(lambda pair: pair[2], paired_rows(case, replay))):
        width = max(len("  ".join(recorded)) for recorded, _, _ in pairs)
        lines += ["", "From the first row that differs:", f"  {'MATLAB':{width}} | matoptim"]
        for recorded, ours, same in pairs:
            lines.append(f"{' ' if same else '*'} {'  '.join(recorded):{width}} | {'  '.join(ours)}")
    if known := known_differences().get(case.name):
        lines += ["", f"Cause: {known.cause}"]
    return "\n".join(lines)


def sensitivity_report(case: Case) -> str:
    replays = disturbed_replays(case)
    whole = sum(grade(case, replay).whole for replay in replays)
    lines = [f"{len(replays)} replays with the user's functions moved by at most one ulp; {whole} of them whole."]
    for name, recorded in case.expect.items():
        figures = [replay.figure(name) for replay in replays]
        if isinstance(recorded, int):
            spread = ", ".join(f"{value} ({count}x)" for value, count in sorted(Counter(figures).items()))
        else:
            values = np.array([dense(figure).ravel() for figure in figures])
            spread = f"{_shown(values.min(axis=0))}  to  {_shown(values.max(axis=0))}"
        lines.append(f"{name}: MATLAB {' '.join(map(str, np.ravel(recorded)))}; ours {spread}")
    return "\n".join(lines)
