"""Work that goes on in a second thread, while the first waits for a tool."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event
from typing import TypeVar

from ldpcgen.design.support.progress import Progress

_Result = TypeVar("_Result")


@contextmanager
def in_background(
    work: Callable[[Progress], _Result], progress: Progress
) -> Iterator[Callable[[], _Result]]:
    """Starts `work`, and yields a function that waits for its result.

    Leaving the block ends the work at its next report of progress.
    """
    cancelled = Event()

    def report(activity: str, share: float) -> None:
        if cancelled.is_set():
            raise CancelledError
        progress(activity, share)

    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(work, report).result
        finally:
            cancelled.set()
