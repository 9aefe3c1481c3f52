"""The compiled assembly and forward Euler loop, against the same formulas in plain NumPy."""

from collections.abc import Mapping, Sequence

from .... import solver
from ....model import load_case
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references import from_oracle
from ..columns import closed_column
from ..figures import range_of

_VARYING = {
    "top.theta": "0.33 + 0.02*sin(t/7)",
    "bottom.head": "-150 + 40*cos(t/13)",
    "source.rate": "-0.0005*exp(-z/20)*(1 + sin(t/5))",
    "output.times": [7, 31.3],  # so the steps have three lengths
}
_LOAMS: dict[str, Mapping[str, object]] = {
    "loam, closed": {"kernel.delta": 1},
    "loam, varying": _VARYING,
    "loam, 6,000 steps": {**_VARYING, "kernel.delta": 0.97, "time.step": 0.01},
}
_CASES = ("berino", "sand", *_LOAMS)


def measure(level: tuple[str, int]) -> list[Row]:
    from ...references.plain import plain_run  # slow to import

    name, degree = level
    case = closed_column("loam", _LOAMS[name]) if name in _LOAMS else load_case(name)
    case = case.with_settings({"space.degree": degree})
    run = solver.solve(case)
    depths, theta = plain_run(case)
    assert case.time.step
    return [
        {
            "case": name,
            "degree": degree,
            "difference in θ": from_oracle.distance(run.theta[-1], theta),
            "relative difference in z": from_oracle.distance(run.depths, depths) / depths[-1],
            # Each step rounds θ < ½ by at most ε/8 in either program, and a stable step magnifies nothing.
            "bound": float(case.time.end / case.time.step) * from_oracle.EPSILON / 4,
        }
    ]


def judge(rows: Sequence[Row]) -> Finding:
    worst = max(column(rows, "difference in θ"))
    in_nodes = max(column(rows, "relative difference in z"))
    return Finding(
        verdict(
            all(row["difference in θ"] <= row["bound"] for row in rows),
            in_nodes <= 4 * from_oracle.EPSILON,  # a sine and its square
        ),
        f"In {len(rows)} runs at degree {range_of(column(rows, 'degree'))}, θ differs from a separate "
        f"forward Euler program in NumPy by at most {worst:.0e}, and the nodes by {in_nodes:.0e} of the "
        "depth.",
        {"difference in θ": error_figure(worst, max(column(rows, "bound")))},
    )


COMPILED_PATH = Claim(
    id="compiled-path",
    part=Part.SOLVER,
    statement="The compiled assembly and forward Euler loop compute the documented formula.",
    criterion="With ends and sources that vary in time, θ agrees with a separate NumPy program to a "
    "quarter of a machine epsilon for each step.",
    levels=[(name, degree) for name in _CASES for degree in (23, 100)],
    full_levels=[(name, degree) for name in _CASES for degree in (23, 64, 100, 257, 500)],
    measure=measure,
    judge=judge,
    plots=(Plot("degree", ("difference in θ",), by=("case",), bound="bound"),),
)
