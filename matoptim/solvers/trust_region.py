"""What the solvers that use the trust-region method share: its settings, and its report for a scalar."""

import math

from ..algorithms.polyhedron import Polyhedron
from ..algorithms.progress import Progress
from ..algorithms.trust_region.domain import is_box_or_plane
from ..algorithms.trust_region.minimize import TrustRegionSettings
from ..algorithms.trust_region.subspace import DirectionSettings
from ..notices import warn
from ..options.resolve import InForce
from ..reporting import exits, tables
from ..reporting.callbacks import SMOOTH_FIELDS, TRUST_REGION_FIELDS
from ..reporting.outputs import TrustRegionOutput
from ..reporting.report import Style
from .entry import limits

NEWTON_STYLE = Style(
    {**exits.TRUST_REGION, **exits.NO_FEASIBLE_POINT}, tables.TRUST_REGION, {**SMOOTH_FIELDS, **TRUST_REGION_FIELDS}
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


def newton_output(last: Progress, count: int, options: InForce, message: str) -> TrustRegionOutput:
    cg_iterations = last.details.total_cg_iterations if last.details else 0
    return TrustRegionOutput(
        last.iteration,
        count,
        last.step_norm,
        cg_iterations,
        last.optimality,
        options.algorithm,
        message,
        last.violation,
    )


def require_box_or_plane(region: Polyhedron, solver: str, *, nonlinear: bool = False) -> None:
    if nonlinear or not is_box_or_plane(region):
        raise ValueError(
            f"{solver}: the trust-region-reflective algorithm takes bounds alone or linear equalities alone. "
            "For these constraints, use the default algorithm."
        )
