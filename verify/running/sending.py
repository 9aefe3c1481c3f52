"""A user's function, made fit to travel to another process."""

import sys
from contextlib import suppress
from functools import cache, partial
from types import ModuleType

import cloudpickle

from ...model.errors import InputError
from ..python_files import was_read_by_us


def packed(solve: object) -> bytes:
    """The function with the present values of its globals, so that its module is not imported again."""
    inner = solve
    while isinstance(inner, partial):
        inner = inner.func
    own, findable = getattr(inner, "__module__", None), cache(_findable)
    known = cloudpickle.list_registry_pickle_by_value()
    modules = {
        name: module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and vars(module).get("__file__")
        and module.__name__ == name
        and name not in known
        and not name.startswith(("peririchards.verify.", "peririchards.model."))
    }
    read_by_us = {name for name, module in modules.items() if was_read_by_us(module)}
    local = {name for name in modules if name == own or not findable(name.partition(".")[0])}
    with suppress(Exception):  # a global such as a loaded library does not travel, but can be imported
        return _with_copies(solve, [modules[name] for name in local | read_by_us])
    try:
        return _with_copies(solve, [modules[name] for name in read_by_us])
    except Exception as error:
        raise InputError(
            f"the solver cannot be sent to another process ({error}). Pass 'FILE.py:FUNCTION' instead."
        ) from None


def _with_copies(solve: object, modules: list[ModuleType]) -> bytes:
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(solve)
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _findable(name: str) -> bool:
    with suppress(Exception):
        return any(finder.find_spec(name, None) for finder in sys.meta_path)
    return False
