"""The means of a formula over the cells of a line or of a rectangle."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model import Formula
from .arrays import Indices, Matrix, Vector
from .lines import Places, in_order, marks_of, on_every_line
from .panels import POINTS, resolving_edges, rule_on
from .scanning import uneven_points
from .switches import in_time

_ALONG, _ACROSS = 1e-10, 1e-9  # tolerances of a panel. The integrals along lines are the data across them
_SAME_MEANS = 1e-12  # of ∫|f|: a rule with fewer points will do
_SAME_VALUES = 1e-8  # relative
_SECOND_ORDER = 4 / 24  # of the centres' second difference: four times the error of the midpoint rule
_MISREAD = 0.05  # of their range: where a Gaussian is read better, the sum over its centres is right to 1e-6
_BESIDE = 1e-11  # of a line: so near a switch, a continuous formula is the same on both sides
_TIMES, _MOST_WINDOWS = 8, 64  # at which a rule for all times is fitted
_MOST_LINES = 2**15  # in one halving across them
_TIMES_AT_ONCE = 4  # that share a rule, if the marks move

Function = Callable[[Vector, Vector, Vector], Vector]  # of z, t and x


class _Rule(NamedTuple):
    """One row for each panel."""

    along: Matrix
    across: Matrix
    weights: Matrix  # those of a cell add up to 1
    cell: Indices


class CellMeans:
    """Of the formula, or of a `function` that is as smooth as it but for jumps at the depths `breaks`.

    A single face in x or in z means that the cells lie on that line. Cells are counted row by row.
    The integrals are taken along lines in depth, and then across the lines, or else along one line in x.
    """

    def __init__(
        self,
        formula: Formula,
        x_faces: Vector,
        z_faces: Vector,
        end: float = 0.0,
        function: Function | None = None,
        breaks: Sequence[float] = (),
    ) -> None:
        self.formula = formula
        self.faces = (x_faces, z_faces)
        self.resolved = True  # so far
        self._function = function or formula
        self._end = end if formula.uses("t") else 0.0
        self._breaks = np.array(breaks, dtype=float)
        self._shape = (max(z_faces.size - 1, 1), max(x_faces.size - 1, 1))
        x_faces = x_faces if formula.uses("x") else x_faces[:1]
        self._in_depth = z_faces.size > 1 and (formula.uses("z") or bool(breaks) or x_faces.size == 1)
        self._along, self._across = (z_faces, x_faces) if self._in_depth else (x_faces, z_faces[:1])
        self._names = ("z", "x") if self._in_depth else ("x", "z")
        self._is_cut = False
        self._moves = False

    def __call__(self, times: Vector) -> Matrix:
        """The means[time, cell]."""
        if rule := self._lasting_rule:
            means = self._means(rule, times)
        else:
            groups = np.split(times, np.arange(_TIMES_AT_ONCE, times.size, _TIMES_AT_ONCE))
            means = np.vstack([self._means(self._rule(each, self._strips(each)), each) for each in groups])
        if not self._in_depth:
            return np.tile(means, self._shape[0])
        return means if self._across.size > 1 else means.repeat(self._shape[1], axis=1)

    def needs_means(self, z: Vector, x: Vector | float) -> bool:
        """Whether the formula jumps, or switches inside a cell, or is misread at these centres.

        It is misread if a mean differs by more than the curvature between the centres explains.
        """
        self._marks_across(self.sample_times)
        if self._moves or self._is_cut:
            return True
        means = self(self.sample_times)
        centres = self._function(z, self.sample_times[:, None], np.asarray(x))
        grid = centres.reshape(-1, *self._shape)
        bends = sum(np.abs(np.diff(grid, 2, axis)).max(initial=0) for axis in (1, 2))
        allowed = min(_SECOND_ORDER * bends, _MISREAD * np.ptp(centres)) + _SAME_VALUES * np.abs(means).max()
        return bool(np.abs(means - centres).max() > allowed) or not self.resolved

    @cached_property
    def sample_times(self) -> Vector:
        """Some lie between the formula's switches in time, since it may act in a short window."""
        if not self._end:
            return np.zeros(1)
        ends = dict(zip(self._names, (self._along[[0, -1]], self._across[[0, -1]]), strict=True))
        marks = in_time(self.formula, ends["x"], ends["z"], self._end)
        between = (np.append(0, marks) + np.append(marks, self._end)) / 2
        even = uneven_points(self._end, _TIMES)
        return np.unique(np.concatenate([even, marks[:_MOST_WINDOWS], between[:_MOST_WINDOWS]]))

    @cached_property
    def _lasting_rule(self) -> _Rule | None:
        """The cheapest that serves at all times, or None if the marks move."""
        times = self.sample_times
        self._marks_across(times)
        if self._moves:
            return None
        strips = self._strips(times)
        if not self._end and self._along.size * self._across.size < 2**16:
            return self._rule(times, strips)
        rule = self._rule(times, strips, 1)
        means = self._means(rule, times)
        for points in range(2, POINTS + 1):
            finer = self._rule(times, strips, points)
            better = self._means(finer, times)
            if np.abs(better - means).sum() <= _SAME_MEANS * np.abs(better).sum() and not self._is_cut:
                break
            rule, means = finer, better
        return rule

    def _values(self, along: Matrix, across: Matrix, times: Vector) -> Matrix:
        z, x = (along, across) if self._in_depth else (across, along)
        return self._function(z, times[:, None, None], x)

    def _marks(self, axis: int, others: Vector, times: Vector) -> Places:
        """Along (0) or across (1), on the lines that lie at `others`, for all the times together."""
        faces = (self._along, self._across)[axis]
        lines = {self._names[1 - axis]: np.tile(others, times.size), "t": times.repeat(others.size)}
        found = marks_of(self.formula, self._names[axis], faces[0], faces[-1], lines)
        self._is_cut = self._is_cut or self._cuts(axis, lines, found.switches)
        self._moves |= found.moves
        self.resolved &= found.complete
        return Places(found.places.line % others.size, found.places.along)

    def _cuts(self, axis: int, lines: dict[str, Vector], switches: Places) -> bool:
        """Whether one of the switches lies inside a cell, or is a jump between two."""
        faces = (self._along, self._across)[axis]
        step = _BESIDE * faces[-1]
        inner = (faces[0] + step < switches.along) & (switches.along < faces[-1] - step)
        if not inner.any():
            return False
        sides = switches.along[inner] + np.array([[-step], [step]])
        if np.equal(*faces.searchsorted(sides)).any():
            return True
        places = {name: each[switches.line[inner]] for name, each in lines.items()}
        before, after = self.formula(**places, **{self._names[axis]: sides})
        return bool((np.abs(after - before) > _SAME_VALUES * np.abs(after + before)).any())

    def _marks_across(self, times: Vector) -> Vector:
        """Where a switch meets a face, and where a patch begins and ends on the line through its middle."""
        lines = np.unique(np.linspace(self._across[0], self._across[-1], 5))
        middles = self._marks(0, lines, times).along
        if self._across.size == 1:
            return np.empty(0)
        return np.unique(self._marks(1, np.union1d(self._along, middles), times).along)

    def _edges_along(self, across: Vector, times: Vector) -> Places:
        marks = in_order(self._marks(0, across, times), on_every_line(self._breaks, across.size))
        edges, resolved = resolving_edges(
            lambda line, along: self._values(along, across[line], times),
            self._along[0], self._along[-1], across.size, marks, _ALONG,
        )  # fmt: skip
        self.resolved &= resolved
        return edges

    def _strips(self, times: Vector) -> Places | None:
        """The edges of the panels across the lines, if there is more than one line."""
        if self._across.size == 1:
            return None

        def integrals(_: Indices, across: Matrix) -> Matrix:
            lines = across.ravel()
            self.resolved &= lines.size <= _MOST_LINES
            if not self.resolved:  # no more halving would help
                return np.zeros((times.size, *across.shape))
            line, along, weights = rule_on(self._edges_along(lines, times))
            weights = weights * (1 + along / self._along[-1]) ** 2  # so that a wave does not cancel
            panels = (self._values(along, lines[line, None], times) * weights).sum(axis=-1)
            sums = np.add.reduceat(panels, line.searchsorted(np.arange(lines.size)), axis=1)
            return sums.reshape(times.size, *across.shape)

        marks = on_every_line(self._marks_across(times), 1)
        edges, resolved = resolving_edges(integrals, self._across[0], self._across[-1], 1, marks, _ACROSS)
        self.resolved &= resolved
        faces = on_every_line(self._across, 1)
        return in_order(edges, faces) if self.resolved else faces

    def _rule(self, times: Vector, strips: Places | None, points: int = POINTS) -> _Rule:
        across, shares, column = self._across, np.ones(1), np.zeros(1, np.intp)
        if strips:
            _, places, widths = rule_on(strips, points)
            across = places.ravel()
            column = _cell_of(self._across, across)
            shares = widths.ravel() / np.diff(self._across)[column]
        edges = in_order(self._edges_along(across, times), on_every_line(self._along, across.size))
        line, along, weights = rule_on(edges, points)
        row = _cell_of(self._along, along.mean(axis=1))
        weights = weights * (shares[line] / np.diff(self._along)[row])[:, None]
        return _Rule(along, across[line, None], weights, row * max(self._across.size - 1, 1) + column[line])

    def _means(self, rule: _Rule, times: Vector) -> Matrix:
        cells = (self._along.size - 1) * max(self._across.size - 1, 1)
        means = np.empty((times.size, cells))
        at_once = max(1, 2**20 // rule.weights.size)
        for first in range(0, times.size, at_once):
            values = self._values(rule.along, rule.across, times[first : first + at_once])
            panels = np.einsum("tpk,pk->tp", values, rule.weights)
            place = rule.cell + cells * np.arange(len(panels))[:, None]
            means[first : first + at_once] = np.bincount(place.ravel(), panels.ravel()).reshape(-1, cells)
        return means


def _cell_of(faces: Vector, places: Vector) -> Indices:
    return faces[1:-1].searchsorted(places)
