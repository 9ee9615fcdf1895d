"""The manual's examples run, its generated parts are current, and its links lead somewhere."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import matoptim
from docs.generate import GENERATED, regenerated
from matoptim.options.solvers import ALGORITHMS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A Python block, and the text block that follows it at once, if any: that is part of what it prints.
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def words(text):
    return " ".join(text.split())


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(text_of(page))], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_they_show(page, capsys, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    names = {"__name__": "__main__"}
    for code, shown in EXAMPLE.findall(text_of(page)):
        exec(code, names)
        assert words(shown) in words(capsys.readouterr().out)


@pytest.mark.parametrize("page", GENERATED)
def test_generated_parts_are_current(page):
    assert regenerated(page) == text_of(ROOT / "docs" / page), "run: python -m docs.generate"


def test_the_readme_repeats_the_score():
    whole, runs = re.search(r"all current runs +\| (\d+)/(\d+)", text_of(ROOT / "docs" / "parity.md")).groups()
    assert f"Of {runs} recorded runs of current MATLAB methods, {whole} are" in words(text_of(ROOT / "README.md"))


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(
            r"\]\((?!http)([^)#]+)", re.sub(r"```.*?```|`.*?`", "", text_of(page), flags=re.DOTALL)
        ):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_solver_and_textbook_method_is_in_the_manual():
    assert all(f"`{name}(" in text_of(ROOT / "docs" / "porting.md") for name in ALGORITHMS)
    assert all(f"`{name}" in text_of(ROOT / "docs" / "textbook.md") for name in matoptim.textbook.__all__)
