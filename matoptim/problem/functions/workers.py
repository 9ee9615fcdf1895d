"""UseParallel: evaluating a function at many points on joblib's workers."""

import copy
import itertools
from collections.abc import Callable, Iterable
from typing import Any

from ...notices import import_extra
from ..context import current_solve


def _call_all(function: Callable[..., Any], points: list[Any]) -> list[Any]:
    return [copy.deepcopy(function(x)) for x in points]  # the function may refill one array


def workers() -> Any:
    """One joblib pool for the whole solve, and its size. An enclosing joblib.parallel_config chooses it."""
    solve = current_solve()
    if solve.workers is None:
        joblib = import_extra("joblib", "parallel", "UseParallel")
        _, jobs = joblib.parallel.get_active_backend()
        # joblib would map large arrays read-only, and once for the whole solve. Workers must get fresh copies.
        pool = joblib.Parallel(n_jobs=jobs or -1, batch_size=1, max_nbytes=None).__enter__()
        solve.workers = pool, joblib.effective_n_jobs(jobs or -1)
        solve.cleanups.append(lambda: pool.__exit__(None, None, None))
    return solve.workers


def call_on_workers(function: Callable[..., Any], points: list[Any]) -> Iterable[Any]:
    pool, size = workers()
    # A share for each worker: sending points one by one would leave workers waiting for the next.
    count = min(len(points), max(1, size))
    shares = [points[len(points) * k // count : len(points) * (k + 1) // count] for k in range(count)]
    return itertools.chain.from_iterable(pool((_call_all, (function, share), {}) for share in shares))
