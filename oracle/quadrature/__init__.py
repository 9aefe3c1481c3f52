"""L by Gauss rules on panels, with a bound on the error."""
