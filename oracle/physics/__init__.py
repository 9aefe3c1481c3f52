"""Soils, kernels and boundary terms, written from their definitions."""
