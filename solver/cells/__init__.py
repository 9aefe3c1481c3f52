"""Equal cells with positive weights: exactly conservative, and able to pass through saturation."""
