"""Manufactured solutions under each centred kernel, in every kind of soil.

θ is steady, so the source is −L(θ), and the error in time is a share of the error in space.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import cycle, product

import numpy as np

from .... import manufactured, oracle, solver
from ....model import Case
from ....model.physics.kernels import CENTRED_SHAPES
from ....model.physics.soils import SOILS
from ...claim import Claim, Figure, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...judge import Slack, judge_order
from ...references import centred_flow
from ...references.from_oracle import Array
from ..columns import closed_column
from ..figures import objections, observed_orders, order_figures, range_of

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
_DEGREES = (4, 6, 8, 12, 16, 32)
_CHECKED_DEPTHS = (0.01171875, 13.0, 28.0)  # the first of 1,280 centres, inside, and near the bottom
_TOLERANCES = (1e-3, 1e-6, 1e-10)
_FLOOR = 1e-10  # in θ: ten times what the source may be off
_ROUND_OFF = _FLOOR / 100  # errors above this still fall with the degree
# Elements reach round-off in one refinement, which leaves no order to read. So their unknowns are bounded,
# at half the coarsest grid of cells. The claim elements-convergence judges their rate.
_MOST_UNKNOWNS = _CELLS[0] // 2
_SLACK = Slack(0.1, "a term in dz²·log(horizon/dz) from the ends")


def _case(shape: str, power: int, soil: str) -> Case:
    kernel = {"shape": shape, "horizon": 3, "power": power}
    steps = {"time.method": "backward-euler", "time.step": 15}
    return closed_column("berino", {**_SOILS[soil], "kernel": kernel, "initial": {"theta": 0.2}, **steps})


@cache
def _source_error(level: Level) -> float:
    """How far θ could move in a run, by the difference between the source and the oracle's."""
    case = _case(*level)
    exact = manufactured.steady(case)
    expected = oracle.operator(case, _CHECKED_DEPTHS, state=exact.state(Fraction(0)), digits=12)
    found = centred_flow.flow(case, exact.initial, np.array(_CHECKED_DEPTHS))
    errors = found - [float(each) if each.reached else np.nan for each in expected]
    return float(case.time.end) * np.abs(errors).max()


def measure(level: Level) -> list[Row]:
    shape, power, soil = level
    case = _case(*level)
    exact = manufactured.steady(case)

    def source(z: Array, t: Array) -> Array:
        return np.zeros(np.shape(t)) - centred_flow.flow(case, exact.initial, z)

    runs = [("cells", "count", _CELLS)]
    if power < 2:
        runs += [("chebyshev", "degree", _DEGREES), ("elements", "tolerance", _TOLERANCES)]
    rows: list[Row] = []
    for method, key, values in runs:
        for value in values:
            settings = {"space": {"method": method, key: value}}
            run = solver.solve(case.with_settings(settings), initial=exact.initial, source=source)
            errors = np.abs(run.theta[-1] - exact.initial(run.depths))
            rows.append(
                {
                    "problem": f"{shape} {power}, {soil}",
                    "method": method,
                    "unknowns": run.unknowns,
                    "error": errors.mean() if method == "cells" else errors.max(),
                    "largest error": errors.max(),
                    "source's error": _source_error(level),
                }
            )
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    for row in rows:
        if row["source's error"] > max(row["error"], _FLOOR) / 10:
            source_error = row["source's error"]
            return Finding(
                Verdict.INCONCLUSIVE,
                f"{row['problem']}: the source is {source_error:.0e} from the oracle's; refine its rule.",
            )
    on_cells = {}
    spectral = {}
    finest = {}
    too_large = []
    figures: dict[str, Figure] = {}
    for problem, method in dict.fromkeys((row["problem"], row["method"]) for row in rows):
        unknowns = column(rows, "unknowns", problem=problem, method=method)
        errors = column(rows, "error", problem=problem, method=method)
        if method == "cells":
            on_cells[problem] = judge_order(unknowns, errors, 2, floor=_FLOOR, slack=_SLACK, sharp=True)
        elif method == "chebyshev":
            spectral[f"{problem}, {method}"] = judge_order(unknowns, errors, "spectral", floor=_ROUND_OFF)
            finest[f"{problem}, {method}"] = errors[-1]
        else:
            early = [error for count, error in zip(unknowns, errors, strict=True) if count <= _MOST_UNKNOWNS]
            finest[f"{problem}, {method}"] = errors[-1]
            if min(early, default=np.inf) > _FLOOR:
                too_large.append(
                    f"{problem}: elements do not reach {_FLOOR:g} with {_MOST_UNKNOWNS} unknowns."
                )
        figures[f"{problem}: finest error of {method}"] = error_figure(errors[-1], _FLOOR)
    studies = on_cells | spectral
    too_large += [
        f"{name}: the finest error is {error:.1e}." for name, error in finest.items() if error > _FLOOR
    ]
    evidence = (
        f"For {len(on_cells)} manufactured solutions, the mean error on {range_of(_CELLS)} cells has "
        f"{observed_orders(on_cells.values())}"
    )
    if finest:
        evidence += f", and the spectral methods end at an error of at most {max(finest.values()):.0e}"
    return Finding(
        verdict(not too_large, *(study.holds for study in studies.values())),
        f"{evidence}.",
        figures | order_figures(on_cells, "order of cells"),
        (*too_large, *objections(studies)),
    )


MANUFACTURED_KERNELS = Claim(
    id="manufactured-kernels",
    part=Part.SOLVER,
    statement="With the centred kernels, cells converge at order 2 and the spectral methods faster.",
    criterion="For each shape and power the mean error of cells falls at order 2, neither lower nor higher, "
    f"with a slack of {_SLACK.amount} for {_SLACK.reason}. For powers 0 and 1, the largest error of "
    f"chebyshev falls faster than any power, to below {_FLOOR:g}, and elements reach that error with at most "
    f"{_MOST_UNKNOWNS} unknowns. The source must agree with the oracle's.",
    levels=_LEVELS,
    full_levels=[(*kernel, soil) for kernel in _KERNELS for soil in _SOILS],
    measure=measure,
    judge=judge,
    plots=(Plot("unknowns", ("error",), by=("problem", "method"), slopes=(-2,)),),
)
