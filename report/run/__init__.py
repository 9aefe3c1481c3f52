"""The tables and pictures of one run."""
