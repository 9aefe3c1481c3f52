"""Manufactured solutions under each centred kernel, in every kind of soil."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import cycle, product

import numpy as np

from .... import manufactured, solver
from ....model import Case
from ....model.physics.kernels import CENTRED_SHAPES
from ....model.physics.soils import SOILS
from ...claim import (
    Claim,
    Figure,
    Finding,
    Part,
    Plot,
    Row,
    Verdict,
    column,
    error_figure,
    order_figure,
    verdict,
)
from ...orders import observed_order, within
from .columns import closed_column

Level = tuple[str, int, str]  # shape, power, soil

# Each holds Berino's column to heads of some tens of centimetres. Haverkamp's is Celia's sand.
_SOILS: dict[str, Mapping[str, object]] = {
    "van Genuchten": {},
    "air entry": {"soil.air_entry": -10},
    "Gardner": {"soil": {"model": "gardner", "theta_r": 0.06, "theta_s": 0.4, "alpha": 0.04, "k_s": 0.002}},
    "Haverkamp": {
        "soil": {"model": "haverkamp", "theta_r": 0.075, "theta_s": 0.287, "alpha": 1.611e6, "beta": 3.96}
        | {"k_s": 0.00944, "a": 1.175e6, "gamma": 4.74}
    },
}
_FIRST_SOILS = (*_SOILS, "van Genuchten", "air entry")
# Any other model is taken at its example, with a k_s near Berino's.
_OTHER_SOILS = [name for name in SOILS if name not in ("van-genuchten", "gardner", "haverkamp")]
_SOILS |= {name: {"soil": {"model": name, **SOILS[name].example, "k_s": 0.002}} for name in _OTHER_SOILS}
_KERNELS = tuple(product(CENTRED_SHAPES, (0, 1, 2)))
# Each kernel in one soil, and each soil under at least one kernel.
_LEVELS = [(*kernel, soil) for kernel, soil in zip(_KERNELS, cycle(_FIRST_SOILS), strict=False)]
_LEVELS += [("uniform", 1, soil) for soil in _OTHER_SOILS]
_CELLS = (160, 320, 640, 1280)
_DEGREES = (8, 12, 16, 32)
_TOLERANCES = (1e-3, 1e-6, 1e-10)
_FLOOR = 1e-10  # in θ: L moves it by under 1, so this is ten times what the source's table may be off
_ORDER_SLACK = 0.2  # the ends add a term in dz²·log(horizon/dz), whose slope is within this of 2 here
_STEEP = 6  # three times the cells' order


@cache
def _problem(level: Level) -> tuple[Case, manufactured.Manufactured, manufactured.Source]:
    """A steady θ costs the oracle one sweep, and any stepper's error is a share of the error in space."""
    shape, power, soil = level
    kernel = {"shape": shape, "horizon": 3, "power": power}
    steps = {"time.method": "backward-euler", "time.step": 15}
    case = closed_column("berino", {**_SOILS[soil], "kernel": kernel, "initial": {"theta": 0.2}, **steps})
    exact = manufactured.steady(case)
    # With power 2 only cells run, and their errors stay above 1e-9. L moves θ by under 0.05.
    return case, exact, manufactured.tabulate(case, exact, 1e-8 if power == 2 else _FLOOR / 10)


def measure(level: Level) -> list[Row]:
    (case, exact, source), (shape, power, soil) = _problem(level), level
    runs = [("cells", "count", _CELLS)]
    if power < 2:
        runs += [("chebyshev", "degree", _DEGREES), ("elements", "tolerance", _TOLERANCES)]
    rows: list[Row] = []
    for method, key, values in runs:
        for value in values:
            settings = {"space": {"method": method, key: value}}
            run = solver.solve(case.with_settings(settings), initial=exact.initial, source=source)
            errors = np.abs(run.theta[-1] - exact.initial(run.depths))
            row = {"problem": f"{shape} {power}, {soil}", "method": method, "unknowns": run.unknowns}
            error = errors.mean() if method == "cells" else errors.max()
            rows.append({**row, "error": float(error), "largest error": float(errors.max())})
    return rows


def _steepest(unknowns: Sequence[int], errors: Sequence[float]) -> float:
    sizes, falls = np.diff(np.log(unknowns)), -np.diff(np.log(np.maximum(errors, _FLOOR / 100)))
    return float((falls[sizes > 0] / sizes[sizes > 0]).max(initial=0))


def judge(rows: Sequence[Row]) -> Finding:
    conditions, orders, finest, failed = [], [], [], []
    figures: dict[str, Figure] = {}
    for problem, method in dict.fromkeys((row["problem"], row["method"]) for row in rows):
        unknowns, errors = (
            column(rows, key, problem=problem, method=method) for key in ("unknowns", "error")
        )
        if method == "cells":
            order = observed_order(unknowns, errors, _FLOOR)
            holds = within(order, 2, _ORDER_SLACK)
            # A floor bends the line, so that no order is observed. It refutes all the same.
            if errors[-1] > _FLOOR and np.log2(errors[-2] / errors[-1]) < 2 - _ORDER_SLACK:
                holds = False
            if order is not None:
                orders.append(order)
                figures[f"{problem}: order of cells"] = order_figure(order)
        else:
            holds = errors[-1] <= _FLOOR and _steepest(unknowns, errors) >= _STEEP
            finest.append(errors[-1])
        figures[f"{problem}: finest error of {method}"] = error_figure(errors[-1], _FLOOR)
        conditions.append(holds)
        if not holds:
            failed.append(f"{problem}: {method} end at an error of {errors[-1]:.1e}")
    shown = [f"cells order {min(orders):.2f} to {max(orders):.2f}"] if orders else []
    shown += [f"spectral to {max(finest):.0e}"] if finest else []
    return Finding(
        verdict(*conditions), failed[0] if failed else "; ".join(shown), figures, tuple(failed[1:])
    )


MANUFACTURED_KERNELS = Claim(
    id="manufactured-kernels",
    part=Part.SOLVER,
    statement="With the centred kernels, cells converge at order 2 and the spectral methods faster.",
    criterion=f"For each shape and power the mean error of cells has order 2 ± {_ORDER_SLACK}. For powers 0 "
    f"and 1, the largest error of chebyshev and of elements falls below {_FLOOR:g}, and its slope reaches "
    f"{_STEEP}.",
    recorded=Verdict.SUPPORTED,
    levels=_LEVELS,
    full_levels=[(*kernel, soil) for kernel in _KERNELS for soil in _SOILS],
    measure=measure,
    judge=judge,
    plots=(Plot("unknowns", ("error",), by=("problem", "method"), slopes=(-2,)),),
)
