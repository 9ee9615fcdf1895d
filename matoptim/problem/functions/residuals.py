"""Residuals and their Jacobian: supplied, multiplied, or differenced, dense or sparse."""

from typing import Any

import attrs

from ...algorithms.least_squares.residuals import Linearization
from ...algorithms.trust_region.curvature import GaussNewton, HessianProduct
from ...algorithms.trust_region.minimize import Sample
from ...arrays import AnyMatrix, Vector
from ...notices import warn
from ..context import as_caller
from ..derivatives.differences import Differences
from ..derivatives.sparsity import Sparsity, read_pattern
from ..memory import require_dense_fits
from .products import as_likeness, read_product
from .user_function import bind
from .vector_function import VectorFunction


@attrs.define
class ResidualSample(Sample):
    residual: Vector
    jacobian: Any  # with JacobianMultiplyFcn, whatever the user's function returned for it


class ResidualModel:
    """What the dogleg, Levenberg-Marquardt and trust-region methods evaluate."""

    model_weight = 0.5

    def __init__(self, function: VectorFunction, differences: Differences, arguments: tuple[Any, ...]) -> None:
        self._function = function
        self._differences = differences
        options = function.options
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
        function = self._function
        residual = self.residual(x)
        function.require_defined(residual, "fun")
        function.require_defined(residual.dot(residual), "the sum of squares")
        if not function.supplied:
            pattern = function.options["JacobPattern"]
            self._sparsity = read_pattern(pattern, "JacobPattern", (residual.size, x.size), function.solver)
            if pattern is None:
                cure = "JacobPattern, a sparse Jacobian from fun, or JacobianMultiplyFcn"
                require_dense_fits(function.solver, "the Jacobian", x.size, cure, rows=residual.size)
        return residual

    def first_linearization(self, x: Vector, residual: Vector) -> Linearization:
        jacobian = self.jacobian(x, residual)
        while suited := self._function.suited_differences(self._differences, x, residual, jacobian):
            self._differences = suited
            residual = self.residual(x)
            jacobian = self.jacobian(x, residual)
        self._function.require_defined(jacobian, "the Jacobian")
        self._function.check_derivative(x, self._differences)
        return Linearization(x, residual, jacobian)

    def first_sample(self, x: Vector, residual: Vector) -> ResidualSample:
        if self._multiply:
            return self._by_products(x, residual)
        first = self.first_linearization(x, residual)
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

    def sample(self, x: Vector) -> ResidualSample:
        residual = self.residual(x)
        return (
            self._by_products(x, residual)
            if self._multiply
            else self._by_matrix(x, residual, self.jacobian(x, residual))
        )

    def _by_matrix(self, x: Vector, residual: Vector, jacobian: AnyMatrix) -> ResidualSample:
        value = float(residual.dot(residual))
        gradient = jacobian.T @ residual
        return ResidualSample(x, value, gradient, lambda: GaussNewton(jacobian, residual), residual, jacobian)

    def _by_products(self, x: Vector, residual: Vector) -> ResidualSample:
        multiply = self._multiply
        info = self._returned[1]
        assert multiply is not None

        def product(v: Vector, flag: int) -> Vector:
            return read_product(multiply(info, v.copy(), flag), x.size, "JacobianMultiplyFcn", self._function.solver)

        def curvature() -> HessianProduct:
            likeness = as_likeness(info, (residual.size, x.size))
            return HessianProduct(
                lambda v: product(v, 0), None if likeness is None else GaussNewton(likeness, residual)
            )

        return ResidualSample(x, float(residual.dot(residual)), product(residual, -1), curvature, residual, info)
