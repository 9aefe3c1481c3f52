"""The one judge of convergence. No order is fitted anywhere else."""

from .slopes import Shape
from .verdicts import Convergence, Order, Slack, judge_order, measure_order, observed_order

__all__ = ["Convergence", "Order", "Shape", "Slack", "judge_order", "measure_order", "observed_order"]
