"""The times that steps must land on, and equal steps between them."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from ...model import Case, Formula
from ...model.numbers import ROUNDING
from ..numerics.arrays import Vector
from ..numerics.lines import marks_of
from ..numerics.switches import ASIDE, in_time
from ..physics.boundaries import Wall

_MOST_MARKS = 16  # along each axis, since each place costs a search in time


class Schedule(NamedTuple):
    start: float
    stop: float
    steps: int
    step: float
    longest: float  # the step that the case asks for

    def times(self, first: int, most: int) -> Vector:
        """The times that bound up to `most` steps, from step number `first` on."""
        last = min(first + most, self.steps)
        times = self.start + np.arange(first, last + 1.0) * self.step
        if last == self.steps:
            times[-1] = self.stop
        return times


def stops(case: Case, walls: Sequence[Wall]) -> list[float]:
    """0, the outputs, openings and records' changes, and features of a flux or, if adaptive, any formula."""
    end, adaptive = float(case.time.end), case.time.method == "adaptive"
    changes = (each.changes.tolist() for each in case.records.values())
    exact = np.array(sorted({0.0, *case.output_floats.tolist(), *case.openings, *chain(*changes)}))
    exact = exact[exact <= end]
    for key, formula in case.forcing.items():
        is_flux = key.endswith((".flux", ".evaporation", ".transpiration", "].rate"))
        if not (isinstance(formula, Formula) and formula.uses("t") and (adaptive or is_flux)):
            continue
        # In a plane, each place on a wall may have its own times, as under a band of rain that moves.
        wall = next((each for each in walls if is_flux and key.startswith(f"{each.name}.")), None)
        places = (wall.x, wall.depths) if wall else (0.0, [0.0, float(case.column.depth)])
        if wall and (means := wall.means.get(key.rpartition(".")[2])):
            places = means.faces  # a mean bends when a switch passes from one face to the next
        elif key == "source.rate" and case.space.method == "cells":
            places = _marked_places(case, formula)
        found = in_time(formula, *places, end)
        after = np.searchsorted(exact, found)
        new = np.minimum(exact[after] - found, found - exact[after - 1]) > ASIDE * found / 2
        exact = np.union1d(exact, found[new])
    return exact.tolist()


def _marked_places(case: Case, formula: Formula) -> tuple[Vector, Vector]:
    """The x and z of the soil's ends and of a source's bands, each of which may have its own times."""
    start = np.zeros(1)
    places = []
    for variable, other, length in (("x", "z", case.column.width or 0), ("z", "x", case.column.depth)):
        marks = marks_of(formula, variable, 0.0, float(length), {other: start, "t": start}).places.along
        places.append(np.concatenate([[0.0, float(length)], marks[:_MOST_MARKS]]))
    return places[0][:, None], places[1]


def just_inside(times: Vector, start: Vector | float, stop: Vector | float) -> Vector:
    """Where to read data that may jump at a stop: on this side of it."""
    return np.minimum(np.maximum(times, start * (1 + ASIDE) + 1e-300), stop * (1 - ASIDE))


def schedules(stops: Sequence[float], longest: float) -> Iterator[Schedule]:
    shortfall = 1 - float(ROUNDING)
    for start, stop in pairwise(stops):
        count = ceil((stop - start) / longest * shortfall)
        yield Schedule(start, stop, count, (stop - start) / count, longest)
