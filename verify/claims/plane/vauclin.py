"""The water table that Vauclin measured in a slab of sand. This tests the model as well as the solver."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ....model import load_case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, verdict
from ...references.plane.vauclin import DEPTHS, MEASURED, water_table

_ALLOWED, _CONVERGED = 2.5, 0.5  # cm; the latter is half the error of the measurement


def measure(count: int) -> list[Row]:
    run = solver.solve(load_case("vauclin", {"space.count": count, "output.times": list(MEASURED)}))
    assert run.x is not None
    points = [(time, x) for time, each in MEASURED.items() for x, _ in each]
    return [
        {"cells in depth": count, "time (h)": time, "x (cm)": x, "measured": measured, "computed": computed}
        for (time, x), measured, computed in zip(
            points, DEPTHS, water_table(run.x, run.depths, run.head), strict=True
        )
    ]


def judge(rows: Sequence[Row]) -> Finding:
    coarse, fine = np.reshape(column(rows, "computed"), (-1, DEPTHS.size))[-2:]
    misfit, change = (float(np.sqrt(np.mean((fine - other) ** 2))) for other in (DEPTHS, coarse))
    return Finding(
        verdict(misfit <= _ALLOWED, change <= _CONVERGED or None),
        f"With {rows[-1]['cells in depth']} cells in depth, the water table is {misfit:.2f} cm from "
        f"Vauclin's {DEPTHS.size} measured points (root mean square), and the last refinement moved it by "
        f"{change:.2f} cm.",
        {"misfit": Figure(misfit, "same", absolute=0.05)},
    )


VAUCLIN = Claim(
    id="vauclin",
    part=Part.PLANE,
    statement="The water table under Vauclin's recharge is the measured one.",
    criterion=f"At the {DEPTHS.size} measured points it is within {_ALLOWED} cm, as a root mean square, on a "
    f"grid whose last doubling moved it by under {_CONVERGED} cm.",
    revision=2,
    levels=[20, 40],
    full_levels=[20, 40, 80],
    measure=measure,
    judge=judge,
    plots=(
        Plot("measured", ("computed",), by=("cells in depth", "time (h)"), scale="linear", bound="measured"),
    ),
)
