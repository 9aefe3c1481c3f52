"""Where H is largest, every bond carries water away. So without a source of water, max H cannot grow."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column, fixed_figure, verdict
from ...references import from_oracle
from ..columns import closed_column, fixed_step_orders
from ..figures import range_of

_CASES = {
    "berino, sink": ("berino", {"source.rate": -0.001}),
    "loam": ("loam", {}),
    "uniform θ": ("berino", {"initial.theta": 0.2}),  # θ itself passes its maximum here
    "near rest": ("berino", {"initial.head": "z - 70 + 0.01*cos(z/5)"}),  # so a slight wrong force shows
}
_END, _STEPS, _ROWS = 60, 20, 5
_ROUND_OFF = 1e-12  # cm: a few ε of θ, times a dh/dθ below 1000 cm


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    times = np.linspace(0, _END, _STEPS + 1)
    settings = {"space.degree": degree, "time.step": _END / _STEPS, "output.times": times.tolist()}
    base, changes = _CASES[name]
    case = closed_column(base, {**settings, **changes})
    runs = [solver.solve(case.with_settings({"time.method": method})) for method in fixed_step_orders()]
    highest = np.array([(from_oracle.head(case, run.theta) - run.depths).max(axis=1) for run in runs])
    every = _STEPS // _ROWS
    return [
        {
            "case": name,
            "degree": degree,
            "time (s)": times[n],
            "max H (cm)": highest[:, n].max(),
            "largest change in a step (cm)": np.diff(highest[:, n - every : n + 1]).max(),
            "bound": _ROUND_OFF,
        }
        for n in range(every, _STEPS + 1, every)
    ]


def judge(rows: Sequence[Row]) -> Finding:
    change = max(column(rows, "largest change in a step (cm)"))
    if change < 0:
        trend = f"falls at every step, by at least {-change:.0e} cm"
    else:
        trend = f"rises by up to {change:.0e} cm in a step"
    return Finding(
        verdict(change <= _ROUND_OFF),
        f"In {len(set(column(rows, 'case')))} closed columns at degree {range_of(column(rows, 'degree'))}, "
        f"over {_STEPS} steps of each fixed-step method, the largest H {trend}.",
        {"largest change": fixed_figure(change, _ROUND_OFF)},
    )


POTENTIAL_MAXIMUM = Claim(
    id="potential-maximum",
    part=Part.SOLVER,
    statement="With closed ends and S ≤ 0, the largest potential H does not grow.",
    criterion=f"No step of any fixed-step method raises max H at the nodes by more than {_ROUND_OFF:g} cm.",
    levels=[(name, 48) for name in _CASES],
    full_levels=[(name, degree) for name in _CASES for degree in (48, 256)],
    measure=measure,
    judge=judge,
    plots=(
        Plot("time (s)", ("largest change in a step (cm)",), ("case", "degree"), "linear", bound="bound"),
    ),
)
