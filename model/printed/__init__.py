"""Results as programs and papers print them, for `order` and `compare`."""
