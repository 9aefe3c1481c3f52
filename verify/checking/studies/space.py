"""The order in space, and whether the error goes to zero."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ...claim import Plot, Row, Verdict
from ...judge import Order, Slack
from ...results import Result
from ..problems.trial import FLOOR, Trials
from ..protocol.answers import Run
from .error_curves import ErrorCurve
from .zero_step import FEWEST_STEPS, extrapolate

_SPECTRAL_GRIDS = (16, 24, 32, 48, 64, 96, 128, 192, 256)
_LOGARITHM = Slack(0.3, "a factor log(horizon/dz)")  # which costs so much from 16 to 64 cells in a horizon
_SMALL = 2e-4  # of what L moves: an error this small leaves no room for a kernel that is off by 0.1%


def space_order(run: Run, trials: Trials, declared: Order) -> Result:
    rows: list[Row] = []
    norm = trials.linear.norm
    slack = _LOGARITHM if norm == "mean" else None

    def refine(
        series: str, resolutions: Sequence[int], is_enough: Callable[[ErrorCurve], bool]
    ) -> ErrorCurve:
        errors: dict[int, float] = {}  # by nodes, since a solver may round two resolutions to one grid

        def measure(resolution: int) -> ErrorCurve:
            found = extrapolate(run, trials.linear, resolution)
            rows.append({"grids": series, **found.row})
            errors[found.z.size] = found.error
            return ErrorCurve(dict(errors), declared, FLOOR, f"{norm} error", slack=slack)

        count = 1
        curve = measure(resolutions[0])
        while count < len(resolutions) and not is_enough(curve):
            curve = measure(resolutions[count])
            count += 1
        if curve.needs_levels_between:
            for coarser, finer in pairwise(resolutions[:count]):
                curve = measure(coarser + 2 * ((finer - coarser) // 4))  # of the same parity
        return curve

    def even_is_enough(curve: ErrorCurve) -> bool:
        """The finest grid is for undecided cases, as where a floor cancels the error on the one before."""
        return curve.is_decided(4) or (
            len(curve.errors) >= 4
            and curve.verdict == Verdict.SUPPORTED
            and curve.finest <= _SMALL * trials.change_by_flow
        )

    def odd_is_enough(curve: ErrorCurve) -> bool:
        return curve.verdict == Verdict.SUPPORTED or curve.is_decided(4)

    if declared == "spectral":
        curve = refine("all", _SPECTRAL_GRIDS, lambda curve: curve.is_decided(5))
    else:
        curve = refine("even", trials.resolutions, even_is_enough)
    found = curve.finding()
    criterion = curve.criterion
    if declared != "spectral":
        criterion += " That holds on even and on odd resolutions."
        if found.verdict == Verdict.SUPPORTED:
            # The kernel's jump lies on a node for one parity and between two for the other.
            odd = refine("odd", [each + 1 for each in trials.resolutions], odd_is_enough)
            if odd.verdict != Verdict.SUPPORTED:
                found = replace(odd, quantity=f"{norm} error on odd resolutions").finding()
                remark = "Even resolutions do meet the order: see how the kernel's jump falls on the grid."
                found = replace(found, remarks=(remark, *found.remarks))
    rows.sort(key=lambda row: (row["grids"], row["resolution"]))
    if found.verdict == Verdict.SUPPORTED:
        found = replace(found, remarks=(*found.remarks, *_caveats(rows, trials)))
    return curve.order_result("space", criterion, found, rows, Plot("nodes", ("error",), by=("grids",)))


def _caveats(rows: Sequence[Row], trials: Trials) -> Iterator[str]:
    if rows[-1].get("most steps", 0) > 4 * FEWEST_STEPS and not trials.linear.stable_step:
        yield (
            "The steps are not exact for θ linear in time, so their error was extrapolated away. That is "
            "right for a linearised or split method. In any other, look at the time of the source."
        )
    if (unseen := 2 * min(row["error"] for row in rows) / trials.change_by_flow) > 1e-3:
        yield f"The finest grid is too coarse to rule out a fault under {unseen:.1%} of L."
