"""Runs whose θ, head and water are all known: their errors, and whether those vanish as they should."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from .... import solver
from ....model import Case
from ...claim import Figure, Finding, Row, Verdict, column, error_figure, verdict
from ...references.from_oracle import Array

FLOWS = ("top", "bottom", "source", "runoff")
_ERRORS = ("error in θ", "relative error in h", "error in water / depth")
PLOTTED = _ERRORS[::2]
ORDER_SLACK = 0.3  # the next term of an error moves its slope on these coarse grids by up to 0.2
_GAUSS = leggauss(24)


class Exact(NamedTuple):
    theta: Callable[[Array, Array], Array]  # of depth and time
    head: Callable[[Array, Array], Array]
    water: Callable[[float], Mapping[str, float]]  # the storage at a time, and the FLOWS until then


def gauss_rule(*edges: float) -> tuple[Array, Array]:
    """Points and weights for a function that is analytic between the edges."""
    starts, halves = np.array(edges[:-1])[:, None], np.diff(edges)[:, None] / 2
    return (starts + halves * (1 + _GAUSS[0])).ravel(), (halves * _GAUSS[1]).ravel()


def remembered(function: Callable[[float, float], ArrayLike]) -> Callable[[Array, Array], Array]:
    """Every method in time asks for the same points, and the oracle's curves are slow."""
    return np.vectorize(cache(function), otypes=[float])


def _own_sides(nodes: Array) -> Array:
    """A node on an interface stands twice. The first belongs to the soil above."""
    return np.where(np.diff(nodes, append=np.inf) == 0, np.nextafter(nodes, 0), nodes)


def errors(case: Case, run: solver.Solution, exact: Exact) -> dict[str, float]:
    """Profiles are judged by their mean error, and water by the worst of all that the run reports."""
    z, times, history = _own_sides(run.depths), np.array(case.output_times, dtype=float), run.history
    expected = [exact.water(time) for time in times]
    misses = [
        np.interp(times, history.times, getattr(history, name)) - [water[name] for water in expected]
        for name in ("storage", *FLOWS)
    ]
    totals = {"initial": exact.water(0.0)["storage"], "final": expected[-1]["storage"]}
    totals |= {name: expected[-1][name] for name in FLOWS}
    misses += [np.array([getattr(run.water, name) - value for name, value in totals.items()])]
    nodal = exact.theta(_own_sides(history.depths), history.times[:, None])
    head = exact.head(z, times[:, None])
    in_theta = max(
        np.abs(run.theta - exact.theta(z, times[:, None])).mean(), np.abs(history.theta - nodal).mean()
    )
    in_head = np.abs(run.head - head).mean() / np.abs(head).mean()
    in_water = np.abs(np.concatenate(misses)).max() / float(case.column.depth)
    return dict(zip(_ERRORS, (in_theta, in_head, in_water), strict=True))


def _excess(series: Sequence[Row], heading: str) -> float:
    """The finest error over what is allowed: the floor, plus the coarser error reduced at the order."""
    allowed = series[-1]["floor"]
    if order := series[-1].get("order"):
        coarse, fine = series[-2:]
        allowed += coarse[heading] * (coarse["unknowns"] / fine["unknowns"]) ** (order - ORDER_SLACK)
    return series[-1][heading] / allowed


def judge(rows: Sequence[Row]) -> Finding:
    """A series with an "order" must converge at it. Any other must be under its "floor"."""
    every: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        every.setdefault((row["problem"], row["method"]), []).append(row)
    if any(series[-1].get("order") and len(series) < 2 for series in every.values()):
        return Finding(Verdict.INCONCLUSIVE, "an order needs two grids")
    failures = [
        f"{problem}, {method}: the {heading} is {series[-1][heading]:.1e}, {excess:.3g} times its limit."
        for (problem, method), series in every.items()
        for heading in _ERRORS
        if (excess := _excess(series, heading)) > 1
    ]
    figures: dict[str, Figure] = {}
    for problem in dict.fromkeys(column(rows, "problem")):
        finest = [series[-1] for (name, _), series in every.items() if name == problem]
        for heading in _ERRORS:
            figures[f"{problem}: {heading}"] = error_figure(
                max(column(finest, heading)), max(column(finest, "floor"))
            )
    worst = max(series[-1][_ERRORS[0]] for series in every.values())
    evidence = f"{len(failures)} errors too large" if failures else f"θ within {worst:.0e}"
    return Finding(
        verdict(not failures), f"{len(every)} problems by methods; {evidence}", figures, tuple(failures)
    )
