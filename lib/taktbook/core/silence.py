"""Keeping what solvers print out of the output of `--json`."""

import ctypes
import os
import threading
from pathlib import Path


class _Silence:
    """Shuts the C-level standard output while any thread is inside: solvers print stray lines."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._output = os.dup(1)
                with Path(os.devnull).open("wb") as nowhere:
                    self._point_at(nowhere.fileno())
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._point_at(self._output)
                os.close(self._output)

    @staticmethod
    def _point_at(descriptor: int) -> None:
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(descriptor, 1)


SILENCE = _Silence()
