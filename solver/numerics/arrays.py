"""Names for the arrays that the solver passes around."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.floating]
Matrix = NDArray[np.floating]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Points = Any  # a complex array: points of a plane, as x + iz
Records = Any  # an array with named fields
Profile = Callable[[Vector], Vector]  # a function of depth
Field = Callable[[Vector, Vector], Vector]  # a function of depth and time, which broadcast

LANES = 8  # floats in the widest vector register, and in a cache line


def aligned_zeros(rows: int, columns: int) -> Matrix:
    """An array that starts on a cache line."""
    room = np.zeros(rows * columns + LANES)
    return room[-room.ctypes.data // room.itemsize % LANES :][: rows * columns].reshape(rows, columns)
