"""Ponded water on soil at the wilting point: the hardest start for Newton's method."""

from collections.abc import Sequence

from .... import solver
from ....model import Case
from ....model.physics.soils import VanGenuchten
from ....model.physics.textures import TEXTURES
from ...claim import Claim, Figure, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from ..figures import range_of

_DEPTH = 100
_BALANCE = 1e-10  # of the inflow. Newton's method may leave 1e-12 cm in the column, and 0.5 cm or more enters
_AIR_ENTRY, _NEEDED_BELOW = -2, 1.5  # in cm, and in n
_FINISHED, _ADVISED = "finished", "stopped, with the advice"


def _case(name: str, count: int, horizon: float) -> Case:
    return Case(
        units={"time": "d"},
        column={"depth": _DEPTH},
        soil={"name": name},
        kernel={"horizon": horizon},
        initial={"head": -15000},
        top={"head": 3},
        bottom={"drainage": "free"},
        space={"method": "cells", "count": count},
        time={"end": 1, "method": "adaptive"},
    )


def _attempt(case: Case) -> dict[str, object]:
    try:
        run = solver.solve(case)
    except solver.RunStopped as stop:
        return {"outcome": _ADVISED if f"air_entry = {_AIR_ENTRY}" in str(stop) else "stopped"}
    gain = (run.theta[-1] - run.theta[0]).mean() * _DEPTH
    inflow = run.water.top
    return {
        "outcome": _FINISHED if run.times[-1] == 1 else "stopped",
        "steps": run.steps,
        "inflow": inflow,
        "imbalance/inflow": abs((gain - inflow - run.water.bottom) / inflow),
    }


def measure(level: tuple[str, int, float]) -> list[Row]:
    name, count, horizon = level
    case = _case(*level)
    assert isinstance(case.soil, VanGenuchten)
    n, k_s = float(case.soil.n), float(case.soil.k_s)
    named = {"soil": name, "n": n, "k_s": k_s, "cells": count, "horizon": horizon}
    required = {"must finish": True, "allowed": _BALANCE}
    if n >= _NEEDED_BELOW:
        return [named | {"air entry": 0} | required | _attempt(case)]
    with_air_entry = case.with_settings({"soil.air_entry": _AIR_ENTRY})
    return [
        named | {"air entry": _AIR_ENTRY} | required | _attempt(with_air_entry),
        named | {"air entry": 0, "must finish": False, "outcome": _attempt(case)["outcome"]},
    ]


def judge(rows: Sequence[Row]) -> Finding:
    required = [row for row in rows if row["must finish"]]
    finished = [row for row in required if row["outcome"] == _FINISHED]
    unadvised = column(rows, "soil", outcome="stopped")
    if len(finished) < len(required) or unadvised:
        failed = dict.fromkeys([row["soil"] for row in required if row not in finished] + unadvised)
        return Finding(
            Verdict.REFUTED, f"A day of ponding on dry soil stops before its end in: {', '.join(failed)}."
        )
    worst = max(column(finished, "imbalance/inflow"))
    # Which runs finish without an air entry turns on round-off, so that is no figure.
    figures = {"imbalance/inflow": Figure(worst, "lower", absolute=_BALANCE)}
    for name in dict.fromkeys(column(finished, "soil")):
        figures[f"{name}: inflow"] = fixed_figure(column(finished, "inflow", soil=name)[0])
    # Under a pond the gradient is at least gravity's. A sealed surface would balance too.
    enough_enters = all(row["inflow"] >= row["k_s"] for row in finished)
    intake = "and each takes in at least what" if enough_enters else "but some take in less than"
    return Finding(
        verdict(worst <= _BALANCE, enough_enters),
        f"All {len(finished)} runs on {range_of(column(rows, 'cells'))} cells finish a day of ponding, with "
        f"a mass balance error of at most {worst:.0e} of the inflow, {intake} gravity alone would draw.",
        figures,
    )


PONDING = Claim(
    id="ponding",
    part=Part.SOLVER,
    statement="Cells solve a day of ponding, from the wilting point, in all twelve texture classes.",
    criterion=f"Under 3 cm of water, from h = −15,000 cm, with air_entry = {_AIR_ENTRY} where "
    f"n < {_NEEDED_BELOW}, every run finishes, takes in at least k_s × 1 day, and balances to {_BALANCE:g} "
    "of its inflow. Without the air entry, a run finishes or stops with that advice.",
    levels=[(name, 200, 0) for name in TEXTURES],
    full_levels=[(name, *grid) for name in TEXTURES for grid in ((200, 0), (1000, 0), (200, 2))],
    measure=measure,
    judge=judge,
    plots=(
        Plot("n", ("imbalance/inflow",), by=("cells", "horizon"), scale="semilogy", bound="allowed"),
        Plot("k_s", ("inflow",), by=("cells", "horizon"), bound="k_s"),
    ),
)
