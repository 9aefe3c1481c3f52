"""Kernels, soils and boundary conditions, in floats."""
