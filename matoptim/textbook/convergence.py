"""The order p and rate C of convergence, for which error[k + 1] ≈ C error[k]^p."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import EPS, Data
from ..problem.data import real_array, real_vector
from ..reporting.history import History

_FITTED_ERRORS = 5  # the last ones, since the early ones are not yet typical


class Convergence(NamedTuple):
    order: float
    rate: float


def convergence_order(path: Any, limit: Data = None) -> Convergence:
    """Estimate both from a result, a History or a sequence of points, by a line through the last log errors.

    Without the `limit`, the lengths of the steps stand in for the errors; they have the same order and rate.

    >>> order, rate = convergence_order([0.5**k for k in range(10)], limit=0)
    >>> round(order, 6), round(rate, 6)
    (1.0, 0.5)
    """
    name = "convergence_order"
    path = getattr(path, "history", path)
    points = path.x if isinstance(path, History) else np.atleast_1d(real_array(path, "path", name))
    points = points.reshape(len(points), -1)
    target = None if limit is None else real_vector(limit, "limit", name)
    if target is not None and target.size not in (1, points.shape[1]):
        raise ValueError(f"{name}: limit has {target.size} entries, but each point has {points.shape[1]}.")
    errors = np.linalg.norm(np.diff(points, axis=0) if target is None else points - target, axis=1)
    logs = np.log(errors[errors > 100 * EPS * np.linalg.norm(points[-1])][-_FITTED_ERRORS:])
    if logs.size < 3 or not np.ptp(logs[:-1]):
        raise ValueError(
            f"{name}: it takes 3 different errors above rounding level; the path has {np.unique(logs).size}."
        )
    order, offset = np.polyfit(logs[:-1], logs[1:], 1)
    return Convergence(float(order), float(np.exp(offset)))
