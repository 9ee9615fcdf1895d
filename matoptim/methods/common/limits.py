"""The limits of a run, from its options."""

import math

from ...algorithms.common.progress import Limits
from ...options.resolve import InForce


def limits(options: InForce) -> Limits:
    return Limits(options["MaxIterations"], options.get("MaxFunctionEvaluations", math.inf))
