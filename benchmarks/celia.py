"""Celia's Haverkamp problem against SimPEG, and against the same cells on LSODA."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from itertools import takewhile
from math import nan
from pathlib import Path
from typing import NamedTuple

import numpy as np
from peririchards.model import Case, load_case
from peririchards.solver import solve
from peririchards.verify.claims.published.celia import REFERENCES

from .celia_baselines import DEPTH, DRY, FORMS, by_lsoda, by_simpeg, water_content
from .harness import Figure, at_least, duration, largest_difference, race

_REFERENCE = REFERENCES["celia-haverkamp"]
_TOLERANCES = [float(f"{first}e-{digits}") for digits in range(6, 0, -1) for first in (1, 2, 5)][:-2]


class Errors(NamedTuple):
    gain: float  # relative
    theta: float

    def share_of(self, allowed: "Errors") -> float:
        return float(np.divide(self, allowed).max())

    def __str__(self) -> str:
        return f"{100 * self.gain:.2g}%, {self.theta:.1e}"


# Each accuracy with a round count of cells that just reaches it. The reference is good to 2e-5 in both.
_COARSE, _FINE = (Errors(1e-3, 1e-3), 200), (Errors(1e-4, 1e-4), 800)
# SimPEG's harmonic means and first-order steps cost it half of this. More, and it was set another problem.
_SIMPEG_WORST = Errors(2e-2, 5e-3)


def errors(theta: np.ndarray) -> Errors:
    centres = (np.arange(theta.size) + 0.5) * DEPTH / theta.size
    gain = DEPTH * float(np.mean(theta - water_content(DRY)))
    profile = np.interp(list(_REFERENCE.theta), centres, theta)
    return Errors(
        abs(gain / _REFERENCE.gain - 1), largest_difference(profile, list(_REFERENCE.theta.values()))
    )


def loosest(run: Callable[[float], np.ndarray], allowed: Errors) -> float:
    """The last tolerance, from the tightest up, before one misses. So no lucky cancellation counts."""
    with warnings.catch_warnings(action="ignore"):  # too loose a run may leave the soil's range
        good = takewhile(lambda tolerance: errors(run(tolerance)).share_of(allowed) <= 1, _TOLERANCES)
        return max(good, default=_TOLERANCES[0])


def _case(count: int, tolerance: float) -> Case:
    return load_case("celia-haverkamp", {"space.count": count, "time.tolerance": tolerance, "output": {}})


def _by_cells(case: Case) -> np.ndarray:
    return solve(case).history.theta[-1]


def _tuned(allowed: Errors, count: int) -> tuple[Callable[[], np.ndarray], float]:
    tolerance = loosest(lambda tolerance: _by_cells(_case(count, tolerance)), allowed)
    return partial(_by_cells, _case(count, tolerance)), tolerance


def against_simpeg() -> Figure:
    figure = partial(Figure, label="Speed of `celia-haverkamp` over SimPEG", target=at_least(50, "×"))
    if not find_spec("simpeg"):
        return figure(value=None, detail="SimPEG is not installed", error=nan, tolerance=nan)
    with warnings.catch_warnings(action="ignore"):  # SimPEG's, of its own sparse formats and solvers
        ours, simpeg = race(_tuned(*_COARSE)[0], partial(by_simpeg, 160, 360), rounds=3)
    own, other = errors(ours.answer), errors(simpeg.answer)
    return figure(
        value=simpeg.seconds / ours.seconds,
        detail=f"{duration(ours.seconds)} ({own}) against {duration(simpeg.seconds)} ({other}) "
        f"for SimPEG {version('simpeg')}",
        error=float(np.max([own.share_of(_COARSE[0]), own.share_of(other), other.share_of(_SIMPEG_WORST)])),
        tolerance=1,
    )


def against_lsoda(allowed: Errors, count: int) -> Figure:
    job, tolerance = _tuned(allowed, count)
    tolerances = {form: loosest(partial(by_lsoda, count, form), allowed) for form in FORMS}
    ours, *forms = race(job, *[partial(by_lsoda, count, *each) for each in tolerances.items()], rounds=20)
    form, lsoda = min(zip(FORMS, forms, strict=True), key=lambda each: each[1].seconds)
    own, other = errors(ours.answer), errors(lsoda.answer)
    return Figure(
        label=f"Speed of `celia-haverkamp` over NumPy on LSODA, to {100 * allowed.gain:g}% on {count} cells",
        target=at_least(4 if allowed == _COARSE[0] else 3, "×"),
        value=lsoda.seconds / ours.seconds,
        detail=f"{duration(ours.seconds)} ({own}) at tolerance {tolerance:g} against "
        f"{duration(lsoda.seconds)} ({other}) at {tolerances[form]:g}, in {form}",
        error=float(np.max([own.share_of(allowed), other.share_of(allowed)])),
        tolerance=1,
    )


def measure(_: Path) -> Iterator[Figure]:
    yield against_simpeg()
    yield against_lsoda(*_COARSE)
    yield against_lsoda(*_FINE)
