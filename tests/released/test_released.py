"""What a release has stored opens whole, and what it has exported is still there."""

import inspect
import json
import operator
import pickle
from pathlib import Path

import pytest

import matoptim

from ..problems import banana
from .make_samples import values

every_release = pytest.mark.parametrize(
    "release", sorted(path.parent for path in Path(__file__).parent.glob("*/objects.pickle")), ids=lambda p: p.name
)


def stored(release):
    return pickle.loads((release / "objects.pickle").read_bytes())


@every_release
def test_pickles_load_whole(release):
    objects = stored(release)
    assert values(objects) == json.loads((release / "objects.json").read_text())
    assert values(pickle.loads(pickle.dumps(objects))) == values(objects)
    assert all(map(repr, objects.values()))


@every_release
def test_stored_options_still_steer_a_solver(release, capsys):
    output = matoptim.fmincon(banana, [-1, 2], options=stored(release)["optimoptions"]).output
    assert (output.algorithm, output.iterations) == ("sqp", 9)


@every_release
def test_public_names_keep_their_parameters(release):
    surface = json.loads((release / "surface.json").read_text())
    for name in surface["names"]:
        module, _, last = f"matoptim.{name}".rpartition(".")
        assert last in (matoptim if module == "matoptim" else matoptim.textbook).__all__
    for name, parameters in surface["parameters"].items():
        assert list(inspect.signature(operator.attrgetter(name)(matoptim)).parameters) == parameters
