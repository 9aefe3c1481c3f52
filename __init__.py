"""A solver for the peridynamic Richards equation, and the suite that verifies it.

Everything here is imported when it is first used, so that `import peririchards` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .model import Case, InputError, load_case
    from .solver import RunStopped, Solution, solve

    __version__: str

__all__ = ["Case", "InputError", "RunStopped", "Solution", "__version__", "load_case", "solve"]

_HOMES = {
    "Case": "model",
    "InputError": "model",
    "load_case": "model",
    "RunStopped": "solver",
    "Solution": "solver",
    "solve": "solver",
}
_PACKAGES = ("manufactured", "model", "oracle", "report", "solver", "strategies", "verify")


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name in _PACKAGES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
