"""Ten digits on elements, against the time that plain NumPy takes for the paper's four."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references.plain import plain_run

from .cases import EXAMPLES, closed_example, converged_error, on_elements
from .harness import Figure, at_most, duration, race

_ERROR = 1e-10


def measure(_: Path) -> Iterator[Figure]:
    for name in EXAMPLES:
        case = closed_example(name, on_elements(_ERROR))
        ours, plain = race(partial(solve, case), partial(plain_run, load_case(name)), rounds=20)
        yield Figure(
            label=f"Time to 1e-10 on elements over plain NumPy at the paper's settings, `{name}`",
            target=at_most(1, "×"),
            value=ours.seconds / plain.seconds,
            detail=f"{duration(ours.seconds)} against {duration(plain.seconds)}",
            error=converged_error(name, ours.answer),
            tolerance=_ERROR,
        )
