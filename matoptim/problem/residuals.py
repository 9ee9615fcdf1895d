"""Residuals and their Jacobian: supplied, multiplied, or differenced, dense or sparse."""

from typing import Any

import numpy as np

from ..algorithms.constrained.program import Iterate
from ..algorithms.progress import Progress
from ..algorithms.residuals import residual_progress
from ..algorithms.trust_region.curvature import GaussNewton, HessianProduct
from ..algorithms.trust_region.minimize import Sample
from ..arrays import AnyMatrix, Data, Matrix, Vector, is_sparse
from ..notices import warn
from ..options.resolve import InForce
from .complex_residuals import ComplexResiduals
from .context import as_caller
from .data import Shape, numeric_array, real_array
from .differences import Differences
from .memory import require_dense_fits
from .products import as_likeness, read_product
from .program import Evaluation, NonlinearProgram
from .sparsity import Sparsity, read_pattern
from .user_function import bind
from .vector_function import VectorFunction


class CurveResiduals(VectorFunction):
    """fun(x, xdata) - ydata."""

    def __init__(
        self, fun: Any, xdata: Data, ydata: Data, shape: Shape, options: InForce, arguments: tuple[Any, ...]
    ) -> None:
        # What is not an array, such as a dict or a table with text, is the model's own business.
        if not is_sparse(xdata) and numeric_array(xdata) is not None:
            xdata = (
                numeric_array(xdata)
                if np.iscomplexobj(xdata)
                else real_array(xdata, "xdata", options.solver, infinite=True)
            )
        self._observed = self._read_observed(ydata, options.solver)
        super().__init__(fun, shape, options, (xdata, *arguments))

    def _read_observed(self, ydata: Data, solver: str) -> Any:
        return real_array(ydata, "ydata", solver)

    def array(self, returned: Any) -> Vector:
        modelled = super().array(returned)
        if modelled.shape != self._observed.shape and not modelled.size == self._observed.size == 1:
            raise ValueError(
                f"{self.solver}: fun returns shape {modelled.shape}, but ydata has shape {self._observed.shape}. "
                "They must be equal: make xdata and ydata both flat, for instance with np.ravel."
            )
        return np.asarray(modelled - self._observed)


class ComplexCurveResiduals(CurveResiduals, ComplexResiduals):
    def _read_observed(self, ydata: Data, solver: str) -> Any:
        real_array(np.abs(ydata), "ydata", solver)  # names a fault
        return numeric_array(ydata)


class ResidualModel:
    """What the dogleg, Levenberg-Marquardt and trust-region methods evaluate."""

    model_weight = 0.5

    def __init__(self, function: VectorFunction, differences: Differences, arguments: tuple[Any, ...]) -> None:
        self._function, self._differences, options = function, differences, function.options
        self._returned: Any = None
        self._sparsity: Sparsity | None = None
        self._multiply = None
        if options["JacobianMultiplyFcn"]:
            if not function.supplied:
                raise ValueError(
                    f"{options.solver}: JacobianMultiplyFcn needs SpecifyObjectiveGradient=True (Jacobian='on'), "
                    "and fun must return (F, Jinfo)."
                )
            self._multiply = as_caller(bind(options["JacobianMultiplyFcn"], arguments, "JacobMult", options.solver))
        if function.supplied and options["JacobPattern"] is not None:
            warn(f"{options.solver}: ignoring JacobPattern, because the Jacobian is supplied.")
        if self._multiply and options["CheckGradients"]:
            warn(f"{options.solver}: ignoring CheckGradients, which cannot check a JacobianMultiplyFcn.")

    @property
    def count(self) -> int:
        return self._function.count

    def first_residual(self, x: Vector) -> Vector:
        function, residual = self._function, self.residual(x)
        function.require_defined(residual, "fun")
        function.require_defined(residual.dot(residual), "the sum of squares")
        if not function.supplied:
            pattern = function.options["JacobPattern"]
            self._sparsity = read_pattern(pattern, "JacobPattern", (residual.size, x.size), function.solver)
            if pattern is None:
                cure = "JacobPattern, a sparse Jacobian from fun, or JacobianMultiplyFcn"
                require_dense_fits(function.solver, "the Jacobian", x.size, cure, rows=residual.size)
        return residual

    def first_progress(self, x: Vector, residual: Vector) -> Progress:
        jacobian = self.jacobian(x, residual)
        while suited := self._function.suited_differences(self._differences, x, residual, jacobian):
            self._differences = suited
            residual = self.residual(x)
            jacobian = self.jacobian(x, residual)
        self._function.require_defined(jacobian, "the Jacobian")
        self._function.check_derivative(x, self._differences)
        return residual_progress(0, self.count, x, residual, jacobian)

    def first_sample(self, x: Vector, residual: Vector) -> Sample:
        if self._multiply:
            return self._by_products(x, residual)
        first = self.first_progress(x, residual)
        return self._by_matrix(x, first.residual, first.jacobian)

    def residual(self, x: Vector) -> Vector:
        self._returned = self._function.call(x)
        return self._function.read(self._returned)

    def jacobian(self, x: Vector, residual: Vector) -> AnyMatrix:
        function = self._function
        if function.supplied:
            return function.read_derivative(self._returned)
        if self._sparsity:
            return self._differences.sparse_derivative(function.values, x, residual, self._sparsity)
        return function.differenced(self._differences, x, residual)

    def sample(self, x: Vector) -> Sample:
        residual = self.residual(x)
        return (
            self._by_products(x, residual)
            if self._multiply
            else self._by_matrix(x, residual, self.jacobian(x, residual))
        )

    def _by_matrix(self, x: Vector, residual: Vector, jacobian: AnyMatrix) -> Sample:
        value, gradient = float(residual.dot(residual)), jacobian.T @ residual
        return Sample(x, value, gradient, lambda: GaussNewton(jacobian, residual), residual, jacobian)

    def _by_products(self, x: Vector, residual: Vector) -> Sample:
        multiply, info = self._multiply, self._returned[1]
        assert multiply is not None

        def product(v: Vector, flag: int) -> Vector:
            return read_product(multiply(info, v.copy(), flag), x.size, "JacobianMultiplyFcn", self._function.solver)

        def curvature() -> HessianProduct:
            likeness = as_likeness(info, (residual.size, x.size))
            return HessianProduct(
                lambda v: product(v, 0), None if likeness is None else GaussNewton(likeness, residual)
            )

        return Sample(x, float(residual.dot(residual)), product(residual, -1), curvature, residual, info)


class SumOfSquaresProgram(NonlinearProgram):
    """For constrained fits. An iterate's `raw` keeps the residuals, and gains the Jacobian."""

    def assemble(self, x: Vector, evaluation: Evaluation) -> Iterate:
        point, residual = super().assemble(x, evaluation), evaluation.values[0]
        point.value = float(residual.dot(residual))
        return point

    def attach(self, at: Iterate, derivatives: list[Matrix]) -> None:
        super().attach(at, derivatives)
        at.gradient = (2 * at.raw.values[0]) @ derivatives[0]
        at.raw.supplied[0] = derivatives[0]
