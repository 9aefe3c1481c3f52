"""A manufactured source by quadrature in floats, which the oracle confirms before it is used.

F(ξ) = K̄·(H′ − H) is formed as K̄·ξ times the mean slope of H, so that nothing cancels towards the pole.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebder, chebfit, chebpts1, chebval
from numpy.polynomial.legendre import leggauss
from scipy.special import roots_jacobi

from ....manufactured import Manufactured, Source
from ....manufactured.sampling import Sampler
from ....manufactured.tables import table_of
from ....model import Case, Formula
from ....oracle.physics.boundaries import boundary_term
from ...references.kernels import Kernel, Weighted, plain_kernel
from ...references.soils import plain_soil
from ..protocol.problem import Array

_DEGREE = 96  # of K and H over the column; the oracle would notice if it were too low
_X, _W = leggauss(14)
_NEAREST = 1e-12  # of the column: where the limit at an end is taken
_COMPARED_DEPTHS = np.array([1e-3, 0.07, 0.62, 0.96])  # of the column


@dataclass(frozen=True, eq=False)
class _Sampler(Sampler):
    """It also allows for the terms of the case's ends."""

    @cached_property
    def _kernel(self) -> Kernel:
        return plain_kernel(self.case)

    @cached_property
    def _agrees_with_oracle(self) -> bool:
        z, t = float(self.case.column.depth) * _COMPARED_DEPTHS, 0.62 * float(self.case.time.end)
        terms = np.array(super()._terms(z, t))
        return np.abs(self._flow(z, t) - terms[1]).max() <= self.tolerance / 4 * np.abs(terms).max()

    def _terms(self, z: Array, t: float) -> tuple[Array, Array]:
        if self._agrees_with_oracle:
            rate, flow = self._rates(z, t), self._flow(z, t)
        else:
            rate, flow = super()._terms(z, t)
        state, time = self.solution.expression, min(t, self.case.time.end)
        assert isinstance(state, Formula)
        for end in (end for end in ("top", "bottom") if getattr(self.case, end)):
            terms = boundary_term(self.case, end, z.tolist(), state=state, time=time, digits=13)
            flow = flow + np.array(terms, dtype=float)
        return rate, flow

    def _rates(self, z: Array, t: float) -> Array:
        """The trials are entire in time, and a series of low degree holds them to round-off."""
        end, x = float(self.case.time.end), chebpts1(18)
        series = chebfit(x, self.solution.theta(z, end * (1 + x[:, None]) / 2), 17)
        series[np.abs(series) < 1e-16] = 0
        slope = chebder(series, scl=2 / end)
        return np.asarray(chebval(2 * t / end - 1, slope), dtype=float)

    def _flow(self, depths: Array, t: float) -> Array:
        depth, soil = float(self.case.column.depth), plain_soil(self.case.soil)
        k, h = (
            Chebyshev.interpolate(
                lambda z, curve=curve: curve(self.solution.theta(z, t)), _DEGREE, [0, depth]
            )
            for curve in (soil.conductivity, soil.head)
        )
        k, h = (series.trim(4e-15 * np.abs(series.coef).max()) for series in (k, h))
        slope = h.deriv() - 1
        # The ends rest, and the pole would magnify what rounding says otherwise.
        if self.case.kernel.pole >= 2:
            slope -= Chebyshev.fit([0, depth], slope(np.array([0, depth])), 1, [0, depth])
        inside = depth * np.clip(depths / depth, _NEAREST, 1 - _NEAREST)
        return np.array([self._at(z, k, slope) for z in inside])

    def _at(self, z: float, k: Chebyshev, slope: Chebyshev) -> float:
        kernel, power = self._kernel, float(self.case.kernel.pole)
        reach = np.minimum([z, float(self.case.column.depth) - z], kernel.breaks[-1])
        first = min(reach.min(), kernel.breaks[1])
        doubling = first * 2 ** np.arange(np.log2(kernel.breaks[-1] / first))  # away from the pole
        edges = np.unique([*kernel.breaks, *reach, *_towards_breaks(kernel), *doubling])
        edges = edges[edges >= kernel.breaks[0]]
        x, w = np.tile(_X, (edges.size - 1, 1)), np.tile(_W, (edges.size - 1, 1))
        # The pair of the two sides vanishes to the whole part of the power.
        if exponent := int(power) - power:
            x[0], w[0] = roots_jacobi(_X.size, 0, exponent)
            w[0] /= (1 + x[0]) ** exponent
        half = np.diff(edges)[:, None] / 2
        xi = (edges[:-1, None] + half * (1 + x)).ravel()
        steps = np.where(xi < reach[:, None], xi, 0) * [[-1], [1]]  # [side, point]
        mean_slopes = slope(z + steps[..., None] * (1 + _X) / 2) @ _W / 2
        pair = ((k(z) + k(z + steps)) / 2 * steps * mean_slopes).sum(axis=0)
        return float((half * w).ravel() @ (kernel(xi) * pair))


def _towards_breaks(kernel: Kernel) -> Array:
    """Panels that shrink, since a formula may end as √(1 − r²) does."""
    if not isinstance(kernel, Weighted):
        return np.empty(0)
    breaks = np.array(kernel.breaks)
    gaps = np.outer(4.0 ** -np.arange(1, 18), np.diff(breaks))
    return np.concatenate([breaks[1:] - gaps, (breaks[:-1] + gaps)[:, 1:]], axis=1).ravel()


def quick_table(case: Case, solution: Manufactured, tolerance: float) -> Source:
    """S = ∂θ/∂t − L(θ), less the terms of the case's ends."""
    return table_of(lambda in_time: _Sampler(case, solution, in_time), tolerance)
