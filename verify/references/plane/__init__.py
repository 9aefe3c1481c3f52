"""Independent answers in a plane."""
