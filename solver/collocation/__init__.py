"""Chebyshev collocation of the integral: on one polynomial, on elements, or as the paper prints it."""
