"""The two examples with the sinks that the paper prints, and with our reading of them."""

from collections.abc import Sequence

from .... import solver
from ....model import Case, load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict


def _row(name: str, reading: str, case: Case) -> Row:
    assert case.source
    sink = -float(case.source.rate(0.0, 0.0))
    try:
        solution = solver.solve(case)
    except solver.RunStopped as stop:
        solution = stop.solution
    return {
        "example": name,
        "reading": reading,
        "sink (1/s)": sink,
        # L only moves water, so the mean θ falls at the sink's rate, whatever the method or the step.
        "empties within (s)": float(case.soil.theta_s - case.soil.theta_r) / sink,
        "end time (s)": float(case.time.end),
        "steps done": solution.steps,
        "run": solution.status,
    }


def measure(level: tuple[str, float]) -> list[Row]:
    name, rate = level
    case = load_case(name)
    return [_row(name, "printed", case.with_settings({"source.rate": rate})), _row(name, "ours", case)]


def judge(rows: Sequence[Row]) -> Finding:
    printed = [row for row in rows if row["reading"] == "printed"]
    longest = max(column(printed, "empties within (s)"))
    complete = [row["run"] == "complete" for row in printed]
    return Finding(
        verdict(*complete, *(row["empties within (s)"] > row["end time (s)"] for row in printed)),
        f"{sum(complete)} of {len(complete)} runs finish; no water after {longest:.2g} s",
        {"time to empty": fixed_figure(longest)},
        ("Our reading takes the printed numbers in units of 1e-6 per second.",),
    )


CLAIM = Claim(
    id="printed-sink",
    part=Part.PAPER,
    statement="The examples run with S = −700 and −1000 per second.",
    criterion="Both runs reach their end time, and even a saturated column would hold enough water to feed "
    "the sink for that long.",
    recorded=Verdict.REFUTED,
    levels=(("sand", -700), ("berino", -1000)),
    measure=measure,
    judge=judge,
    plots=(Plot("sink (1/s)", ("empties within (s)",), by=("example",), bound="end time (s)"),),
)
