"""The versions that a report was made with."""

import platform
from importlib.metadata import version

_PACKAGES = ("peririchards", "numpy", "scipy", "numba", "mpmath", "gmpy2", "python-flint")


def environment() -> dict[str, str]:
    return {
        **{name: version(name) for name in _PACKAGES},
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }
