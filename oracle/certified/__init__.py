"""Proven bounds on L, in Arb. This shares no arithmetic with the quadrature."""
