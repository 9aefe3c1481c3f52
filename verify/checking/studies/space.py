"""The order in space, and whether the error goes to zero."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

from ...claim import Plot, Row, Verdict
from ...results import Result
from ..outcomes import result
from ..problems.trial import FLOOR, Trials
from ..protocol.answers import Run
from .error_curves import (
    LOG_SLACK,
    SLACK,
    SPECTRAL_SLOPE,
    WOBBLE,
    is_decided,
    judge,
    judge_spectral,
    spectral_is_decided,
)
from .separation import FEWEST_STEPS, settle

SpaceOrder: TypeAlias = float | Literal["spectral"]

_SPECTRAL_GRIDS = (16, 24, 32, 48, 64, 96, 128, 192, 256)


def space_order(run: Run, trials: Trials, declared: SpaceOrder) -> Result:
    rows: list[Row] = []
    norm, centred = trials.linear.norm, trials.linear.norm == "mean"

    def measure(resolution: int, series: str) -> list[Row]:
        z, _, error, doubt, steps = settle(run, trials.linear, resolution)
        row = {"grids": series, "resolution": resolution, "nodes": z.size, "error": error}
        rows.append({**row, "left to the steps": doubt, "most steps": steps})
        return [row for row in rows if row["grids"] == series]

    if declared == "spectral":
        for resolution in _SPECTRAL_GRIDS:
            if spectral_is_decided(measure(resolution, "all")):
                break
        found = judge_spectral(rows)
        criterion = f"The {norm} error falls below {FLOOR:g}, at a slope of at least {SPECTRAL_SLOPE}."
    else:
        for resolution in trials.resolutions:
            if is_decided(measure(resolution, "even"), declared, trials.moved):
                break
        found = judge(rows, declared, centred)
        if found.verdict == Verdict.SUPPORTED:
            # The kernel's jump lies on a node for one parity and between two for the other.
            for resolution in trials.resolutions:
                odd = measure(resolution + 1, "odd")
                holds = judge(odd, declared, centred).verdict == Verdict.SUPPORTED
                if odd[-1]["error"] <= FLOOR or (holds and len(odd) >= 3):
                    break
            other = judge([row for row in rows if row["grids"] == "odd"], declared, centred)
            if other.verdict != Verdict.SUPPORTED:
                remark = "Even resolutions do meet the order: see how the kernel's jump falls on the grid."
                found = replace(other, evidence=f"odd resolutions: {other.evidence}", remarks=(remark,))
        lowest = declared - (LOG_SLACK if centred else SLACK)
        criterion = (
            f"On even and on odd resolutions, the fitted order of the {norm} error is at least "
            f"{lowest:g}, and error · nodes^{declared:g} ends within {WOBBLE} times its "
            "earlier peak."
        )
    if found.verdict == Verdict.SUPPORTED:
        found = replace(found, remarks=(*found.remarks, *_reservations(rows, trials)))
    plot = Plot("nodes", ("error",), by=("grids",), slopes=() if declared == "spectral" else (-declared,))
    law = "spectrally" if declared == "spectral" else f"at order {declared:g}"
    return result("space-order", f"The error in space goes to zero {law}.", criterion, found, rows, plot)


def _reservations(rows: Sequence[Row], trials: Trials) -> Iterator[str]:
    if rows[-1]["most steps"] > 4 * FEWEST_STEPS and not trials.linear.stable_step:
        yield (
            "The steps are not exact for θ linear in time, so their error was extrapolated away. That is "
            "right for a linearised or split method. In any other, look at the time of the source."
        )
    if (unseen := 2 * min(row["error"] for row in rows) / trials.moved) > 1e-3:
        yield f"The finest grid is too coarse to rule out a fault under {unseen:.1%} of L."
