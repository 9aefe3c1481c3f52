"""The default executor."""

import atexit
import gc
import signal
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import loky

_DEFAULT_MOST = 8  # each worker holds its own NumPy, SciPy and Numba, and the suite has few long tasks
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the workers
    # The libraries' objects never die, and searching them for cycles takes much of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@contextmanager
def process_pool(jobs: int | None) -> Iterator[Executor]:
    """Fresh processes that, unlike the standard library's, do not import the caller's script again."""
    pool = loky.ProcessPoolExecutor(
        jobs or min(loky.cpu_count(), _DEFAULT_MOST),
        env=ONE_THREAD,
        initializer=_start_worker,
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
