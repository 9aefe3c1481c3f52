import os

from . import THREADS

# Set before NumPy loads, and inherited by child processes.
for library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = str(THREADS)
os.environ["VECLIB_MAXIMUM_THREADS"] = str(THREADS)

from .harness.command import main  # noqa: E402

raise SystemExit(main())
