"""A measured profile."""
