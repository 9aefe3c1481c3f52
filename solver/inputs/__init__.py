"""A case's data as arrays, and where in depth and time they are not smooth."""
