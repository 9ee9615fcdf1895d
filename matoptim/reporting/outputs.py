"""The records that several solvers return. Fields have MATLAB's spelling and order."""

from typing import Generic, TypeVar

from ..arrays import Shaped
from .result import Result
from .struct import Struct, record

_Output = TypeVar("_Output", bound=Struct)


@record
class DirectOutput(Struct):
    iterations: int
    funcCount: int
    algorithm: str
    message: str


@record
class BasicResult(Result[Shaped, float, int, _Output], Generic[_Output]):
    x: Shaped
    fval: float
    exitflag: int
    output: _Output


@record
class TrustRegionOutput(Struct):
    iterations: int
    funcCount: int
    stepsize: float | None
    cgiterations: int
    firstorderopt: float
    algorithm: str
    message: str
    constrviolation: float | None


@record
class ActiveSetOutput(Struct):
    iterations: int
    funcCount: int
    lssteplength: float | None
    stepsize: float | None
    algorithm: str
    firstorderopt: float | None
    constrviolation: float
    message: str


@record
class BestFeasible(Struct):
    x: Shaped
    fval: float
    constrviolation: float
    firstorderopt: float
