"""Watches numba compile: to tell the user, and to keep that time out of measurements."""

import logging
import threading
import time
from typing import Any

from numba.core import event

_NOTICE = "compiling, once for this installation and these widths; at first for up to a minute"


class _Notice(event.Listener):
    """Logs a notice on each compiler pass. Code that comes from the cache has none."""

    def on_start(self, _: Any) -> None:
        logging.getLogger("ldpcgen").info(_NOTICE)

    def on_end(self, _: Any) -> None:
        pass


class _Clock(event.Listener):
    """Stops while any thread compiles or loads code. numba's own timer is for one thread."""

    def __init__(self) -> None:
        self._lock, self._depth, self._stopped_at, self._lost = threading.Lock(), 0, 0.0, 0.0

    def on_start(self, _: Any) -> None:
        with self._lock:
            if not self._depth:
                self._stopped_at = time.monotonic()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                self._lost += time.monotonic() - self._stopped_at

    def now(self) -> float:
        with self._lock:
            return (self._stopped_at if self._depth else time.monotonic()) - self._lost


working_clock = _Clock()


def watch_compiler() -> None:
    event.register("numba:run_pass", _Notice())
    event.register("numba:compiler_lock", working_clock)
