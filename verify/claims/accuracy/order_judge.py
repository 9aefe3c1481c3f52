"""How often the judge of convergence is wrong, on series whose truth is known."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from ...claim import Claim, Figure, Finding, Part, Row, column, verdict
from ...judge import judge_order
from ...references.error_series import SHAPES, Array, seeded_sizes
from ...references.small_methods import METHODS, Method

_SERIES = 300  # of each shape
_STUDIES = 40  # of each method, and as many of its faulty version
_FLOOR = 1e-14  # the default of `converges`
_LONG = 5  # levels
# For each rate: what is counted, among what, and the limit.
_RATES = {
    "supports a false order": ("false supported", "false claims", 0.005),
    "refutes a true order": ("true refuted", "true claims", 0.01),
    "cannot tell": ("undecided", f"with {_LONG} levels or more", 0.15),
}

Trial = tuple[Array, Array, float | str, bool]  # sizes, errors, a claim, and whether it is true


def _synthetic(shape: str, random: Generator) -> Iterator[Trial]:
    for _ in range(_SERIES):
        series = SHAPES[shape](random)
        for claimed, true in ((series.true, True), (series.false, False)):
            if claimed is not None:
                yield series.sizes, series.errors, claimed, true


def _computed(method: Method, random: Generator) -> Iterator[Trial]:
    for _ in range(_STUDIES):
        while (sizes := seeded_sizes(random))[-1] > method.finest:
            pass
        k = random.uniform(1, 3)
        for wrong in (False, True):
            yield sizes, np.array([method.error(int(n), k, wrong) for n in sizes]), method.order, not wrong


def trials(name: str, seed: int) -> Iterator[Trial]:
    random = np.random.default_rng([seed, [*SHAPES, *METHODS].index(name)])
    return _synthetic(name, random) if name in SHAPES else _computed(METHODS[name], random)


def _measure(seed: int) -> list[Row]:
    rows: list[Row] = []
    for name in (*SHAPES, *METHODS):
        counts = Counter(
            {heading: 0 for counted, among, _ in _RATES.values() for heading in (among, counted)}
        )
        for sizes, errors, claimed, true in trials(name, seed):
            holds = judge_order(sizes, errors, claimed, floor=_FLOOR).holds  # pyright: ignore[reportArgumentType]
            counts["true claims" if true else "false claims"] += 1
            counts["true refuted" if true else "false supported"] += holds == (not true)
            if sizes.size >= _LONG:
                counts[f"with {_LONG} levels or more"] += 1
                counts["undecided"] += holds is None
        rows.append({"series": name, "seed": seed, **counts})
    return rows


def _judge(rows: Sequence[Row]) -> Finding:
    rates = {
        name: sum(column(rows, counted)) / sum(column(rows, among))
        for name, (counted, among, _) in _RATES.items()
    }
    claims = sum(column(rows, "true claims") + column(rows, "false claims"))
    found = ", ".join(f"{name} in {rate:.2%}" for name, rate in rates.items())
    return Finding(
        verdict(*(rates[name] < limit for name, (_, _, limit) in _RATES.items())),
        f"Of {claims:,} claims on seeded series and on small methods, the judge {found}.",
        # Another machine's round-off changes the verdict on a few series.
        {name: Figure(rate, "lower", absolute=_RATES[name][2] / 5) for name, rate in rates.items()},
    )


ORDER_JUDGE = Claim(
    id="order-judge",
    part=Part.SOLVER,
    statement="The judge of convergence is seldom wrong, and seldom undecided.",
    criterion=f"On {_SERIES} seeded series in each of {len(SHAPES)} shapes, and on {len(METHODS)} small "
    "methods, right and faulty, it supports under 0.5% of the orders that are too high by 0.5 or more, "
    "refutes under 1% of the true ones, and cannot tell in under 15% of the studies with "
    f"{_LONG} levels or more.",
    levels=[1224],
    full_levels=[1224, 1225, 1226, 1227],
    measure=_measure,
    judge=_judge,
)
