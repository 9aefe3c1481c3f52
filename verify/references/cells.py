"""The equations of a column on equal cells, as docs/methods.md states them, in plain NumPy.

Of the case they use only its numbers and formulas: the rows of a profile or a record are read here.
A state has the cells along its last axis, so that several can be evaluated at once.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil

import numpy as np

from ...model import Case, InputError
from ...model.physics.conditions import BoundaryCondition
from ...model.physics.kernels import Centred
from .gauss import composite_rule
from .kernels import plain_kernel
from .soils import Array, plain_soil

FLOWS = ("top", "bottom", "source", "runoff")
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def bond_weights(case: Case, dz: float) -> Array:
    """wₖ = ∫γ ξ² hatₖ dξ/(k·dz)² for k = 1, 2, …, with the share of k = 0 given to k = 1."""
    inner, outer = map(float, case.kernel_support)
    if outer <= dz and isinstance(case.kernel, Centred):
        return np.array([dz**-2])
    k = np.arange(1, ceil(outer / dz * (1 - 1e-12)) + 1)
    edges = np.unique(np.clip(dz * np.append(0, k), inner, outer))
    xi, shares = composite_rule(edges, 16)
    hats = np.maximum(0, 1 - np.abs(np.maximum(xi / dz, 1) - k[:, None]))
    return hats @ (shares * plain_kernel(case)(xi) * xi**2) / (k * dz) ** 2


class CellEquations:
    def __init__(self, case: Case) -> None:
        if not isinstance(case.kernel, Centred) or case.kernel.horizon >= case.column.depth:
            raise InputError("The reference on cells needs a kernel with a horizon shorter than the column.")
        self.case = case
        self.depth = float(case.column.depth)
        self.dz = self.depth / case.space.count
        self.z = self.dz * (np.arange(case.space.count) + 0.5)
        self.bonds = bond_weights(case, self.dz)
        # Beyond an end, a cell would have had the bonds that are longer than its distance from that end.
        cut_off = (self.bonds * np.arange(1, self.bonds.size + 1) * self.dz)[::-1]
        self.shares = np.cumsum(cut_off)[::-1]
        self.soils = [plain_soil(layer.soil) for layer in case.strata]
        edges = np.searchsorted(self.z, [0, *map(float, case.interfaces), self.depth])
        self.layers = [slice(*each) for each in pairwise(edges)]
        self.ends = case.conditions
        self.records = {
            id(end): ([float(start) for start in end.file.starts], [float(flux) for flux in end.file.fluxes])
            for end in case.conditions.values()
            if end.file
        }

    def _by_layer(self, curves: Sequence[Callable[[Array], Array]], values: Array) -> Array:
        pieces = [curve(values[..., cells]) for curve, cells in zip(curves, self.layers, strict=True)]
        return np.concatenate(pieces, axis=-1)

    def water_content(self, head: Array) -> Array:
        return self._by_layer([soil.water_content for soil in self.soils], head)

    def head(self, theta: Array) -> Array:
        return self._by_layer([soil.head for soil in self.soils], theta)

    def initial_head(self) -> Array:
        """For a smooth formula, or for a profile of θ, of which each cell takes its mean."""
        initial = self.case.initial
        if profile := initial.file:
            assert initial.theta
            rows = np.array(profile.depths, float)
            z, weights = composite_rule(np.union1d(np.append(self.z - self.dz / 2, self.depth), rows), 1)
            water = weights * np.interp(z, rows, np.array(profile.values, float))
            values = np.bincount((z // self.dz).astype(int), water)[: self.z.size] / self.dz
        else:
            formula = initial.theta or initial.head
            assert formula
            values = formula(self.z, 0.0)
        return self.head(values) if initial.theta else values

    def changes(self) -> set[float]:
        """The times at which a record's flux changes."""
        return {start for starts, _ in self.records.values() for start in starts}

    def _given_flux(self, end: BoundaryCondition, depth: float, time: float, since: float) -> float:
        if end.file:
            starts, fluxes = self.records[id(end)]
            return fluxes[bisect_right(starts, since) - 1]
        return float(end.flux(depth, time)) if end.flux else 0.0

    def _inflow(self, side: int, time: float, since: float) -> Callable[[Array, Array], tuple[Array, Array]]:
        """From K and H in the cells next to an end, nearest first: the flux into each, and the runoff."""
        end = self.ends.get("bottom" if side else "top")
        depth = self.depth if side else 0.0
        soil, distances = self.soils[side], self.z[: self.shares.size]

        def from_head(head: Array) -> Callable[[Array, Array], Array]:
            k_end = soil.conductivity_at_head(head)
            return lambda K, H: (K + k_end) / 2 * (head - depth - H) / distances

        none = np.zeros_like(distances)
        if not end:
            return lambda K, H: (0 * K, none)
        if getattr(end, "drainage", None):
            return lambda K, H: (0 * K - K[..., :1], none)
        if held := end.head or end.theta:
            value = held(depth, time)
            drawn = from_head(value if end.head else soil.head(value))
            return lambda K, H: (drawn(K, H), none)
        flux = self._given_flux(end, depth, time, since)
        max_head = getattr(end, "max_head", None)
        if max_head is None:
            return lambda K, H: (0 * K + flux, none)
        capacity = from_head(np.array(float(max_head)))

        def rain(K: Array, H: Array) -> tuple[Array, Array]:
            entering = np.minimum(flux, capacity(K, H))
            return entering, flux - entering

        return rain

    def equations(self, time: float, since: float) -> Callable[[Array], Array]:
        """From the heads: ∂θ/∂t in each cell, followed by the rates of the FLOWS.

        A record gives the row that holds from `since` on, so that a step that ends on a change keeps its row.
        """
        top, bottom = (self._inflow(side, time, since) for side in (0, -1))
        source = np.zeros_like(self.z)
        if self.case.source:  # its mean in each cell, where it must be smooth
            source = self.case.source.rate(self.z[:, None] + self.dz * _POINTS / 2, time) @ _WEIGHTS / 2
        near = self.shares.size
        conductivities = [soil.conductivity_at_head for soil in self.soils]

        def rates(head: Array) -> Array:
            K = self._by_layer(conductivities, head)
            H = head - self.z
            result = np.empty((*head.shape[:-1], self.z.size + len(FLOWS)))
            rate = result[..., : self.z.size]
            rate[...] = source
            for k, weight in enumerate(self.bonds, start=1):
                upward = weight / 2 * (K[..., k:] + K[..., :-k]) * (H[..., k:] - H[..., :-k])
                rate[..., :-k] += upward
                rate[..., k:] -= upward
            above, runoff = top(K[..., :near], H[..., :near])
            below, _ = bottom(K[..., : -near - 1 : -1], H[..., : -near - 1 : -1])
            rate[..., :near] += self.shares * above
            rate[..., : -near - 1 : -1] += self.shares * below
            flows = (above @ self.shares, below @ self.shares, source.sum(), runoff @ self.shares)
            for index, flow in enumerate(flows, start=self.z.size):
                result[..., index] = self.dz * flow
            return result

        return rates
