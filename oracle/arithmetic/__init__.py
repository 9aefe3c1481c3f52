"""Numbers, balls, formulas and rules of quadrature at any precision."""
