"""The default method against the same method in plain NumPy."""

from collections.abc import Iterator
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references.plain import plain_run

from .cases import round_off
from .harness import Figure, at_least, duration, largest_difference, race


def measure(_: Path) -> Iterator[Figure]:
    ours, plain = race(lambda: solve(load_case("berino")), lambda: plain_run(load_case("berino")), rounds=40)
    yield Figure(
        label="Speed of a warm `berino` over plain NumPy",
        target=at_least(7, "×"),
        value=plain.seconds / ours.seconds,
        detail=f"{duration(ours.seconds)} against {duration(plain.seconds)}",
        error=largest_difference(ours.answer.theta[-1], plain.answer[1]),
        tolerance=round_off(1000),
    )
