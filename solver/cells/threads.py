"""The loops over many bonds, in two threads. Each sums into an array of its own, so every run agrees."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..numerics.arrays import Vector
from ..numerics.jit import compiled
from .system import Iterate, Network, add_exchange, add_slopes

WORTH_THREADS = 400_000  # bonds. Waking a thread costs as much as some 100,000
_BLOCK = 256  # cells whose rows of the band stay in the cache while all their bonds are visited


@compiled
def _exchange(network: Network, iterate: Iterate, start: int, stop: int, gain: Vector) -> None:
    for first in range(start, stop, 8 * _BLOCK):
        add_exchange(network, iterate, np.int64(first), min(first + 8 * _BLOCK, stop), gain)


@compiled
def _slopes(network: Network, iterate: Iterate, start: int, stop: int, diagonal: Vector) -> None:
    for first in range(start, stop, _BLOCK):
        add_slopes(network, iterate, np.int64(first), min(first + _BLOCK, stop), diagonal)


def loops_in_threads(network: Network, iterate: Iterate) -> dict[str, Callable[[], None]]:
    """Each under its field of LINEAR_SYSTEM. There are none for few bonds."""
    if network.bonds.size < WORTH_THREADS:
        return {}
    helper, size = ThreadPoolExecutor(1), iterate.head.size

    def in_halves(loop: Callable[..., None], total: Vector) -> None:
        second = np.zeros(size)
        other = helper.submit(loop, network, iterate, size // 2, size, second)
        loop(network, iterate, 0, size // 2, total)
        other.result()
        total += second

    return {
        "exchanger": lambda: in_halves(_exchange, iterate.rates[:size]),
        "assembler": lambda: in_halves(_slopes, iterate.spare),
    }
