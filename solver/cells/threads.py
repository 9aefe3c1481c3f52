"""The loops over many bonds, in two threads. Each sums into an array of its own, so every run agrees."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..compiled.system import (
    Iterate,
    Network,
    exchange_in_blocks,
    slopes_in_blocks,
)
from ..numerics.arrays import Vector

WORTH_THREADS = 400_000  # bonds. Waking a thread costs as much as some 100,000


def loops_in_threads(network: Network, iterate: Iterate) -> dict[str, Callable[[], None]]:
    """Each under its field of LINEAR_SYSTEM. There are none for few bonds."""
    if network.bonds.size < WORTH_THREADS:
        return {}
    helper = ThreadPoolExecutor(1)
    size = iterate.head.size

    def in_halves(loop: Callable[..., None], total: Vector) -> None:
        second = np.zeros(size)
        other = helper.submit(loop, network, iterate, size // 2, size, second)
        loop(network, iterate, 0, size // 2, total)
        other.result()
        total += second

    return {
        "exchanger": lambda: in_halves(exchange_in_blocks, iterate.rates[:size]),
        "assembler": lambda: in_halves(slopes_in_blocks, iterate.spare),
    }
