"""Many solves at once, as in a calibration."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from peririchards.model import Case, load_case
from peririchards.solver import solve

from .harness import Figure, at_least, duration, largest_difference, race


def _runoffs(cases: list[Case], threads: int) -> list[float]:
    with ThreadPoolExecutor(threads) as pool:
        return [solution.water.runoff for solution in pool.map(solve, cases)]


def measure(_: Path) -> Iterator[Figure]:
    cases = [load_case("storm", {"top.max_head": number / 40}) for number in range(40)]
    one, two = race(partial(_runoffs, cases, 1), partial(_runoffs, cases, 2), rounds=5)
    yield Figure(
        label="Speed of forty solves of `storm` on two threads over one",
        target=at_least(1.6, "×"),
        value=one.seconds / two.seconds,
        detail=f"{duration(two.seconds)} against {duration(one.seconds)}",
        error=largest_difference(two.answer, one.answer),
        tolerance=0,
    )
