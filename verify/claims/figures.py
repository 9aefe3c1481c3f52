"""Figures of adaptive runs, which another processor's rounding must not move past the gate."""

from collections.abc import Mapping

from ..claim import Figure, error_figure, order_figure

DEFAULT_TOLERANCE = 1e-5  # of adaptive steps on cells


def stepped_error_figure(value: float, tolerance: float = DEFAULT_TOLERANCE) -> Figure:
    """Round-off can tip a step from accepted to rejected. The tolerance bounds that step's error as a root
    mean square, and at a front the largest error is some five times that."""
    return error_figure(value, 5 * tolerance)


def order_figures(orders: Mapping[str, float | None]) -> dict[str, Figure]:
    return {f"{name}: order": order_figure(order) for name, order in orders.items() if order is not None}


def span_of(orders: Mapping[str, float | None]) -> str:
    """For the evidence: "2.00", or "1.98 to 2.01"."""
    seen = sorted(order for order in orders.values() if order is not None)
    if len(seen) < len(orders) or not seen:
        return "not seen"
    return " to ".join(dict.fromkeys(f"{order:.2f}" for order in (seen[0], seen[-1])))
