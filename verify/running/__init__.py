"""Run claims, in processes or on a cluster, and hold them against a baseline."""
