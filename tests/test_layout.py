"""The direction of imports, which docs/architecture.md describes."""

import ast
import re
from pathlib import Path

import pytest

import matoptim

PACKAGE = Path(matoptim.__file__).parent
BASE = ("arrays", "notices", "silence", "structs", "released")
LAYERS = (
    *BASE,
    "algorithms",
    "options",
    "problem",
    "random_numbers",
    "reporting",
    "methods",
    "calling",
    "solvers",
    "textbook",
    "matlab",
    "porter",
)
MODULES = [path for path in sorted(PACKAGE.rglob("*.py")) if path.parent != PACKAGE or path.stem[0] != "_"]


def imported_layers(path):
    folders = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = [*folders[: len(folders) - node.level + 1], *(node.module or node.names[0].name).split(".")]
            yield target[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_those_below_it(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    mine = [path for path in MODULES if path.relative_to(PACKAGE).parts[0].removesuffix(".py") == layer]
    assert mine
    assert [
        (path.name, other) for path in mine for other in imported_layers(path) if other not in (*allowed, "__version__")
    ] == []


def test_every_module_is_in_a_layer():
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in MODULES} == set(LAYERS)


def test_the_algorithms_neither_print_nor_use_any():
    for path in (PACKAGE / "algorithms").rglob("*.py"):
        names = {node.id for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if type(node) is ast.Name}
        assert not names & {"Any", "print"}, path


def test_the_solvers_folder_lists_public_functions_and_nothing_else():
    assert {path.stem for path in (PACKAGE / "solvers").glob("[!_]*.py")} <= set(matoptim.__all__)


def test_editors_see_every_public_name():
    source = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
    for name in matoptim.__all__:
        assert getattr(matoptim, name) is not None
        assert re.search(rf"\b{name}\b", source[source.index("if TYPE_CHECKING") :]), name
