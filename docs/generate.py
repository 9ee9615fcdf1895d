"""Rewrites the parts of the manual that come from the code: python -m docs.generate

The tests fail when those parts are out of date.
"""

import re
from pathlib import Path

from matlab_parity.case import load_cases
from matlab_parity.report import listed_verdicts, score_table
from matoptim.matlab.declare import BUILTINS
from matoptim.options.option import Option
from matoptim.options.solvers import ALGORITHMS
from matoptim.options.table import OPTIONS

DOCS = Path(__file__).parent


def _default(option: Option, value: object) -> str:
    if value is None:
        return "empty"
    if isinstance(value, bool) and option.hidden:
        value = option.kind.legacy_form[value]
    return f"`{value:g}`" if isinstance(value, float) else f"`{value!r}`"


def _option_row(option: Option) -> str:
    users: dict[str, list[str]] = {}
    for user, value in option.defaults.items():
        users.setdefault(_default(option, value), []).append(re.sub(":(.*)", r" (\1)", user))
    names = f"`{option.name}`" + "".join(f"<br>`{name}`" for name in option.legacy if name != option.name)
    takes = "see the table above" if option.name == "Algorithm" else option.kind.expected
    defaults = "" if option.name == "Algorithm" else "<br>".join(f"{v}: {', '.join(who)}" for v, who in users.items())
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in (names, option.summary, takes, defaults)) + " |"


def option_reference() -> str:
    lines = ["| solver | `Algorithm`, the default first |", "|---|---|"]
    lines += [f"| {solver} | {', '.join(f'`{n}`' for n in names)} |" for solver, names in ALGORITHMS.items() if names]
    lines += ["", "| name, then legacy name | effect | values | default: who uses it |", "|---|---|---|---|"]
    lines += [_option_row(option) for option in OPTIONS if option.defaults]
    idle = ", ".join(f"`{option.name}`" for option in OPTIONS if not option.defaults)
    return "\n".join([*lines, "", f"These names are accepted, and ignored with a warning: {idle}."])


def parity_score() -> str:
    return score_table(listed_verdicts(load_cases()))


def supported_names() -> str:
    topics: dict[str, list[str]] = {}
    for name, builtin in BUILTINS.items():
        topics.setdefault(builtin.topic, []).append(name.replace("containers_", "containers."))
    rows = [
        f"| {topic} | {' '.join(f'`{name}`' for name in sorted(names, key=str.lower))} |"
        for topic, names in topics.items()
    ]
    return "\n".join(["| topic | names |", "|---|---|", *rows])


GENERATED = {"supported.md": supported_names, "options.md": option_reference, "parity.md": parity_score}


def regenerated(page: str) -> str:
    before, _, rest = (DOCS / page).read_text(encoding="utf-8").partition("<!-- generated -->")
    after = rest.partition("<!-- end -->")[2]
    return f"{before}<!-- generated -->\n{GENERATED[page]()}\n<!-- end -->{after}"


if __name__ == "__main__":
    for name in GENERATED:
        (DOCS / name).write_text(regenerated(name), encoding="utf-8")
