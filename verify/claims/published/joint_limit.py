"""The horizon and the cell shrink together.

A scheme can converge at each fixed horizon and still fail here. Sums of the kernel's values at the nodes tend
to a soil whose conductivity is K·(1 + 1/m), for power 1 and m cells per horizon.
"""

from collections.abc import Sequence
from itertools import cycle

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure
from ...references.from_oracle import EPSILON
from ..figures import observed_orders, order_finding, order_studies, range_of
from .kernels import DEPTH, KERNELS, kernel_name, saturated
from .rain import READING, TWO_TIMES, largest_error

_COUNTS = (50, 100, 200)
_TOLERANCE = 1e-9  # the steps' error is then some 1e-7, and the cells' over 8e-6
# That of a second difference of heads up to twice the depth.
_ROUND_OFF = 4 * 2 * DEPTH * EPSILON * (_COUNTS[-1] / DEPTH) ** 2


def measure(level: tuple[str, int, float]) -> list[Row]:
    shape, power, per_horizon = level
    rows: list[Row] = []
    for count in _COUNTS:
        kernel = {"shape": shape, "power": power, "horizon": per_horizon * DEPTH / count}
        # H″ = 1 and K = 1, so the classical L is 1. So the discrete L is the effective conductivity.
        parabola = saturated(f"(z - {DEPTH / 2})^2/2", kernel, {"method": "cells", "count": count})
        settings = {"kernel": kernel, "space.count": count, "time.tolerance": _TOLERANCE}
        rows.append(
            {
                "horizon": f"{per_horizon:g} cells, {kernel_name(shape, power)}",
                "cells": count,
                "error": largest_error(1, TWO_TIMES | settings),
                "conductivity/K": solver.operator(parabola, [DEPTH / 2])[0],
            }
        )
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    deviation = max(abs(ratio - 1) for ratio in column(rows, "conductivity/K"))
    studies = order_studies(rows, "horizon", "cells", 2, sharp=True)
    return order_finding(
        studies,
        f"For {len(studies)} kernels that shrink with {range_of(_COUNTS)} cells, the error against "
        f"Srivastava and Yeh's exact θ has {observed_orders(studies.values())}, and the effective "
        f"conductivity is within {deviation:.0e} of the soil's.",
        deviation <= _ROUND_OFF,
        figures={"conductivity's error": error_figure(deviation, _ROUND_OFF)},
    )


JOINT_LIMIT = Claim(
    id="joint-limit",
    part=Part.PUBLISHED,
    statement="When the horizon and the cell shrink together, the limit is the classical solution, with the "
    "soil's own conductivity.",
    criterion="At a fixed number of cells per horizon, θ tends to Srivastava and Yeh's in one layer at order "
    "2, neither lower nor higher. On every grid, L of a parabola in saturated soil is K·H″ to "
    f"{_ROUND_OFF:.0e}.",
    readings=(READING,),
    levels=[(*kernel, cells) for kernel, cells in zip(KERNELS, cycle((1.5, 2, 3, 4, 2.5, 2)), strict=False)],
    full_levels=[(*kernel, cells) for kernel in KERNELS for cells in (1, 1.5, 2, 2.5, 3, 4)],
    measure=measure,
    judge=judge,
    plots=(Plot("cells", ("error",), by=("horizon",), slopes=(-2,)),),
)
