"""Standard output carries results; standard error carries progress, warnings and errors."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.console import Console

_FIRST_LINE = 5.0  # seconds
_LONGEST_SILENCE = 300.0


class Exit(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    STOPPED = 3


def say(text: str, stream: TextIO | None = None) -> None:
    from ..report.text import printable

    print(printable(text), file=stream)


def warn(text: str) -> None:
    say(text, sys.stderr)


def say_written(paths: Iterable[Path]) -> None:
    say(f"Wrote {', '.join(map(str, paths))}")


def results_console() -> "Console":
    from rich.console import Console

    return Console(width=None if sys.stdout.isatty() else 120, highlight=False, markup=False, emoji=False)


def telling_of_compilation() -> AbstractContextManager[None]:
    from ..solver.numerics.cache import cache_folder, when_compiling

    later = (
        "Later runs will not wait for this." if cache_folder() else "To keep the result, set NUMBA_CACHE_DIR."
    )
    return when_compiling(lambda: warn(f"Compiling the solver for this kind of case. {later}"))


def _progress_lines(label: str) -> Callable[[float], None]:
    """For a log file: after a few seconds, and then ever more seldom."""
    start = time.monotonic()
    due = _FIRST_LINE

    def show(share: float) -> None:
        nonlocal due
        if (elapsed := time.monotonic() - start) >= due and share < 1:
            warn(f"{label}: {share:.1%} after {elapsed:.0f} s")
            due = elapsed + min(elapsed, _LONGEST_SILENCE)

    return show


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A function that takes the share done."""
    if not sys.stderr.isatty():
        yield _progress_lines(label)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)
