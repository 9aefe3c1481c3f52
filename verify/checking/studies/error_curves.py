"""Read a curve of errors against the number of nodes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...claim import Finding, Row, error_figure, order_figure
from ..outcomes import finding
from ..problems.trial import FLOOR
from ..protocol.problem import Array

SPECTRAL_SLOPE = 8  # above any usual fixed order. An exponential passes 10 on its way to FLOOR
_FEW_NODES = 33  # no fixed order under that slope reaches FLOOR on so few
SLACK = 0.3  # a constant that wobbles by a factor 2 over four doublings tilts the fit by about this
LOG_SLACK = 0.4  # a factor log(horizon/dz) lowers the slope by 0.3 from 16 to 64 cells in a horizon
_CLEAN = 0.15  # a floor of a tenth of the error moves the last slope by more than this
WOBBLE = 2  # of error · nodesᵖ over its earlier maximum. A stalled error of order 2 shows 4
_SMALL = 2e-4  # of what L moves: an error this small leaves no room for a kernel that is off by 0.1%
_STALLED = 0.5  # a slope under half the lowest usual order


def _curve(rows: Sequence[Row]) -> tuple[Array, Array]:
    """Nodes and errors, once for each size of grid: a solver may round two resolutions to one."""
    errors = {row["nodes"]: max(row["error"], 1e-17) for row in rows}
    nodes = sorted(errors)
    return np.array(nodes, dtype=float), np.array([errors[each] for each in nodes])


def _slopes(nodes: Array, errors: Array) -> Array:
    return -np.diff(np.log(errors)) / np.diff(np.log(nodes))


def _fit(nodes: Array, errors: Array) -> float:
    return float(-np.polyfit(np.log(nodes), np.log(errors), 1)[0])


def _growth(nodes: Array, errors: Array, order: float) -> float:
    constants = errors * nodes**order
    return float(constants[-1] / constants[:-1].max())


def is_decided(rows: Sequence[Row], declared: float, moved: float) -> bool:
    """The dearest grid is for doubtful cases, such as a floor that cancels the error on the one before."""
    nodes, errors = _curve(rows)
    if errors[-1] <= FLOOR or nodes.size < 4:
        return errors[-1] <= FLOOR
    excess, order = _slopes(nodes, errors)[-2:] - declared, _fit(nodes, errors)
    small = errors[-1] <= _SMALL * moved and excess[-1] >= -_CLEAN
    right = order >= declared - SLACK and (small or np.abs(excess).max() <= _CLEAN)
    straight = np.ptp(_slopes(nodes, errors)) <= _CLEAN
    wrong = order < declared - 2 * SLACK and (straight or excess.max() + declared < _STALLED)
    return bool(right or wrong)


def judge(rows: Sequence[Row], declared: float, logarithm: bool) -> Finding:
    """`logarithm` allows for a factor log(nodes), which weighs most on the coarse grids."""
    slack = LOG_SLACK if logarithm else SLACK
    nodes, errors = _curve(rows)
    above, last = errors > FLOOR, f"{errors[-1]:.1e} on {nodes[-1]:.0f} nodes"
    figures = {"finest error": error_figure(errors[-1], FLOOR)}
    if not above[-1] and above.sum() < 3:
        remark = "Better than declared: the error is at round-off too soon to show an order."
        if above.sum() < 2 or _fit(nodes[above], errors[above]) >= declared - slack:
            return finding(True, f"error {last}", remark, figures=figures)
    elif nodes.size < 3:
        return finding(False, f"the grid does not grow with the resolution: error {last}")
    reached, nodes, errors = not above[-1], nodes[above], errors[above]
    order = max(_fit(nodes, errors), _fit(nodes[-3:], errors[-3:]) if logarithm else -np.inf)
    figures["order"] = order_figure(order)
    # A method of higher order has room under the declared line to stall unseen.
    stalled = np.abs(_slopes(nodes, errors)[-2:]).max() < min(_STALLED, declared / 2)
    if order < declared - slack or (not reached and (stalled or _growth(nodes, errors, declared) > WOBBLE)):
        return replace(_shortfall(nodes, errors, f"{declared:g}"), figures=figures)
    remarks = [f"Better than the declared order {declared:g}."] if order > declared + 0.5 else []
    return finding(True, f"order {order:.2f}, error {last}", *remarks, figures=figures)


def spectral_is_decided(rows: Sequence[Row]) -> bool:
    """At round-off, or on a straight line: an exponential's slope grows by a third from grid to grid."""
    nodes, errors = _curve(rows)
    slopes = _slopes(nodes, errors)[-3:]
    straight = nodes.size >= 5 and np.ptp(slopes) < 0.3 and slopes.max() < SPECTRAL_SLOPE
    return bool(errors[-1] <= FLOOR or straight)


def judge_spectral(rows: Sequence[Row]) -> Finding:
    nodes, errors = _curve(rows)
    figures = {"finest error": error_figure(errors[-1], FLOOR)}
    last = f"{errors[-1]:.1e} on {nodes[-1]:.0f} nodes"
    # Three grids span a doubling. The last slope may be cut short by round-off, so the one before counts too.
    spans = [span for span in (slice(-3, None), slice(-4, -1)) if nodes[span].size > 1]
    steep = nodes[-1] <= _FEW_NODES or not spans
    steep = steep or max(_fit(nodes[span], errors[span]) for span in spans) >= SPECTRAL_SLOPE
    if errors[-1] <= FLOOR and steep:
        return finding(True, f"spectral: error {last}", figures=figures)
    if nodes.size == 1:
        return finding(False, f"the grid does not grow with the resolution: error {last}")
    return replace(_shortfall(nodes, errors, "spectral"), figures=figures)


def _shortfall(nodes: Array, errors: Array, declared: str) -> Finding:
    slopes, order = _slopes(nodes, errors), _fit(nodes[-4:], errors[-4:])
    seen = (
        "Errors: " + ", ".join(f"{e:.1e} on {n:.0f}" for n, e in zip(nodes, errors, strict=True)) + " nodes."
    )
    if order < -_STALLED:
        return finding(False, f"the error grows to {errors[-1]:.1e} as the grid is refined", seen)
    if order < _STALLED or (nodes[-1] > 1.55 * nodes[-2] and slopes[-1] < _STALLED):
        cause = "this converges to a different equation"
        if errors[-1] < 1e-6:  # single precision, summed over the steps
            cause = "a different equation, single precision or a loose tolerance"
        return finding(False, f"the error stalls at {errors[-1]:.1e}: {cause}", seen)
    if slopes[-1] < slopes[0] - 0.5:
        evidence = f"the order sinks to {slopes[-1]:.2f} at an error of {errors[-1]:.1e}, declared {declared}"
        return finding(False, evidence, seen, "A floor or a term of lower order is taking over.")
    return finding(False, f"order {order:.2f} in space, declared {declared}", seen)
