"""Constraints as the trust-region method takes them: a box or a plane, with a start that suits."""

from typing import NamedTuple

from ...arrays import Vector
from ..common.polyhedron import Polyhedron
from ..common.progress import Stop
from .plane import Plane, plane_of
from .reflection import Box

ON_PLANE = 1e-8


def is_box_or_plane(region: Polyhedron) -> bool:
    return not (region.limits.size or (region.targets.size and region.is_bounded))


class Domain(NamedTuple):
    start: Vector
    box: Box | None = None
    plane: Plane | None = None
    obstacle: Stop | None = None  # why there is no feasible point

    @classmethod
    def of(cls, region: Polyhedron, start: Vector) -> "Domain":
        if region.is_inconsistent:
            return cls(start, obstacle=Stop.INCONSISTENT)
        if region.targets.size:
            plane = plane_of(region.equal_rows, region.targets)
            start = plane.nearest(start)
            return cls(start, plane=plane, obstacle=None if region.holds(start, ON_PLANE) else Stop.INFEASIBLE)
        if not region.is_bounded:
            return cls(start)
        box = Box(region.lower, region.upper)
        return cls(box.interior_start(start), box)
