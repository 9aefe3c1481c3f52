"""The discrete operator against the oracle's quadrature."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...references import from_oracle
from ...references.from_oracle import Array
from ..columns import COLUMNS, closed_column
from ..figures import range_of

_ROUND_OFF = 1e-13  # of max |L|: some hundred ε, for sums of up to some hundred terms of either sign
_RESOLVED = 48  # these states' K and H have Chebyshev coefficients that fall about 3 times per degree
_SHARES = np.array([0.01, 0.23, 0.425, 0.49, 0.5, 0.77, 0.99])  # of the column; some are on kinks of L
_MOST_NODES = 33  # compared with the oracle, spread evenly from one end to the other
_PLACES = ("error at nodes", "error between nodes")


@cache
def _between_nodes(name: str) -> tuple[Array, Array]:
    """Depths, and the oracle's L there, which serve every degree."""
    case = closed_column(name)
    depths = float(case.column.depth) * _SHARES
    return depths, from_oracle.flow(case, depths)


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = closed_column(name, {"space.degree": degree})
    assert case.initial.theta
    space = solver.discretise(case)
    between, exact_between = _between_nodes(name)
    some = np.unique(np.linspace(0, space.nodes.size - 1, _MOST_NODES).round().astype(int))
    found = space.rate(case.initial.theta(space.nodes))[some], solver.operator(case, between)
    exact = from_oracle.flow(case, space.nodes[some]), exact_between
    size = np.abs(np.concatenate(exact)).max()
    errors = {
        place: from_oracle.distance(a, b) / size for place, a, b in zip(_PLACES, found, exact, strict=True)
    }
    bound = _ROUND_OFF if degree >= _RESOLVED else None
    return [{"column": name, "degree": degree, **errors, "bound": bound}]


def judge(rows: Sequence[Row]) -> Finding:
    resolved = [row[place] for row in rows for place in _PLACES if row["degree"] >= _RESOLVED]
    if not resolved:
        return Finding(Verdict.INCONCLUSIVE, f"No degree of {_RESOLVED} or more was measured; add one.")
    falling = all(
        fine < max(coarse, _ROUND_OFF)
        for name in COLUMNS
        for place in _PLACES
        for coarse, fine in pairwise(column(rows, place, column=name))
    )
    figures = {"resolved error": error_figure(max(resolved), _ROUND_OFF)}
    if coarse := column(rows, _PLACES[0], degree=16):
        figures["error at degree 16"] = error_figure(max(coarse), _ROUND_OFF)
    return Finding(
        verdict(falling, max(resolved) <= _ROUND_OFF),
        f"At degree {range_of(column(rows, 'degree'))}, the difference from the oracle's L "
        f"{'falls' if falling else 'does not always fall'} with the degree, and from degree {_RESOLVED} on "
        f"it is at most {max(resolved):.0e} of max |L|.",
        figures,
    )


OPERATOR_CONSISTENCY = Claim(
    id="operator-consistency",
    part=Part.SOLVER,
    statement="The discrete operator converges to the oracle's, to round-off for smooth states.",
    criterion=f"The error falls with the degree, and is at most {_ROUND_OFF:g} of max |L| from degree "
    f"{_RESOLVED} on.",
    levels=[(name, degree) for name in COLUMNS for degree in (4, 8, 16, 24, 48, 100)],
    full_levels=[(name, degree) for name in COLUMNS for degree in (4, 8, 16, 24, 32, 48, 100, 255, 1024)],
    measure=measure,
    judge=judge,
    plots=tuple(
        Plot("degree", (place,), by=("column",), scale="semilogy", bound="bound") for place in _PLACES
    ),
)
