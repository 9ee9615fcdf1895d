"""Refusing at once a dense method that cannot fit in memory."""

import contextlib
import os
import sys
from pathlib import Path

_ALWAYS_FITS = 2**26  # bytes; below this, do not even look
_ASSUMED_MEMORY = 2**36  # where the system does not tell
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def _address_space_left() -> int:
    """Under `ulimit -v`."""
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    used = 0
    with contextlib.suppress(OSError):
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    return limit - used


def available_memory() -> int:
    sizes = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in _CONTAINER_LIMITS:
        with contextlib.suppress(ValueError, OSError):
            sizes.append(int(Path(name).read_text()))
    with contextlib.suppress(ImportError):  # Windows has no such limit
        sizes.append(_address_space_left())
    return min(sizes, default=_ASSUMED_MEMORY)


def require_dense_fits(
    solver: str, what: str, size: int, alternatives: str, *, rows: int | None = None, copies: int = 3
) -> None:
    """Raise MemoryError if the working copies of a dense matrix with `size` columns exceed the memory."""
    rows = size if rows is None else rows
    needed = 8 * copies * rows * size
    if needed > _ALWAYS_FITS and needed > (memory := available_memory()):
        raise MemoryError(
            f"{solver}: {what} is a dense {rows}-by-{size} matrix. With its working copies it needs "
            f"{needed / 1e9:,.1f} GB of memory, but only {memory / 1e9:,.1f} GB are available. Use {alternatives}."
        )
