"""What a sequence of measurements does under refinement."""

from collections.abc import Sequence

from ...orders import observed_order

_TOLERANCE = 0.1  # within which an observed order meets theory


def reaches_order(sizes: Sequence[float], errors: Sequence[float], floor: float, order: float) -> bool | None:
    """Whether the errors fall at least at that order, or down to the round-off `floor`."""
    if errors[-1] <= floor:
        return True
    observed = observed_order(sizes, errors, floor)
    return None if observed is None else observed >= order - _TOLERANCE


def vanishes(sizes: Sequence[float], values: Sequence[float], floor: float) -> bool | None:
    """Whether the values tend to zero: at an order that can be told from 0, or down to round-off."""
    return reaches_order(sizes, values, floor, 2 * _TOLERANCE)


def order_text(order: float | None, decimals: int = 2) -> str:
    return "unsettled" if order is None else f"{round(order, decimals) + 0.0:.{decimals}f}"  # never −0.00
