"""The default executor."""

import signal
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import loky

_DEFAULT_MOST = 8  # each worker holds its own NumPy, SciPy and Numba, and the suite has few long tasks
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def process_pool(jobs: int | None) -> Iterator[Executor]:
    """Fresh processes that, unlike the standard library's, do not import the caller's script again."""
    pool = loky.ProcessPoolExecutor(
        jobs or min(loky.cpu_count(), _DEFAULT_MOST),
        env=_ONE_THREAD,
        initializer=signal.signal,  # Ctrl-C is for the parent, which ends the workers
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
