"""The classical equation with its terms scaled, in a column or a plane.

One polynomial in each layer, cosines across, and Radau's steps on the mixed form, which may saturate.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legvander

from ...references.spectral_elements import lobatto
from ..protocol.problem import Array, Problem
from .plane_series import Box
from .terms import Factors, NoSolution, Profile
from .trial import depths_of

_STAGES = np.array([(4 - 6**0.5) / 10, (4 + 6**0.5) / 10, 1])  # of Radau IIA, which has order 5
_POWERS = np.arange(1, 4)
_BUTCHER = _STAGES[:, None] ** _POWERS / _POWERS @ np.linalg.inv(np.vander(_STAGES, increasing=True))
_INSIDE = 1 - 1e-12  # keeps a layer's last node in that layer, since the source jumps there
_ITERATIONS = 25
_TOLERANCE = 1e-6  # of Newton's last change, relative to the heads: about its square is left


class ScaledClassical:
    """A `Reference`. Heads are held as h[…, x, z], and a column has one x."""

    def __init__(self, problem: Problem, rough: bool) -> None:
        self.problem = problem
        self.soils = (problem.soil, *problem.lower_soils)
        self.degree = (12 if problem.width else 16) + (0 if rough else 4)
        self.times = (
            problem.end * np.linspace(0, 1, 7 if rough else 9) ** 2
        )  # a wrong head starts with a jump
        self.points, weights, self.slopes = lobatto(self.degree)
        self.edges = np.array([0, *problem.interfaces, problem.depth])
        self.halves = np.diff(self.edges) / 2
        self.weights = self.halves[:, None] * weights
        self.nodes = [slice(k * self.degree, (k + 1) * self.degree + 1) for k in range(len(self.soils))]
        self.z = self.edges[:-1, None] + self.halves[:, None] * (1 + _INSIDE * self.points)
        across = (5 if rough else 6) if problem.width else 1
        self.box = Box(problem.width or 1, problem.depth, problem.end, (across, 2, 2))
        self.in_x, self.twice_in_x = self.box.slopes()[:2]
        self.x = self.box.points[0][..., 0]
        self.shape = (across, len(self.soils) * self.degree + 1)
        self.data = cache(self._data)

    def __call__(self, factors: Factors) -> Profile:
        if min(factors.conductivity, factors.storage) < 0:  # diffusion backwards in time
            raise NoSolution
        head = np.empty(self.shape)
        for nodes, z in zip(self.nodes, self.z, strict=True):
            head[:, nodes] = self._given(self.problem.initial_head, z)
        for start, end in pairwise(self.times):
            head = self._step(head, start, end - start, factors)
        return partial(self._theta, head)

    def _given(self, function: Callable[..., Array], *arguments: Array | float) -> Array:
        return function(self.x, *arguments) if self.problem.width else function(*arguments)

    def _data(self, t: float) -> tuple[Array, Array, Array]:
        """What the source gives to each node, and the values at the top and at the bottom."""
        source = np.zeros(self.shape)
        for nodes, z, weights in zip(self.nodes, self.z, self.weights, strict=True):
            source[:, nodes] += weights * self._given(self.problem.source, z, t)
        top, bottom = (np.ravel(self._given(end.value, t)) for end in (self.problem.top, self.problem.bottom))
        return source, top, bottom

    def _stored_and_gained(self, head: Array, factors: Factors) -> Array:
        """The water of each node, and its gain from all that depends on the head."""
        stored = np.zeros(head.shape)
        gained = np.zeros(head.shape)
        for soil, nodes, half, weights in zip(self.soils, self.nodes, self.halves, self.weights, strict=True):
            h = head[..., nodes]
            k = factors.conductivity * soil.conductivity_at_head(h)
            stored[..., nodes] += factors.storage * weights * soil.water_content(h)
            gained[..., nodes] += (
                (weights * k * (factors.gravity - h @ self.slopes.T / half)) @ self.slopes / half
            )
            if self.problem.width:
                gained[..., nodes] += weights * (
                    (self.in_x @ k) * (self.in_x @ h) + k * (self.twice_in_x @ h)
                )
        if self.problem.bottom.kind == "free":
            drainage = factors.conductivity * self.soils[-1].conductivity_at_head(head[..., -1])
            gained[..., -1] -= factors.bottom * drainage
        return np.array([stored, gained])

    def _step(self, old: Array, t: float, dt: float, factors: Factors) -> Array:
        """Newton's method on the heads of all three stages."""
        sources, tops, bottoms = map(np.array, zip(*map(self.data, t + dt * _STAGES), strict=True))
        supplied = factors.source * sources
        heads = np.array([old] * 3)
        free = np.ones(heads.shape, bool)
        ends = (
            (0, self.problem.top, factors.top * tops),
            (-1, self.problem.bottom, factors.bottom * bottoms),
        )
        for node, end, values in ends:
            if end.kind == "head":
                heads[..., node] = values
                free[..., node] = False
            else:
                supplied[..., node] += values
        before = self._stored_and_gained(old, factors)[0]
        scale = np.abs(old).max()
        nudge = 1e-7 * scale
        nudges = nudge * np.eye(old.size + 1, old.size, -1).reshape(-1, 1, *self.shape)  # the first is none
        for _ in range(_ITERATIONS):
            stored, gained = self._stored_and_gained(heads + nudges, factors).reshape(2, -1, 3, old.size)
            residual = stored[0] - before.ravel() - dt * _BUTCHER @ (gained[0] + supplied.reshape(3, -1))
            jacobian = np.einsum("ij,bja->iajb", np.eye(3), (stored[1:] - stored[0]) / nudge)
            jacobian -= np.einsum("ij,bja->iajb", dt * _BUTCHER, (gained[1:] - gained[0]) / nudge)
            unknown = free.ravel()
            try:
                matrix = jacobian.reshape(heads.size, -1)[unknown][:, unknown]
                change = np.linalg.solve(matrix, -residual.ravel()[unknown])
            except np.linalg.LinAlgError:
                break
            largest = np.abs(change).max() / scale
            heads[free] += change / max(1, 2 * largest)
            if largest < _TOLERANCE:
                return heads[-1]
        raise NoSolution

    def _theta(self, head: Array, nodes: Array) -> Array:
        z = depths_of(nodes)
        layers = np.searchsorted(self.problem.interfaces, z, side="right")
        to_series = np.linalg.inv(legvander(self.points, self.degree))
        series = np.array([to_series @ head[:, each].T for each in self.nodes])  # [layer, degree, x]
        in_z = legvander((z - self.edges[layers]) / self.halves[layers] - 1, self.degree)
        x = nodes[0] if self.problem.width else 0 * z
        in_x = self.box.bases(x, 0, 0)[0] @ np.linalg.inv(self.box.bases(self.x[:, 0], 0, 0)[0])
        return self.problem.water_content(np.einsum("nd,ndx,nx->n", in_z, series[layers], in_x), z)
