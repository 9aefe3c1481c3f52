"""Constants for the paper's estimates, from a case's data and the oracle's curves, without a run.

Let R = Z/2 be the longest bond, Γ(z) = ∫γ over the column, and G = ∫₀^R γξ dξ = scale·δZ/4.

1. Where θ is largest only gravity brings water, so L ≤ G·K(θ). Where it is least, water leaves only along
   bonds that lead down to a head below h + R, so L ≥ −G·K(h + R). With a sink that outweighs the first,
   both extremes fall, and their initial K bounds these rates for good. So θ stays between two straight
   lines in time, and so does backward Euler at any step.
2. Between those lines, |L| ≤ Γ(z) · max (K + K′)/2 · (|h′ − h| + R).
3. With no sink, H keeps to its initial range instead, so |L| ≤ Γ(z) · K(max H + Z) · (max H − min H).

The argument is for the integral. Collocation has some negative weights, so that it obeys the same constants
is a finding.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .... import oracle
from ....model import Case
from ....model.physics.kernels import Distributed
from ....solver.numerics.arrays import Vector
from ...references import nodal

PERIODS = 15  # equal parts of the run, each with its own range of θ; a step must divide them
_CELLS = 8  # parts of that range; K and h are monotone, so the ends of each part bound them
_POINTS = 128  # of the Gauss–Chebyshev rule: norms to about 1e-4 or better, inside the bounds' slack


class Bounds(NamedTuple):
    operator: float  # of ‖L(θₙ)‖
    operator_sum: float  # of Δt Σ‖L(θₙ)‖²
    derivative: float  # of ‖∂ₜθ‖ in L²(0, T; L²_w)
    jumps: float  # of Σ‖θₙ − θₙ₋₁‖²
    state: float  # of ‖θₘ‖²


def _norm(values: Vector) -> float:
    return float(np.sqrt(np.pi * np.mean(values**2)))


def _largest_flow(case: Case, driest: float, wettest: float) -> float:
    """A bound on (K + K′)/2 · |H′ − H| over all bonds between water contents in this range."""
    edges = np.linspace(driest, wettest, _CELLS + 1)
    k = np.array([float(oracle.conductivity(case, theta, digits=15)) for theta in edges])
    h = np.array([float(oracle.head(case, theta, digits=15)) for theta in edges])
    return float(np.max((k[-1] + k[1:]) / 2 * (h[-1] - h[:-1] + float(case.column.depth) / 2)))


def _extreme_rates(case: Case, driest: float, wettest: float, source: Vector) -> tuple[float, float]:
    """The slopes of the two lines."""
    assert isinstance(case.kernel, Distributed)
    gravity = float(case.kernel_scale * case.kernel.delta * case.column.depth / 4)
    receiver = float(oracle.head(case, driest)) + float(case.column.depth) / 2
    lower = source.min() - gravity * float(oracle.conductivity(case, head=receiver))
    upper = source.max() + gravity * float(oracle.conductivity(case, wettest))
    if upper > 0:
        raise ValueError("These bounds need a sink that outweighs gravity's supply to the wettest soil.")
    return lower, upper


def _flows_with_sink(case: Case, profile: Vector, source: Vector, times: Vector) -> Vector:
    """The largest flow along a bond in each period."""
    driest, wettest = profile.min(), profile.max()
    lower, upper = _extreme_rates(case, driest, wettest, source)
    ranges = ((driest + lower * stop, wettest + upper * start) for start, stop in pairwise(times))
    return np.array([_largest_flow(case, *each) for each in ranges])


def _flows_without_sink(case: Case, profile: Vector, depths: Vector) -> Vector:
    potential = nodal.curves(case, profile)[1] - depths
    wettest = float(oracle.conductivity(case, head=potential.max() + depths[-1]))
    return np.full(PERIODS, wettest * np.ptp(potential))


def bounds(case: Case) -> Bounds:
    """For closed ends, and a steady sink or none. They hold for every N and every Δt dividing T/PERIODS."""
    assert case.initial.theta
    depth, period = float(case.column.depth), float(case.time.end) / PERIODS
    z = depth * np.sin(np.pi * (np.arange(_POINTS) + 0.5) / (2 * _POINTS)) ** 2
    depths, times = np.hstack([0, z, depth]), period * np.arange(PERIODS + 1)
    initial, profile = case.initial.theta(z), case.initial.theta(depths)
    if case.source:
        source = case.source.rate(z)
        flows = _flows_with_sink(case, profile, source, times)
    else:
        source, flows = np.zeros(z.size), _flows_without_sink(case, profile, depths)

    operator = flows * _norm(np.array([float(oracle.kernel_integral(case, each, digits=15)) for each in z]))
    squared_derivative = period * float(np.sum((operator + _norm(source)) ** 2))
    # ‖θ⁰ + tS‖ + ∫‖L‖ is convex within a period, so it is largest at one of the times.
    state = np.array([_norm(initial + t * source) for t in times]) + period * np.cumsum([0, *operator])
    return Bounds(
        operator=float(operator.max()),
        operator_sum=period * float(operator @ operator),
        derivative=squared_derivative**0.5,
        jumps=period * squared_derivative,
        state=float(state.max()) ** 2,
    )
