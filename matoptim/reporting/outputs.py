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
