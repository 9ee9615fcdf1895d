"""Where fmincon's interior-point method gets the Hessian of the Lagrangian."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...algorithms.common.matrices import symmetric_part
from ...algorithms.constrained.hessian_forms import ProductHessian
from ...algorithms.constrained.program import Duals, Iterate
from ...algorithms.interior_point.hessians import BFGSModel, HessianModel, KnownModel, LimitedMemoryModel
from ...algorithms.quasi_newton.inverse_hessian import LBFGS_MEMORY
from ...arrays import AnyMatrix, Matrix, Vector
from ...notices import warn
from ...options.resolve import InForce
from ..constraints.program import NonlinearProgram
from ..functions.products import read_product
from ..functions.user_function import UserFunction
from ..memory import require_dense_fits


def _differenced(program: NonlinearProgram, point: Iterate, duals: Duals) -> Matrix:
    def gradient(x: Vector) -> Vector:
        probe = program.evaluate(x)
        program.differentiate(probe)
        return probe.lagrangian_gradient(duals)

    estimate = program.differences.derivative(
        lambda points: map(gradient, points), point.x, point.lagrangian_gradient(duals)
    )
    return np.nan_to_num((estimate + estimate.T) / 2, posinf=0, neginf=0)


def hessian_model(
    program: NonlinearProgram, options: InForce, arguments: tuple[Any, ...], public: Callable[[Duals], Any]
) -> HessianModel:
    """`public` turns multipliers into the `lambda_` that the user's functions expect."""
    shape = program.objective.shape
    approximation = options.get_or("HessianApproximation", "bfgs")
    name = "HessianMultiplyFcn" if options["HessianMultiplyFcn"] else "HessianFcn"
    if options[name] == "objective":
        raise ValueError(
            "fmincon: for the interior-point algorithm, HessianFcn (HessFcn) must be a function H(x, lambda_) "
            "that returns the Hessian of the Lagrangian."
        )
    if options[name]:
        if approximation != "bfgs":
            warn(f"fmincon: ignoring HessianApproximation, because {name} is given.")
        function = UserFunction(options[name], name, shape, options, arguments)

        def matrix(point: Iterate, duals: Duals) -> AnyMatrix:
            hessian = function.matrix(function.call(point.x, public(duals)), "a Hessian", shape.size, shape.size)
            return symmetric_part(hessian)

        def product(point: Iterate, duals: Duals) -> ProductHessian:
            def times(v: Vector) -> Vector:
                return read_product(function.call(point.x, public(duals), v.copy()), v.size, name, "fmincon")

            return ProductHessian(times)

        return KnownModel(matrix if name == "HessianFcn" else product)
    if approximation in ("bfgs", "finite-difference"):
        cure = "HessianApproximation='lbfgs', a sparse HessianFcn, or HessianMultiplyFcn, in fmincon"
        require_dense_fits(options.solver, "the Hessian estimate", shape.size, cure, copies=8)
    if approximation == "finite-difference":
        if not program.objective.supplied or (program.constraints and not program.constraints.supplied):
            raise ValueError(
                "fmincon: HessianApproximation='finite-difference' needs all gradients. Set "
                "SpecifyObjectiveGradient, and SpecifyConstraintGradient if there is a nonlcon."
            )
        return KnownModel(lambda point, duals: _differenced(program, point, duals))
    if approximation in ("dfp", "steepdesc"):
        raise ValueError(
            f"fmincon: HessianApproximation {approximation!r} is fminunc's. Use 'bfgs', 'lbfgs' or 'finite-difference'."
        )
    if approximation == "bfgs":
        return BFGSModel(shape.size)
    return LimitedMemoryModel(shape.size, LBFGS_MEMORY if approximation == "lbfgs" else approximation[1])
