"""The `lambda_` output. MATLAB orders its fields differently from one algorithm to the next."""

from typing import Self

import attrs

from ..algorithms.common.polyhedron import Multipliers
from ..arrays import Vector
from ..structs import Struct, record


class _Lambda(Struct):
    @classmethod
    def of(cls, multipliers: Multipliers) -> Self:
        return cls(*(getattr(multipliers, field.name).copy() for field in attrs.fields(cls)))  # type: ignore[arg-type]


@record
class Lambda(_Lambda):
    lower: Vector
    upper: Vector
    eqlin: Vector
    eqnonlin: Vector
    ineqlin: Vector
    ineqnonlin: Vector


@record
class InteriorPointLambda(_Lambda):
    eqlin: Vector
    eqnonlin: Vector
    ineqlin: Vector
    lower: Vector
    upper: Vector
    ineqnonlin: Vector


@record
class LinearLambda(_Lambda):
    lower: Vector
    upper: Vector
    eqlin: Vector
    ineqlin: Vector


@record
class QuadraticLambda(_Lambda):
    ineqlin: Vector
    eqlin: Vector
    lower: Vector
    upper: Vector


@record
class BoundLambda(_Lambda):
    lower: Vector
    upper: Vector
