"""Refusing at once a dense method that cannot fit in memory."""

import contextlib
import os
from pathlib import Path

_ALWAYS_FITS = 2**28  # bytes; below this, do not even look
_ASSUMED_MEMORY = 2**36  # where the system does not tell


def _physical_memory() -> int:
    sizes = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))  # a container's limit
    return min(sizes, default=_ASSUMED_MEMORY)


def require_dense_fits(
    solver: str, what: str, size: int, alternatives: str, *, rows: int | None = None, copies: int = 3
) -> None:
    """Raise MemoryError if the working copies of a dense matrix with `size` columns exceed the memory."""
    rows = size if rows is None else rows
    needed = 8 * copies * rows * size
    if needed > _ALWAYS_FITS and needed > (memory := _physical_memory()):
        raise MemoryError(
            f"{solver}: {what} is a dense {rows}-by-{size} matrix and needs {needed / 1e9:,.0f} GB, but this "
            f"machine has {memory / 1e9:,.0f} GB of memory. Use {alternatives}."
        )
