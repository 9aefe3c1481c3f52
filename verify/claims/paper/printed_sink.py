"""The two examples with the sinks that the paper prints, and with our reading of them."""

from collections.abc import Sequence

from .... import solver
from ....model import Case, load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from .hypotheses import Hypothesis, provided

SINKS = {"sand": -700.0, "berino": -1000.0}  # per second, as printed
_SETTING = {"Z (cm)": 30, "end time (s)": 60, "Δt": 0.06, "N": 100}  # of both examples, as printed


def _row(name: str, reading: str, case: Case) -> Row:
    assert case.source and case.time.step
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
        "Z (cm)": float(case.column.depth),
        "Δt": float(case.time.step),
        "N": case.space.degree,
        "steps done": solution.steps,
        "run": solution.status,
    }


def measure(name: str) -> list[Row]:
    case, rate = load_case(name), SINKS[name]
    return [_row(name, "printed", case.with_settings({"source.rate": rate})), _row(name, "ours", case)]


def judge(rows: Sequence[Row]) -> Finding:
    printed = [row for row in rows if row["reading"] == "printed"]
    longest = max(column(printed, "empties within (s)"))
    complete = [row["run"] == "complete" for row in printed]
    finding = Finding(
        verdict(*complete, *(row["empties within (s)"] > row["end time (s)"] for row in printed)),
        f"With the printed sinks, {sum(complete)} of {len(complete)} runs reach their end time of "
        f"{printed[0]['end time (s)']:g} s. Even a saturated column would be empty within {longest:.2g} s.",
        {"time to empty": fixed_figure(longest)},
        ("Our reading takes the printed numbers in units of 1e-6 per second. No theorem depends on them.",),
        tuple(
            f"peririchards run {row['example']} --set source.rate={-row['sink (1/s)']:g}" for row in printed
        ),
    )
    used = {heading: sorted(set(column(rows, heading))) for heading in _SETTING}
    as_printed = Hypothesis(
        "The column, the time and the grid are those printed",
        all(used[heading] == [value] for heading, value in _SETTING.items()),
        ", ".join(f"{heading} = {value:g}" for heading, values in used.items() for value in values),
    )
    controls = column(rows, "run", reading="ours")
    only_cause = Hypothesis(
        "Nothing but the sink stops the runs",
        set(controls) == {"complete"},
        f"with our reading of it, {controls.count('complete')} of {len(controls)} finish",
    )
    return provided(finding, as_printed, only_cause)


CLAIM = Claim(
    id="printed-sink",
    part=Part.PAPER,
    statement="The examples run with S = −700 and −1000 per second.",
    cites="Examples 4.1 and 4.2",
    criterion="Both runs reach their end time, and even a saturated column would hold enough water to feed "
    "the sink for that long.",
    recorded=Verdict.REFUTED,
    readings=(
        "S is the rate of change of θ per second, as (2.1) and its printed unit say. L only moves water, so "
        "the time to empty is the same for either sign in H and for any scale of the kernel.",
    ),
    revision=2,
    levels=tuple(SINKS),
    measure=measure,
    judge=judge,
    plots=(Plot("sink (1/s)", ("empties within (s)",), by=("example",), bound="end time (s)"),),
)
