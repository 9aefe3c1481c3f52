"""How time and memory grow with the number of steps."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references.plain import plain_run

from .cases import round_off
from .harness import Figure, at_most, duration, largest_difference, peak_memory, race

_FEW, _MANY = 1_000, 100_000


def measure(_: Path) -> Iterator[Figure]:
    few, many = (load_case("berino", {"time.step": Fraction(60, steps)}) for steps in (_FEW, _MANY))
    expected = plain_run(many)[1]
    short, long = race(partial(solve, few), partial(solve, many), rounds=7)
    yield Figure(
        label="Growth of time from 1,000 to 100,000 steps",
        target=at_most(110, "×"),  # linear, and a tenth for the clock's noise
        value=long.seconds / short.seconds,
        detail=f"{duration(short.seconds)} to {duration(long.seconds)}",
        error=largest_difference(long.answer.theta[-1], expected),
        tolerance=round_off(_MANY),
    )
    (small, _solution), (large, solution) = (peak_memory(partial(solve, case)) for case in (few, many))
    yield Figure(
        label="Growth of peak memory from 1,000 to 100,000 steps",
        target=at_most(4, " MB"),  # the allocator's noise; keeping every state would take 81 MB
        value=round(large - small, 1),
        detail=f"{small:.0f} MB to {large:.0f} MB",
        error=largest_difference(solution.theta[-1], expected),
        tolerance=round_off(_MANY),
    )
