"""A vertical plane: cells with cracks, and cosines by Chebyshev polynomials."""
