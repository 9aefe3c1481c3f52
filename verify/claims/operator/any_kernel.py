"""Weights that are given as formulas, and fractional powers, against the oracle."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Part
from ...kinds import bounded, converges
from ...references import from_oracle
from ..columns import closed_column

_NODES = [5, 13, 33]
_STEP = 0.1
_SMOOTH = {
    "power 0.5": {"shape": "gaussian", "power": 0.5},
    "power 1.5": {"shape": "uniform", "power": 1.5},
    "a kink": {"weight": "min(1, 3 - 3*r)", "power": 1},
    "a formula at power 1.25": {"weight": "cos(r)**2", "power": 1.25},
}
_STEEP = {"weight": "(1 - r**2)**2", "power": 2.5}
_ROUND_OFF = 1e-11  # Jacobi's weights in floats are good to 1e-13, and the degree squared magnifies that


def _case(kernel: dict[str, object], **space: object) -> Case:
    return closed_column("berino", {"kernel": {"horizon": 3, **kernel}, "space": space})


def _collocated(name: str) -> tuple[float, float]:
    """L as `operator` gives it, and as one step applies it."""
    case = _case(_SMOOTH[name], degree=40)
    run = solver.solve(case.with_settings({"time": {"end": _STEP, "step": _STEP, "allow_unstable": True}}))
    depths = run.depths[_NODES]
    stepped = np.diff(run.theta, axis=0)[0, _NODES] / _STEP
    exact = from_oracle.flow(case, depths)
    error = max(from_oracle.distance(found, exact) for found in (solver.operator(case, depths), stepped))
    return error / np.abs(exact).max(), _ROUND_OFF


@cache
def _inside() -> float:
    return from_oracle.flow(_case(_STEEP), np.array([7.5]))[0]


def _on_cells(count: int) -> float:
    return abs(solver.operator(_case(_STEEP, method="cells", count=count), [7.5])[0] / _inside() - 1)


_ours = partial(replace, part=Part.SOLVER)
ANY_KERNEL = _ours(
    bounded(
        "any-kernel",
        measure=_collocated,
        levels=list(_SMOOTH),
        statement="With a weight that is a formula, or a fractional power, collocation gives the oracle's L.",
    )
)
ANY_KERNEL_CELLS = _ours(
    converges(
        "any-kernel-cells",
        error=_on_cells,
        levels=[80, 160, 320, 640],
        order=2,
        statement="Cells give the oracle's L at order 2, also at power 2.5, which collocation cannot take.",
    )
)
