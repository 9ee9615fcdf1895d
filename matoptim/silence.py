"""Keeps a compiled library's stray printing off the user's screen.

Such text goes straight to the process's standard output, past sys.stdout. While the library runs, that stream
is held in a file; all other text, such as another thread's, is then passed on.
"""

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import IO

_STANDARD_OUTPUT = 1


def _flush_c_buffers() -> None:
    import ctypes

    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)


class _Diversion:
    """One for the process, as there is one stream. The last thread to leave ends it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._held: tuple[IO[bytes], int] | None = None  # the file, and a copy of the true stream

    def enter(self) -> None:
        import tempfile

        with self._lock:
            self._users += 1
            if self._users == 1:
                with contextlib.suppress(OSError):  # without a stream, or a place for the file, the text shows
                    os.fstat(_STANDARD_OUTPUT)
                    file = tempfile.TemporaryFile()  # noqa: SIM115
                    self._held = file, os.dup(_STANDARD_OUTPUT)
                    os.dup2(file.fileno(), _STANDARD_OUTPUT)

    def leave(self, prefix: bytes) -> None:
        with self._lock:
            self._users -= 1
            if self._users or self._held is None:
                return
            file, stream = self._held
            self._held = None
            _flush_c_buffers()
            os.dup2(stream, _STANDARD_OUTPUT)
            with file, open(stream, "wb") as output:
                file.seek(0)
                output.writelines(line for line in file if not line.startswith(prefix))


_DIVERSION = _Diversion()


@contextlib.contextmanager
def without_lines_from(prefix: bytes) -> Iterator[None]:
    """Drop the lines that start with `prefix`."""
    _DIVERSION.enter()
    try:
        yield
    finally:
        _DIVERSION.leave(prefix)
