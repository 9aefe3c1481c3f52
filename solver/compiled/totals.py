"""The amounts of water that a run sums over time."""

from enum import IntEnum


class Total(IntEnum):
    """Their places in a vector of totals. In lower case, each is a field of `Water` and of `History`."""

    TOP = 0
    BOTTOM = 1
    SOURCE = 2
    RUNOFF = 3
    EVAPORATION = 4
    UPTAKE = 5
    POND = 6
    LEFT = 7
    RIGHT = 8
    CRACKS = 9


TOTALS = len(Total)
