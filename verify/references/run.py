"""A whole run of the reference column."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...model import Case
from .cells import FLOWS, CellEquations
from .soils import Array
from .steps import Advance


@dataclass(frozen=True)
class Run:
    depths: Array  # of the cells' centres
    theta: Array  # [output time, cell]
    totals: dict[str, Array]  # the storage and each of the FLOWS so far, at the output times


def run_cells(case: Case, advance: Advance) -> Run:
    """On `space.count` cells. The case's own time method is not read."""
    column = CellEquations(case)
    outputs = [float(time) for time in case.output_times]
    head = column.initial_head()
    states = {0.0: np.concatenate([column.water_content(head), np.zeros(len(FLOWS))])}
    stops = sorted({0.0, *outputs, *(time for time in column.changes() if 0 < time < outputs[-1])})
    for start, stop in pairwise(stops):
        states[stop], head = advance(column, states[start], head, start, stop)
    theta, flows = np.hsplit(np.array([states[time] for time in outputs]), [column.z.size])
    totals = {"storage": column.dz * theta.sum(axis=1), **dict(zip(FLOWS, flows.T, strict=True))}
    return Run(column.z, theta, totals)
