"""Seeded series of errors whose true order is known, in the shapes that real studies have."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.floating]

ORDERS = (1.0, 1.5, 2.0, 3.0, 4.0)


@dataclass(frozen=True)
class Series:
    """`true` is a claim that holds. `false` is too high by 0.5 or more."""

    sizes: Array
    errors: Array
    true: float | str | None  # None if the error does not tend to 0
    false: float | str | None  # None if it falls faster than any power


def seeded_sizes(random: Generator, coarsest: int = 4) -> Array:
    """3 to 8 whole numbers, in a ratio from 1.3 to 4."""
    ratio = np.exp(random.uniform(np.log(1.3), np.log(4))) if random.random() < 2 / 3 else 2.0
    return np.round(random.integers(coarsest, 4 * coarsest + 1) * ratio ** np.arange(random.integers(3, 9)))


def _too_high(random: Generator, order: float) -> float | str:
    return (order + 0.5, order + 0.5, order + 1, "spectral")[random.integers(4)]


def _power_law(random: Generator, factor: Callable[[Array], Array | float]) -> Series:
    """The factor is a function of the spacing over the coarsest. Levels in round-off are left to `_floor`."""
    sizes = seeded_sizes(random)
    order = float(random.choice(ORDERS))
    h = sizes[0] / sizes
    errors = 10 ** random.uniform(-3, 0) * h**order * np.abs(factor(h))
    return Series(sizes, errors, order, _too_high(random, order))


def _clean(random: Generator) -> Series:
    """As printed, with three digits."""
    series = _power_law(random, lambda h: 1.0)
    return Series(
        series.sizes, np.array([float(f"{e:.2e}") for e in series.errors]), series.true, series.false
    )


def _second_term(random: Generator) -> Series:
    weight = random.uniform(-0.8, 2)
    power = random.choice([1, 2])
    return _power_law(random, lambda h: 1 + weight * h**power)


def _resolved_late(random: Generator) -> Series:
    """The error is level until the grid resolves the solution, by the second level at the latest."""
    sizes = seeded_sizes(random)
    order = float(random.choice(ORDERS))
    resolved = random.uniform(0.3 * sizes[0], sizes[1])
    return Series(sizes, 0.3 / (1 + (sizes / resolved) ** 2) ** (order / 2), order, _too_high(random, order))


def _wobble(random: Generator) -> Series:
    size = random.uniform(0.02, 0.3)
    return _power_law(random, lambda h: np.exp(size * random.uniform(-1, 1, h.size)))


def _floor(random: Generator) -> Series:
    """Round-off takes over after three levels or more, and may grow with the size."""
    sizes = seeded_sizes(random)
    order = float(random.choice(ORDERS[2:]))
    meets = sizes[random.integers(2, sizes.size)] * random.uniform(1, 3)
    noise = random.normal(size=sizes.size) * (sizes / sizes[-1]) ** random.choice([0, 0.5, 1])
    errors = 10 ** random.uniform(-15, -11) * np.abs((meets / sizes) ** order + noise)
    return Series(sizes, errors, order, _too_high(random, order))


def _overtaken(random: Generator, stalls: bool) -> Series:
    """A term of lower order is the larger one by the last level but one: a study cannot see a later one."""
    sizes = seeded_sizes(random)
    order = float(random.choice(ORDERS[0 if stalls else 2 :]))
    lower = 0.0 if stalls else order - random.choice([0.5, 1.0, 1.0])
    h = np.exp(random.uniform(np.log(sizes[0]), np.log(sizes[-2]))) / sizes
    errors = h**order + h**lower
    return Series(sizes, errors / errors[0] * 10 ** random.uniform(-2, 0), lower or None, order)


def _exponential(random: Generator) -> Series:
    sizes = seeded_sizes(random)
    power = random.choice([0.5, 1, 1])
    rate = random.uniform(15, 36) / sizes[-1] ** power
    errors = np.exp(-rate * sizes**power) + 1e-16 * random.uniform(0, 5, sizes.size)
    return Series(sizes, errors, ("spectral", 2.0)[random.integers(2)], None)


SHAPES: dict[str, Callable[[Generator], Series]] = {
    "a power law": _clean,
    "a term of higher order": _second_term,
    "resolved late": _resolved_late,
    "a constant that wobbles": _wobble,
    "a floor of round-off": _floor,
    "a stall": lambda random: _overtaken(random, stalls=True),
    "a term of lower order": lambda random: _overtaken(random, stalls=False),
    "faster than any power": _exponential,
}
