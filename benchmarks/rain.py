"""Ten years of daily rain, and how the time grows with the cells and with the record."""

from collections.abc import Iterator
from functools import partial
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from peririchards.model import load_case
from peririchards.solver import Solution, solve

from .harness import Figure, at_least, at_most, duration, largest_difference, race
from .weather import daily_rain, write_case

_FINER = {"space.count": 1500, "kernel.horizon": 0.2}
_COARSE = {"space.count": 15, "kernel.horizon": 0, "time.tolerance": 1e-3}
_TENFOLD = at_most(12, "×")  # linear, and a fifth for sharper fronts, other weather and the clock's noise
_CLOSES = 1e-10  # Newton's method leaves 1e-14 in θ, which over 150 cm is 2e-14 of a year's rain


def water_error(solution: Solution, rain: np.ndarray) -> float:
    """The worst day's imbalance, or its error in the rain so far, as a share of all the rain."""
    history, fallen = solution.history, np.append(0, rain.cumsum())
    if not solution.water.runoff > 0:  # then no storm ponded, and the hard part went unmeasured
        return inf
    unaccounted = largest_difference(history.top + history.runoff, fallen)
    return float(np.append(np.abs(history.imbalance), unaccounted).max() / fallen[-1])


def _run(path: Path, settings: dict[str, float]) -> Solution:
    return solve(load_case(path, settings))


def measure(_: Path) -> Iterator[Figure]:
    short, long = daily_rain(1), daily_rain(10)
    with TemporaryDirectory() as folder:
        one, ten = (partial(_run, write_case(Path(folder), rain)) for rain in (short, long))
        year, finer, decade, coarse = race(
            partial(one, {}), partial(one, _FINER), partial(ten, {}), partial(ten, _COARSE), rounds=4
        )
    water = decade.answer.water
    yield Figure(
        label="Ten years of daily rain on 150 cells",
        target=at_most(10, " s"),
        value=decade.seconds,
        detail=f"{decade.answer.steps:,} steps; {water.runoff:.0f} of {long.sum():.0f} cm run off",
        error=water_error(decade.answer, long),
        tolerance=_CLOSES,
    )
    yield Figure(
        label="Speed of those ten years on 15 cells, at tolerance 1e-3, over 150",
        target=at_least(10, "×"),  # so that no cost for each day outweighs the cells
        value=decade.seconds / coarse.seconds,
        detail=f"{duration(coarse.seconds)} for {coarse.answer.steps:,} steps",
        error=water_error(coarse.answer, long),
        tolerance=_CLOSES,
    )
    for growth, run, rain in (
        ("150 to 1,500 cells", finer, short),
        ("one year of rain to ten", decade, long),
    ):
        yield Figure(
            label=f"Growth of time from {growth}",
            target=_TENFOLD,
            value=run.seconds / year.seconds,
            detail=f"{duration(year.seconds)} to {duration(run.seconds)}; "
            f"{year.answer.steps:,} to {run.answer.steps:,} steps",
            error=float(np.max([water_error(year.answer, short), water_error(run.answer, rain)])),
            tolerance=_CLOSES,
        )
