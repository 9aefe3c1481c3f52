"""The estimate that elements report, against their distance from the reference."""

from collections.abc import Mapping, Sequence
from statistics import geometric_mean

from ...claim import Claim, Figure, Finding, Part, Plot, Row, Verdict, column, verdict
from ...references import from_oracle, piecewise_solver
from ..columns import closed_column
from ..figures import range_of
from .tolerance_study import REFERENCE_ERROR, on_elements, sampled, unconverged_reference

# The clay is Carsel and Parrish's (1988), in cm and s.
_CLAY = {"theta_r": 0.068, "theta_s": 0.38, "alpha": 0.008, "n": 1.09, "k_s": 0.0000556}
_FRONT = "0.2 - 0.06*tanh((z - 12.4)/2)"
_PROBLEMS: dict[str, tuple[str, Mapping[str, object]]] = {
    "smooth": ("berino", {}),
    "kink": ("sand", {"kernel.delta": 0.5, "initial": {"theta": "0.15 + abs(z - 9)/250", "breaks": [9]}}),
    "jump": ("loam", {"time.end": 600, "initial": {"theta": "where(z < 20, 0.2, 0.35)", "breaks": [20]}}),
    "front": ("berino", {"kernel.delta": 0.3, "initial.theta": _FRONT}),
    "roots": (
        "sand",
        {"kernel.delta": 0.8, "source.rate": "where(z < 6, -0.001*sin(t/7)^2, 0)", "initial.breaks": [6]},
    ),
    "clay": ("berino", {"kernel.delta": 1, "soil": _CLAY, "initial.theta": "0.33 + 0.02*cos(z/7)"}),
}
_UNREACHABLE = 1e-18  # under the spacing of floats near θ
_TOLERANCES = (1e-3, 1e-5, 1e-7, 1e-9, 1e-11, _UNREACHABLE)
_EXCESS = 2000  # a regression bound, set after measuring: no theory limits how far an estimate overshoots
_STEPS_SHARE = 0.1  # of the tolerance. The steps are allowed a sixteenth, which counts whether used or not


def measure(level: tuple[str, Sequence[float]]) -> list[Row]:
    name, tolerances = level
    case = sampled(closed_column(*_PROBLEMS[name]))
    case = case.with_settings({"output.times": [0, case.time.end / 4]})
    expected, uncertainty = piecewise_solver.solution(case)
    runs = {tolerance: on_elements(case, tolerance, tolerance) for tolerance in tolerances}
    return [
        {
            "problem": name,
            "tolerance": tolerance,
            "error": from_oracle.distance(run.theta, expected),
            "estimate": run.error_estimate,
            "warned": "yes" if any("cannot meet" in each for each in run.warnings) else "no",
            REFERENCE_ERROR: uncertainty,
        }
        for tolerance, run in runs.items()
    ]


def _upper_limit(row: Row) -> float:
    """The error is known only to within the reference's own, which differs from machine to machine."""
    error = row["error"] + row[REFERENCE_ERROR]
    return _EXCESS * error + _STEPS_SHARE * row["tolerance"] + piecewise_solver.ROUND_OFF


def judge(rows: Sequence[Row]) -> Finding:
    if undecided := unconverged_reference(rows):
        return undecided
    # An error at round-off is the reference's as much as the solver's, and has no meaningful ratio.
    excess = [row["estimate"] / row["error"] for row in rows if row["error"] > piecewise_solver.ROUND_OFF]
    if not excess:
        return Finding(Verdict.INCONCLUSIVE, "No error is above round-off; add a looser tolerance.")
    covers_the_error = all(row["error"] <= row["estimate"] + row[REFERENCE_ERROR] for row in rows)
    share = max(row["estimate"] / _upper_limit(row) for row in rows)
    warnings_are_right = all(
        (row["tolerance"] <= _UNREACHABLE) == (row["estimate"] > row["tolerance"]) == (row["warned"] == "yes")
        for row in rows
    )
    remarks = () if warnings_are_right else ("A tolerance was missed, or a warning is wrong or missing.",)
    return Finding(
        verdict(covers_the_error, share <= 1, warnings_are_right),
        f"On {len(set(column(rows, 'problem')))} problems at tolerances of "
        f"{range_of(column(rows, 'tolerance'), '.0e')}, the estimate is at least {min(excess):.1f} times the "
        f"error against a separate solver, and at most {share:.2f} of its upper limit.",
        # Another choice of one grid can move an extreme a hundredfold, but the mean of 20 by only a quarter.
        {"mean of estimate/error": Figure(geometric_mean(excess), "lower", relative=1)},
        (*remarks, f"The estimate is typically {geometric_mean(excess):.0f} times the error."),
    )


ERROR_ESTIMATE = Claim(
    id="error-estimate",
    part=Part.SOLVER,
    statement="The error estimate of elements is at least the true error, and small enough to be of use.",
    criterion=f"Each estimate is at least the error, and at most {_EXCESS} times it plus a tenth of the "
    "tolerance. That upper limit is a regression bound, set after measuring. The estimate meets every "
    "tolerance above round-off, and only a tolerance below round-off causes the warning.",
    levels=[(name, _TOLERANCES) for name in _PROBLEMS],
    full_levels=[
        (name, (*(float(f"{m}e-{k}") for k in range(2, 13) for m in (5, 2, 1)), _UNREACHABLE))
        for name in _PROBLEMS
    ],
    measure=measure,
    judge=judge,
    plots=(Plot("estimate", ("error",), by=("problem",), bound="estimate"),),
)
