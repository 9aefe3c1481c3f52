"""Newton's systems for a wide horizon, by FFT and by the band's LU."""

from collections.abc import Iterator
from functools import partial
from math import inf
from pathlib import Path
from unittest.mock import patch

from peririchards.model import Case, load_case
from peririchards.solver import Solution, solve
from peririchards.solver.cells import krylov

from .harness import Figure, at_least, duration, largest_difference, race

_WIDE = {"space.count": 2000, "kernel.horizon": 10, "time.end": 2, "time.tolerance": 1e-4, "output": {}}


def _by_lu(case: Case) -> Solution:
    with patch.object(krylov, "fft_is_faster", return_value=False):
        return solve(case)


def measure(_: Path) -> Iterator[Figure]:
    case = load_case("celia-haverkamp", _WIDE)
    chosen, band = race(partial(solve, case), partial(_by_lu, case), rounds=2)
    yield Figure(
        label="Speed of the FFT over the band's LU, with 500 of 2,000 cells in the horizon",
        target=at_least(1, "×"),
        value=band.seconds / chosen.seconds,
        detail=f"{duration(chosen.seconds)} against {duration(band.seconds)}, in {chosen.answer.steps} steps",
        # Two paths never agree in every bit. If these do, the FFT was not chosen.
        error=largest_difference(chosen.answer.theta, band.answer.theta) or inf,
        tolerance=1e-6,  # what Newton's method may leave: a hundredth of the steps' tolerance
    )
