"""Public names that are imported when they are first used, so that a user loads only what they need."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any


def lazy_attributes(package: str, homes: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """A package's `__getattr__`. It finds the modules in `homes`, and the names that are listed for each."""

    def find(name: str) -> Any:
        for home, names in homes.items():
            if name == home or name in names:
                module = import_module(f".{home}", package)
                return module if name == home else getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
