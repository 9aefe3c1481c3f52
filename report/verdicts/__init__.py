"""The reports of `verify` and `check`."""
