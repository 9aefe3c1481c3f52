"""Forward Euler's limit in a plane, and the filter."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Row, column, fixed_figure, verdict
from ...references.soils import Array, plain_soil
from .planes import berino, cells

_STEPS, _MARGIN = 300, 0.02  # 2% past the limit the fastest mode gains 1.04³⁰⁰ = 1e5
_AT_REST = {"initial": {"head": "z - 70"}, "bottom": {"head": -40}}
_PLANES = {
    "cosines": {"space": {"degree": 20, "across": 12}},
    "cracked cells": {"space": cells(15), "cracks": [{"points": [[3, 20], [15, 29]]}]},
}


def _growth(name: str) -> list[Row]:
    case = berino(**_AT_REST, **_PLANES[name])
    limit = solver.step_limit(case)
    soil = plain_soil(case.soil)
    rows = []

    def disturbed(x: Array, z: Array) -> Array:
        return soil.water_content(z - 70) + 1e-10 * np.sin(1e3 * (x + 2 * z) ** 2)

    for share in (1 - _MARGIN, 1 + _MARGIN):
        time = {"step": share * limit, "end": _STEPS * share * limit, "allow_unstable": True}
        run = solver.solve(case.with_settings({"time": time}), initial=disturbed)
        before, after = np.abs(run.theta - soil.water_content(run.depths - 70)).max(axis=(1, 2))
        rows.append({"plane": name, "limit": limit, "step/limit": share, "growth": after / before})
    return rows


def _judge_growth(rows: Sequence[Row]) -> Finding:
    under, over = (column(rows, "growth", **{"step/limit": 1 + sign * _MARGIN}) for sign in (-1, 1))
    return Finding(
        verdict(max(under) < 1, min(over) > 100),
        f"In {_STEPS} steps on {len(under)} grids, a disturbance of water at rest is multiplied by at most "
        f"{max(under):.1g} at {_MARGIN:.0%} under the predicted limit, and by at least {min(over):.1g} at "
        f"{_MARGIN:.0%} over it.",
        {f"{row['plane']}: limit": fixed_figure(row["limit"]) for row in rows},
    )


PLANE_STEP_LIMIT = Claim(
    id="plane-step-limit",
    part=Part.PLANE,
    statement="The predicted limit of forward Euler is sharp in a plane.",
    criterion=f"In {_STEPS} steps a disturbance of water at rest shrinks at {_MARGIN:.0%} under the limit, "
    f"and grows a hundredfold at {_MARGIN:.0%} over it.",
    levels=list(_PLANES),
    measure=_growth,
    judge=_judge_growth,
)

_JUMP, _FAR, _ORDER = 0.05, 4, 4
_X, _Z = np.linspace(0.1, 19.9, 67), np.linspace(0.1, 29.9, 101)


def _filtered(order: int | None) -> list[Row]:
    """A wet corner, read between the nodes at the start."""
    tables = {"space": {"degree": 48, "across": 32, "filter": order}, "time": {"end": 1e-9, "step": 1e-9}}
    tables |= {"kernel": {"horizon": 3, "power": 0}, "output": {"x": _X.tolist(), "depths": _Z.tolist()}}
    run = solver.solve(berino(**tables, initial={"theta": f"0.2 + {_JUMP}*(x < 10)*(z < 15.5)"}))
    beyond = np.maximum(_X[:, None] - 10, _Z - 15.5)
    error = np.abs(run.theta[0] - 0.2 - _JUMP * (beyond < 0)) / _JUMP
    far = (np.abs(_X[:, None] - 10) > _FAR) & (np.abs(_Z - 15.5) > _FAR)
    wave = solver.solve(berino(**tables, initial={"theta": f"0.2 + {_JUMP}*cos(12*pi*x/20)"}))
    kept = np.exp(np.log(2.0**-52) * (12 / 31) ** order) if order else 1
    misfit = np.abs(wave.theta[0] - 0.2 - kept * _JUMP * np.cos(12 * np.pi * _X[:, None] / 20)).max() / _JUMP
    return [
        {"filter": order or "none", "far away": error[far].max(), "mean": error.mean(), "one cosine": misfit}
    ]


def _judge_filter(rows: Sequence[Row]) -> Finding:
    plain, filtered = rows
    gain = plain["far away"] / filtered["far away"]
    cost = filtered["mean"] / plain["mean"]
    misfit = max(column(rows, "one cosine"))
    return Finding(
        verdict(gain > 1, cost > 1, misfit < 1e-12),
        f"On 32 × 49 nodes, a filter of order {_ORDER} divides the error over {_FAR} cm from a jump by "
        f"{gain:.1f} and multiplies the mean error by {cost:.1f}; a cosine's damping is off by {misfit:.0e}.",
        {"gain": fixed_figure(gain), "cost": fixed_figure(cost)},
    )


PLANE_FILTER = Claim(
    id="plane-filter",
    part=Part.PLANE,
    statement="In a plane the filter damps Gibbs oscillations far from a jump, at the cost of smearing it.",
    criterion=f"With order {_ORDER}, the error over {_FAR} cm from a wet corner's edges falls, and the mean "
    "error rises. A single cosine is damped by the stated factor, to 1e-12.",
    levels=[None, _ORDER],
    measure=_filtered,
    judge=_judge_filter,
)
