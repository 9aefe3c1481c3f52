"""The water table that Vauclin, Khanji and Vachaud (1979, figure 10) measured, good to about 1 cm.

It was digitised in Model-Intercomparison-Datasets/Vauclin1979. The times are those of the figure.
"""

import numpy as np

from ..soils import Array

# At each time in hours: x and the depth, in cm.
MEASURED = {
    2: ((28.4, 121.9), (100.4, 128.3)),
    3: ((2.4, 97.9), (70.0, 107.2), (160.0, 124.7)),
    4: ((2.4, 87.8), (70.3, 96.8), (130.5, 110.1), (160.6, 117.5)),
    8: ((2.0, 79.0), (11.3, 80.6), (36.3, 80.3), (70.3, 85.8), (130.1, 97.7), (160.6, 104.9)),
}
DEPTHS = np.array([depth for points in MEASURED.values() for _, depth in points])


def water_table(x: Array, depths: Array, head: Array) -> Array:
    """Its depth at each measured point, from head[time, x, depth] at the measured times."""
    found = []
    for points, state in zip(MEASURED.values(), head, strict=True):
        lasts = [np.flatnonzero(each < 0)[-1] for each in state]
        table = [
            np.interp(0, each[n : n + 2], depths[n : n + 2]) for each, n in zip(state, lasts, strict=True)
        ]
        found += [np.interp(across, x, table) for across, _ in points]
    return np.array(found)
