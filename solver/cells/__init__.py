"""Cells joined by positive weights: exactly conservative, and able to pass through saturation."""
