"""Reference solutions, by code that shares nothing with the solver."""
