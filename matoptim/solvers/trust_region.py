"""What the solvers that use the trust-region method share: its settings, and its report for a scalar."""

import math

from ..algorithms.trust_region.minimize import TrustRegionSettings
from ..algorithms.trust_region.subspace import DirectionSettings
from ..options.resolve import InForce
from ..reporting import exits, tables
from ..reporting.callbacks import SMOOTH_FIELDS, TRUST_REGION_FIELDS
from ..reporting.report import Style
from .entry import limits

NEWTON_STYLE = Style(exits.TRUST_REGION, tables.TRUST_REGION, {**SMOOTH_FIELDS, **TRUST_REGION_FIELDS})


def trust_region_settings(options: InForce) -> TrustRegionSettings:
    bandwidth = options.get_or("PrecondBandWidth", 0 if options["SubproblemAlgorithm"] == "cg" else math.inf)
    return TrustRegionSettings(
        options["OptimalityTolerance"],
        options["FunctionTolerance"],
        options["StepTolerance"],
        limits(options),
        DirectionSettings(
            bandwidth, options["TolPCG"], options.get_or("MaxPCGIter", max(1, options.size // 2))
        ),
        options.get_or("ObjectiveLimit", -math.inf),
    )
