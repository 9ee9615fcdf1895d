"""What a front door hands to a method."""

from typing import Any

import attrs

from ..algorithms.common.polyhedron import Polyhedron
from ..arrays import Vector
from ..options.resolve import InForce
from .data import Shape


@attrs.define
class Task:
    fun: Any
    start: Vector
    shape: Shape
    options: InForce
    arguments: tuple[Any, ...]


@attrs.define
class ConstrainedTask(Task):
    region: Polyhedron
    nonlcon: Any
