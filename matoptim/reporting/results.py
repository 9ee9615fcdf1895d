"""The results of the solvers whose algorithms differ in their `output`."""

from ..arrays import AnyMatrix, Shaped, Vector
from ..structs import record
from .multipliers import BoundLambda, InteriorPointLambda, Lambda
from .outputs import SmoothOutput
from .result import Deferred, Result


@record
class FminuncResult(Result[Shaped, float, int, SmoothOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: SmoothOutput
    grad: Vector
    _hessian: Deferred[AnyMatrix]

    @property
    def hessian(self) -> AnyMatrix:
        return self._hessian.get()


@record
class FminconResult(Result[Shaped, float, int, SmoothOutput]):
    x: Shaped
    fval: float
    exitflag: int
    output: SmoothOutput
    lambda_: Lambda | InteriorPointLambda
    grad: Vector
    _hessian: Deferred[AnyMatrix]

    @property
    def hessian(self) -> AnyMatrix:
        return self._hessian.get()


@record
class FsolveResult(Result[Shaped, Shaped, int, SmoothOutput]):
    x: Shaped
    fval: Shaped
    exitflag: int
    output: SmoothOutput
    jacobian: AnyMatrix


@record
class FitResult(Result[Shaped, float, Shaped, int, SmoothOutput]):
    x: Shaped
    resnorm: float
    residual: Shaped
    exitflag: int
    output: SmoothOutput
    lambda_: BoundLambda | InteriorPointLambda
    jacobian: AnyMatrix
