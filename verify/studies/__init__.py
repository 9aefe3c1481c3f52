"""Studies of any program's results, for `order` and `compare`."""
