"""`make references`: compute every stored reference again, without the solver, and compare."""

import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ..model import load_case
from .claims.published import celia
from .claims.time import step_limit
from .references import converged, piecewise_solver
from .references.limits import euler_limit, gain_and_profile

_FINEST = {"celia-haverkamp": 3200, "celia-new-mexico": 8000}  # cells


class Comparison(NamedTuple):
    name: str
    stored: float
    accuracy: float  # that is stated for the stored value
    computed: float
    uncertainty: float

    @property
    def confirmed(self) -> bool:
        """The uncertainty counts against it, so that a rough computation confirms nothing."""
        return abs(self.computed - self.stored) + self.uncertainty <= self.accuracy


def celia_values(name: str, cells: int) -> Iterator[Comparison]:
    stored = celia.REFERENCES[name]
    gain, *profile = zip(*gain_and_profile(load_case(name), list(stored.theta), cells), strict=True)
    yield Comparison(f"{name}: gain", stored.gain, stored.gain_accuracy, *gain)
    for (depth, theta), computed in zip(stored.theta.items(), profile, strict=True):
        yield Comparison(f"{name}: θ({depth:g})", theta, celia.THETA_ACCURACY, *computed)


def converged_values(name: str) -> Iterator[Comparison]:
    stored = converged.CONVERGED[name]
    profiles, uncertainty = piecewise_solver.solution(load_case(name, {"output.depths": list(stored)}))
    for (depth, theta), computed in zip(stored.items(), profiles[-1], strict=True):
        yield Comparison(f"{name}: θ({depth:g})", theta, converged.ACCURACY, computed, uncertainty)


def step_limit_values() -> Iterator[Comparison]:
    half_a_digit = 0.5
    computed = euler_limit(load_case("berino"))
    yield Comparison("berino: step limit", step_limit.BERINO_LIMIT, half_a_digit, *computed)


def report(comparisons: Iterable[Comparison]) -> int:
    """Print each as it arrives, and return the exit status."""
    print(f"{'':24}{'stored':>16}{'±':>7}{'computed':>19}{'±':>7}")
    verdicts = []
    for each in comparisons:
        verdicts.append(each.confirmed)
        print(
            f"{each.name:24}{each.stored:16.13g}{each.accuracy:7.0e}{each.computed:19.15f}"
            f"{each.uncertainty:7.0e}  {'ok' if each.confirmed else 'NOT CONFIRMED'}",
            flush=True,
        )
    print(f"{sum(verdicts)} of {len(verdicts)} stored values are confirmed.")
    return 0 if verdicts and all(verdicts) else 1


def main() -> int:
    return report(
        chain(
            *map(converged_values, converged.CONVERGED),
            step_limit_values(),
            *(celia_values(name, _FINEST[name]) for name in celia.REFERENCES),
        )
    )


if __name__ == "__main__":
    sys.exit(main())
