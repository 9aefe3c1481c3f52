"""Evaporation, ponds, drainage and roots together, against a separate program with no analytic Jacobian."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import Any

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Figure, Finding, Part, Row, column, verdict
from ...references.season import Season, march
from ...references.soils import Array, Gardner

_SOIL = {"theta_r": 0.05, "theta_s": 0.4, "alpha": 0.03, "k_s": 3}
_END, _STEPS, _OUTPUTS = 4, 40, 4
_RAIN, _DEMAND, _DRIEST = (0, 9, 0, 7), (1.5, 0.2, 2, 0.1), (-110, -150, -120, -130)  # on each day
# Backward Euler's equations are the same, and both programs solve them to 1e-11. The other bound is the
# reference's: it extrapolates steps of 1/60 and 1/120 day, and each switch leaves an error of their squares.
_BOUNDS = {"backward-euler": 1e-8, "adaptive": 2e-3}
_STRESS = {
    "feddes": {"heads": [-15, -40, -60, -90, -200], "rates": [0.6, 0.1], "compensation": 0.7},
    "s-shaped": {"h50": -70, "p": 3, "h4": -90},
}


def _feddes(head: Array, demand: float) -> Array:
    return np.interp(head, [-200, np.interp(demand, [0.1, 0.6], [-90, -60]), -40, -15], [0, 1, 1, 0])


def _s_shaped(head: Array, _: float) -> Array:
    return np.interp(head, [-90, -89.1], [0, 1]) / (1 + (head / -70) ** 3)


def _season(stress: str, horizon: float) -> Season:
    return Season(
        soil=Gardner(**_SOIL),
        depth=24,
        cells=8,
        horizon=horizon,
        head=-80,
        rain=lambda t: _RAIN[int(t)],
        evaporation=lambda t: _DEMAND[int(t)],
        transpiration=lambda t: 0.2 + 0.08 * t,
        min_head=lambda t: _DRIEST[int(t)],
        max_head=-10,
        storage=0.8,
        outflow=lambda head: 0.9 * np.exp(-0.02 * abs(head - 12)),
        roots_above=lambda z: 1 - np.maximum(1 - z / 17, 0) ** 2,
        stress=_feddes if stress == "feddes" else _s_shaped,
        compensation=_STRESS[stress].get("compensation", 1),
    )


def _case(stress: str, horizon: float, stepper: str) -> Case:
    """Each table is given in another of the ways that a user may describe one."""
    days = [datetime(2021, 6, 1) + timedelta(day) for day in range(-2, 6)]
    station = {
        "day": days,
        "gauge": [50, 70, 0, *(100 * np.cumsum(_RAIN)), 5],
        "ET": [9, 9, 9, *_DEMAND, 9],
    }
    table: dict[str, Any] = {"path": station, "time": "day"}
    steps = {"step": _END / _STEPS} if stepper == "backward-euler" else {"tolerance": 1e-8}
    return Case(
        units={"time": "d"},
        column={"depth": 24},
        soil={"model": "gardner", **_SOIL},
        kernel={"horizon": horizon, "power": 0},
        initial={"head": -80},
        top={
            "flux": table | {"column": "gauge", "unit": "0.1 mm", "cumulative": True},
            "evaporation": table | {"column": "ET", "unit": "cm/d", "stamp": "end"},
            "min_head": (range(4), _DRIEST),
            "max_head": -10,
            "storage": 0.8,
        },
        bottom={"drainage": "exponential", "rate": 0.9, "decay": 0.02, "level": 12},
        roots={
            "transpiration": "0.2 + 0.08*t",
            "density": "max(0, 17 - z)",
            "stress": stress,
            **_STRESS[stress],
        },
        space={"method": "cells", "count": 8, "mean": "arithmetic"},
        time={"start": "2021-06-01", "end": _END, "method": stepper, **steps},
        output={"every": _END / _OUTPUTS},
    )


@cache
def _reference(stress: str, horizon: float, stepper: str) -> dict[str, Array]:
    def at_outputs(steps: int) -> dict[str, Array]:
        found = march(_season(stress, horizon), _END, steps)
        return {name: values[:: steps // _OUTPUTS] for name, values in found.items()}

    if stepper == "backward-euler":
        return at_outputs(_STEPS)
    coarse, fine = at_outputs(6 * _STEPS), at_outputs(12 * _STEPS)
    return {name: 2 * fine[name] - coarse[name] for name in fine}


def measure(level: tuple[str, float, str]) -> list[Row]:
    run = solver.solve(_case(*level))
    rows = []
    for name, exact in _reference(*level).items():
        found = np.append(getattr(run.history, name), getattr(run.water, name, run.theta[-1]))
        error = np.abs(found - np.append(exact, exact[-1])).max() / np.abs(exact).max()
        named = dict(zip(("stress", "horizon", "steps"), level, strict=True))
        rows.append(
            named | {"quantity": name, "size": np.abs(exact).max(), "error/bound": error / _BOUNDS[level[2]]}
        )
    return [
        *rows,
        rows[-1]
        | {"quantity": "imbalance", "size": run.water.top, "error/bound": abs(run.water.imbalance) / 1e-10},
    ]


def judge(rows: Sequence[Row]) -> Finding:
    worst = max(column(rows, "error/bound"))
    all_tried = min(column(rows, "size")) > 0.1
    return Finding(
        verdict(worst <= 1, all_tried or None),
        f"Over {_END} days of rain and evaporation, θ and the water totals differ from a separate program's "
        f"by at most {worst:.1%} of what is allowed.",
        {"error/bound": Figure(worst, "lower", absolute=0.25)},
        () if all_tried else ("A total stays under 0.1 cm, so its process was hardly tried. Strengthen it.",),
    )


SEASON = Claim(
    id="season",
    part=Part.SOLVER,
    statement="Limited evaporation, a pond, exponential drainage and stressed roots follow their equations.",
    criterion="With and without a horizon, from tables, θ and each total are those of a separate program: to "
    f"{_BOUNDS['backward-euler']:g} of their size with the same steps, and to {_BOUNDS['adaptive']:g} with "
    f"adaptive ones.",
    revision=2,
    levels=[(stress, horizon, "backward-euler") for stress in _STRESS for horizon in (0, 7.5)]
    + [("feddes", 7.5, "adaptive")],
    measure=measure,
    judge=judge,
)
