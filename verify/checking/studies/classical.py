"""The order in space and the limit at horizon 0, where errors expand in powers of dz."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...claim import Finding, Plot, Row, Verdict, error_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import LIMIT_FLOOR, Trial, Trials, depths_of, nodes_along
from ..protocol.answers import Run
from ..protocol.problem import Array
from .error_curves import SLACK, judge
from .separation import Settled, settle
from .space import SpaceOrder

_SHARE = 0.02  # of an error, that may be left to the steps
_GRIDS = 4  # and one more when in doubt
_MODES = 6  # cosines over the column, against which an error is summed
_AGREEMENT = 0.25  # of two extrapolations, relative to their limit


def in_space(run: Run, trials: Trials, declared: SpaceOrder) -> Iterator[Result]:
    trial, floor, found = trials.linear, LIMIT_FLOOR / 10 + 3 * trials.linear.doubt, []
    for resolution in trials.resolutions:
        found.append(settle(run, trial, resolution, floor, _SHARE))
        if found[-1].error <= max(floor, found[-1].doubt) or (
            len(found) >= _GRIDS and _is_clear(found, declared)
        ):
            break
    rows: list[Row] = [
        {
            "resolution": resolution,
            "nodes": nodes_along(each.z),
            "error": each.error,
            "left to the steps": each.doubt,
        }
        for resolution, each in zip(trials.resolutions, found, strict=False)
    ]
    law = "spectrally" if declared == "spectral" else f"at order {declared:g}"
    criterion = (
        f"The mean error falls to {floor:.0e} on three grids or fewer."
        if declared == "spectral"
        else f"The mean error falls at an order of {declared - SLACK:g} or more over the last {_GRIDS} "
        f"grids, and between the last two."
    )
    plot = Plot("nodes", ("error",), slopes=() if declared == "spectral" else (-declared,))
    verdict = _order(rows, found, declared, floor)
    yield result("space-order", f"The error in space goes to zero {law}.", criterion, verdict, rows, plot)
    yield _limit(trial, found, floor)


def _last_slope(found: Sequence[Settled]) -> float:
    return float(np.log2(found[-2].error / max(found[-1].error, 1e-17)))


def _is_clear(found: Sequence[Settled], declared: SpaceOrder) -> bool:
    if declared == "spectral":
        return True
    slope, before = _last_slope(found), _last_slope(found[:-1])
    return slope < declared - 2 * SLACK or (slope > declared - 0.1 and abs(slope - before) < 0.1)


def _order(rows: Sequence[Row], found: Sequence[Settled], declared: SpaceOrder, floor: float) -> Finding:
    last, figures = found[-1], {"finest error": error_figure(found[-1].error, floor)}
    reached = last.error <= floor or last.error <= last.doubt <= 100 * floor
    if declared == "spectral" or (reached and len(found) < _GRIDS):
        evidence = f"error {last.error:.1e} on {nodes_along(last.z)} nodes"
        return finding(reached and len(found) < _GRIDS, evidence, figures=figures)
    # A grid that was added in doubt replaces the coarsest, where terms of higher order weigh most.
    verdict = judge(rows[-_GRIDS:], declared, logarithm=False)
    if (
        verdict.verdict == Verdict.SUPPORTED
        and not reached
        and (slope := _last_slope(found)) < declared - SLACK
    ):
        evidence = f"the order sinks to {slope:.2f} at an error of {last.error:.1e}, declared {declared:g}"
        return replace(verdict, verdict=Verdict.REFUTED, evidence=evidence, remarks=())
    return verdict


def _moments(trial: Trial, settled: Settled) -> Array:
    modes = np.cos(np.pi * np.outer(np.arange(_MODES), depths_of(settled.z) / trial.problem.depth))
    if trial.problem.width:
        modes = np.vstack([modes, modes * np.cos(np.pi * settled.z[0] / trial.problem.width)])
    return modes @ (trial.weights(settled.z) * settled.signed)


def _at_zero(spacings: Array) -> Array:
    """The weights that extrapolate a polynomial in the spacing to 0."""
    return np.linalg.inv(np.vander(spacings / spacings[0], increasing=True))[0]


def _spacing(nodes: Array) -> float:
    return float(np.median(np.diff(np.unique(nodes)))) if nodes.ndim == 1 else nodes.shape[1] ** -0.5


def _limit(trial: Trial, found: Sequence[Settled], floor: float) -> Result:
    """Extrapolation sees a wrong equation far under the error of the finest grid."""
    found = found[-_GRIDS:]
    spacings = np.array([_spacing(each.z) for each in found])
    holds, evidence, size = True, f"the error falls to {found[-1].error:.1e}", 0.0
    if len(found) == _GRIDS and (np.diff(spacings) < 0).all():
        moments = np.array([_moments(trial, each) for each in found])
        limit, rougher = _at_zero(spacings) @ moments, _at_zero(spacings[1:]) @ moments[1:]
        size = float(np.abs(limit).max())
        noise = floor + np.abs(_at_zero(spacings)) @ [each.doubt for each in found]
        holds = bool(size <= max(2 * noise, np.abs(limit - rougher).max() / _AGREEMENT))
        evidence = f"the limit is right to {max(size, noise):.1e}"
        if not holds:
            evidence = f"the limit is {size:.1e} off: this converges to a different equation"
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
    found = [settle(run, trial, resolution, LIMIT_FLOOR / 10) for resolution in trials.resolutions[:3]]
    first, last = found[0].error, found[-1].error
    return result(
        id,
        statement,
        f"On four times the cells its error is under 0.4 of that on the coarsest grid, or under "
        f"{LIMIT_FLOOR:g}.",
        finding(last <= max(0.4 * first, LIMIT_FLOOR), f"the error goes from {first:.1e} to {last:.1e}"),
        [{"nodes": nodes_along(each.z), "error": each.error} for each in found],
        Plot("nodes", ("error",)),
    )
