"""The order in space and the limit at horizon 0, where errors expand in powers of dz."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...claim import Plot, Verdict, error_figure
from ...judge import Order, Slack
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import LIMIT_FLOOR, Trial, Trials, depths_of, nodes_along
from ..protocol.answers import Run
from ..protocol.problem import Array
from .error_curves import ErrorCurve
from .zero_step import Limit, extrapolate

_SHARE = 0.02  # of an error, that may come from the steps
_GRIDS = 4  # and one more if these leave the order undecided
_MODES = 6  # cosines over the column, against which an error is summed
_AGREEMENT = 0.25  # of two extrapolations, relative to their limit
_ONLY_CONVERGES = Slack(0.25, "a study that asks only for convergence")


def in_space(run: Run, trials: Trials, declared: Order) -> Iterator[Result]:
    trial = trials.linear
    floor = LIMIT_FLOOR / 10 + 3 * trial.uncertainty
    found: list[Limit] = []
    for resolution in trials.resolutions:
        found.append(extrapolate(run, trial, resolution, floor, _SHARE))
        so_far = _curve(found, declared, floor)
        # The limit's study finds a floor that cancels the error, so support needs no finer grid here.
        is_supported = len(found) >= _GRIDS and so_far.verdict == Verdict.SUPPORTED
        # Where the steps leave more than the grid does, a finer grid shows nothing.
        if is_supported or so_far.is_decided(_GRIDS) or found[-1].error <= found[-1].time_error:
            break
    curve = _curve(found, declared, floor)
    rows = [each.row for each in found]
    yield curve.order_result("space", curve.criterion, curve.finding(), rows, Plot("nodes", ("error",)))
    yield joint_limit(trial, found, floor, curve.at_floor)


def _curve(found: Sequence[Limit], declared: Order, floor: float, slack: Slack | None = None) -> ErrorCurve:
    """What the steps leave is part of the floor, so long as it is as small as an iteration's tolerance."""
    if found[-1].time_error <= 100 * floor:
        floor = max(floor, found[-1].time_error)
    errors = {nodes_along(each.z): each.error for each in found}
    return ErrorCurve(errors, declared, floor, "mean error", slack=slack)


def _moments(trial: Trial, found: Limit) -> Array:
    modes = np.cos(np.pi * np.outer(np.arange(_MODES), depths_of(found.z) / trial.problem.depth))
    if trial.problem.width:
        modes = np.vstack([modes, modes * np.cos(np.pi * found.z[0] / trial.problem.width)])
    return modes @ (trial.weights(found.z) * found.signed)


def at_zero(spacings: Array) -> Array:
    """The weights that extrapolate a polynomial in the spacing to 0."""
    return np.linalg.inv(np.vander(spacings / spacings[0], increasing=True))[0]


def spacing(nodes: Array) -> float:
    return float(np.median(np.diff(np.unique(nodes)))) if nodes.ndim == 1 else nodes.shape[1] ** -0.5


def joint_limit(trial: Trial, found: Sequence[Limit], floor: float, at_floor: bool) -> Result:
    """Extrapolation sees a wrong equation far under the error of the finest grid."""
    found = found[-_GRIDS:]
    spacings = np.array([spacing(each.z) for each in found])
    nodes = nodes_along(found[-1].z)
    holds = True if at_floor else None
    evidence = f"On {nodes} nodes the error is {found[-1].error:.1e}, " + (
        "which is round-off."
        if at_floor
        else f"and there are no {_GRIDS} ever finer grids to extrapolate from. Mend the order in space first."
    )
    size = 0.0
    if len(found) == _GRIDS and (np.diff(spacings) < 0).all():
        moments = np.array([_moments(trial, each) for each in found])
        limit, rougher = at_zero(spacings) @ moments, at_zero(spacings[1:]) @ moments[1:]
        size = float(np.abs(limit).max())
        noise = floor + np.abs(at_zero(spacings)) @ [each.time_error for each in found]
        holds = bool(size <= max(2 * noise, np.abs(limit - rougher).max() / _AGREEMENT))
        evidence = f"Extrapolated from {_GRIDS} grids of up to {nodes} nodes, the limit is " + (
            f"right to {max(size, noise):.1e}."
            if holds
            else f"{size:.1e} off: this converges to a different equation."
        )
    return result(
        "joint-limit",
        "As the cells and the steps go to zero, the answer tends to the exact solution.",
        f"The error's first {_MODES} cosine moments are extrapolated to zero spacing, from three grids and "
        f"from four. It fails if both agree to {_AGREEMENT:.0%} on a limit that the steps and round-off "
        f"cannot explain.",
        finding(holds, evidence, figures={"finest error": error_figure(found[-1].error, floor)}),
        [{"finest error": found[-1].error, "error in the limit": size}],
    )


def also_converges(run: Run, trial: Trial, trials: Trials, id: str, statement: str) -> Result:
    """A brief study of another flow, once the order is known."""
    found: list[Limit] = []
    for resolution in trials.resolutions:
        found.append(extrapolate(run, trial, resolution, LIMIT_FLOOR / 10))
        so_far = _curve(found, 1, LIMIT_FLOOR, _ONLY_CONVERGES)
        if so_far.verdict == Verdict.SUPPORTED or so_far.is_decided(3):
            break
    curve = _curve(found, 1, LIMIT_FLOOR, _ONLY_CONVERGES)
    shown = curve.finding()
    if shown.verdict == Verdict.SUPPORTED:
        shown = replace(shown, remarks=())  # the order 1 is ours, so to beat it is worth no remark
    rows = [each.row for each in found]
    return result(id, statement, curve.criterion, shown, rows, Plot("nodes", ("error",)))
