"""Settings under which every run of the tests gives the same result, with or without `pytest -n`."""

import os

# Set before NumPy loads, and inherited by subprocesses. Threads would change the order of sums, and fight
# pytest's own workers for the cores.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

from hypothesis import HealthCheck, settings  # noqa: E402
from hypothesis.internal.conjecture import providers  # noqa: E402

# Hypothesis also draws the literals of whichever project modules are loaded, so its examples would depend on
# which tests ran before. It has no setting for that. tests/properties/test_profile.py watches this patch.
providers.is_local_module_file = lambda _: False

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")
