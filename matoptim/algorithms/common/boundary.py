"""How far an interior method may step."""

from ...arrays import Vector

TO_BOUNDARY = 0.995  # the share of a slack or multiplier that one step of an interior method may use up


def to_boundary(values: Vector, step: Vector, share: float = TO_BOUNDARY) -> float:
    """The longest length up to 1 that leaves each positive value 1 - share of itself."""
    return 1 / max(1.0, float((-step / values).max(initial=0)) / share)
