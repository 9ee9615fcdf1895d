"""The records that several solvers return. Fields have MATLAB's spelling and order."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..arrays import Shaped
from ..released import moved_names
from ..structs import Struct, record
from .result import Result

_Output = TypeVar("_Output", bound=Struct)


class SmoothOutput(Struct):
    """The fields that an editor can count on, whichever algorithm ran. Each has further ones, in its own order."""

    iterations: int
    funcCount: int
    firstorderopt: float | None
    algorithm: str
    message: str

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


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
class BestFeasible(Struct):
    x: Shaped
    fval: float
    constrviolation: float
    firstorderopt: float


__getattr__ = moved_names(__name__)
