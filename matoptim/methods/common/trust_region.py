"""What the methods on the trust-region loop share."""

import math

from ...algorithms.common.polyhedron import Polyhedron
from ...algorithms.trust_region.domain import is_box_or_plane
from ...algorithms.trust_region.minimize import Sample, TrustRegionProgress, TrustRegionSettings
from ...algorithms.trust_region.subspace import DirectionSettings
from ...notices import warn
from ...options.resolve import InForce
from ...reporting.tables import Table
from .limits import limits

TRUST_REGION_TABLE = Table(
    "\n                                Norm of      First-order \n"
    " Iteration        f(x)          step          optimality   CG-iterations",
    " {iteration:5d} {value:18.6g} {step_norm:14.6g} {optimality:14.3g} {cg_iterations:11d}",
    " {iteration:5d} {value:18.6g} {optimality:29.3g}                ",
)


def trust_region_settings(options: InForce) -> TrustRegionSettings:
    bandwidth = options.get_or("PrecondBandWidth", 0 if options["SubproblemAlgorithm"] == "cg" else math.inf)
    if bandwidth == math.inf and not (options["HessianMultiplyFcn"] or options["JacobianMultiplyFcn"]):
        for name in filter(options.is_set, ("TolPCG", "MaxPCGIter")):
            warn(f"{options.solver}: {name} has no effect on a factorization. Set SubproblemAlgorithm='cg'.")
    return TrustRegionSettings(
        options["OptimalityTolerance"],
        options["FunctionTolerance"],
        options["StepTolerance"],
        limits(options),
        DirectionSettings(bandwidth, options["TolPCG"], options.get_or("MaxPCGIter", max(1, options.size // 2))),
        options.get_or("ObjectiveLimit", -math.inf),
    )


def require_box_or_plane(region: Polyhedron, solver: str, *, nonlinear: bool = False) -> None:
    if nonlinear or not is_box_or_plane(region):
        raise ValueError(
            f"{solver}: the trust-region-reflective algorithm takes bounds alone or linear equalities alone. "
            "For these constraints, use the default algorithm."
        )


def undefined_trial_remark(now: TrustRegionProgress[Sample]) -> str:
    is_undefined = now.ratio is not None and math.isnan(now.ratio)
    return "The objective is undefined at the trial point; trying a shorter step." if is_undefined else ""
