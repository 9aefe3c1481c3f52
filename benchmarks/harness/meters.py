"""Time and memory. Each meter hands back the answer too, for checking."""

import re
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from math import inf
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Timed(NamedTuple):
    seconds: float
    answer: Any


def race(*jobs: Callable[[], object], rounds: int) -> list[Timed]:
    """Each job's best wall time. They take turns, so that all meet the same load."""
    best = [Timed(inf, None) for _ in jobs]
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = perf_counter()
            answer = job()
            if (seconds := perf_counter() - start) < best[index].seconds:
                best[index] = Timed(seconds, answer)
    return best


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def peak_memory(job: Callable[[], Answer]) -> tuple[float, Answer]:
    """The peak resident MB of a new interpreter that does the job, imports included, and its answer."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, job).result()


def _with_peak(job: Callable[[], Answer]) -> tuple[float, Answer]:
    answer = job()
    if sys.platform == "linux":  # where ru_maxrss starts from the parent's peak
        (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
        return int(kibibytes) * 1024 / 1e6, answer
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6, answer  # macOS counts bytes
