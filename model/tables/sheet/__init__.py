"""From a saved file to columns of numbers."""
