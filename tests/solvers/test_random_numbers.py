"""The stream against the values that MATLAB's documentation and users have printed."""

import numpy as np
import pytest

from matoptim import rand, randi, randn, randperm, rng


@pytest.mark.parametrize(
    ("seed", "draw", "printed", "tolerance"),
    [
        ("default", lambda: rand(2, 6)[1], [0.9058, 0.9134, 0.0975, 0.5469, 0.9649, 0.9706], 5e-5),
        (1, rand, 0.417022004702574, 1e-15),
        (123456789, lambda: rand(1, 3)[0], [0.532833, 0.534137, 0.509553], 5e-7),
        (0, lambda: randi([-5, 5], 10, 1)[:, 0], [3, 4, -4, 5, 1, -4, -2, 1, 5, 5], 0),
        (0, lambda: randperm(8), [6, 3, 7, 8, 5, 1, 2, 4], 0),
        (0, lambda: [*randperm(8, 4), *randperm(8, 4)], [6, 4, 7, 3, 8, 7, 5, 4], 0),
        (0, lambda: randn(1, 3)[0], [0.5376671395461000, 1.8338850145950865, -2.2588468610036481], 1e-13),
        (1, randn, -0.649013765191241, 1e-13),
    ],
)
def test_printed_values(seed, draw, printed, tolerance):
    rng(seed)
    assert draw() == pytest.approx(printed, abs=tolerance)


def test_a_block_of_normals_is_the_same_as_single_draws_and_leaves_the_same_state():
    rng(3)
    block, after = randn(20000, 1)[:, 0], rand()
    rng(3)
    assert block.tolist() == [randn() for _ in block]
    assert rand() == after
    assert np.abs(block).max() > 3.66  # the tail was met
    assert (block.mean(), block.std()) == pytest.approx((0, 1), abs=0.02)


def test_a_saved_state_repeats_the_draws():
    rng("shuffle")
    rand(7)
    state, drawn = rng(), rand(3)
    rng(state)
    assert np.array_equal(rand(3), drawn)


@pytest.mark.parametrize("count", [0, 2, 9, 20])
def test_samples_are_distinct_and_within_range(count):
    assert len(set(randperm(20, count).tolist()) & set(range(1, 21))) == count


@pytest.mark.parametrize(
    "call",
    [lambda: rng(-1), lambda: rng(1, "philox"), lambda: rand(1.5), lambda: randi([3, 2]), lambda: randperm(2, 3)],
)
def test_bad_arguments_are_named(call):
    with pytest.raises(ValueError, match="must be"):
        call()
