"""One polynomial reads a source at its nodes, and so may miss a part of it."""

from collections.abc import Callable

import numpy as np

from ...model import Case
from ..numerics.arrays import Matrix, Vector
from .on_cells import Faces, source_means

_MISREAD = 0.02  # of the water that the source moves: about the error of a usual grid
_PARTS = 16  # of each side, so that a source and a sink do not cancel in that measure


def misread_source_warnings(case: Case, at_nodes: Callable[[Vector], Matrix], weights: Vector) -> list[str]:
    """`at_nodes` gives the source[time, node]."""
    depth, width = float(case.column.depth), float(case.column.width or 0)
    faces = Faces(np.unique(np.linspace(0, width, _PARTS + 1)), np.linspace(0, depth, _PARTS + 1))
    if not (means := source_means(case, faces)):
        return []
    written = means(means.sample_times)
    read = at_nodes(means.sample_times) @ weights / (depth * (width or 1))
    if not np.abs(read - written.mean(axis=1)).max() > _MISREAD * np.abs(written).mean(axis=1).max():
        return []
    return [
        "source.rate changes between the nodes, which alone are read, so its total is wrong. "
        'Use a higher space.degree, or space.method = "cells".'
    ]
