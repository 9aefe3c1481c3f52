"""A solver for the peridynamic Richards equation, and the suite that verifies it.

Everything here is imported when it is first used, so that `import peririchards` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .lazy import lazy_attributes

if TYPE_CHECKING:
    from .model import Case, InputError, load_case
    from .solver import RunStopped, Solution, solve

    __version__: str

__all__ = ["Case", "InputError", "RunStopped", "Solution", "__version__", "load_case", "solve"]

_PACKAGES = {
    "model": ("Case", "InputError", "load_case"),
    "solver": ("RunStopped", "Solution", "solve"),
    **dict.fromkeys(("manufactured", "oracle", "report", "strategies", "verify"), ()),
}
_find = lazy_attributes(__name__, _PACKAGES)


def __getattr__(name: str) -> Any:
    return import_module("importlib.metadata").version(__name__) if name == "__version__" else _find(name)


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
