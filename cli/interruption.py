"""Ctrl-C or SIGTERM during a long run."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_REPEATED = 1.0  # seconds: `timeout` and shells send one signal twice, which is no second request


@contextmanager
def deferred_signals() -> Iterator[list[int]]:
    """The first only joins the list, so that the run can stop at a whole step. A later one acts at once."""
    received: list[int] = []
    first_at = 0.0
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    usual = {number: handler for number in numbers if callable(handler := signal.getsignal(number))}

    def note(number: int, frame: FrameType | None) -> None:
        nonlocal first_at
        if not received:
            received.append(number)
            first_at = time.monotonic()
        elif time.monotonic() - first_at > _REPEATED:
            usual[signal.Signals(number)](number, frame)

    for number in usual:
        signal.signal(number, note)
    try:
        yield received
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
