"""The experiments that a checked solver goes through."""
