"""A record of a quantity in time."""
