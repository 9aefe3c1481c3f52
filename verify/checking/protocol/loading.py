"""Bring a user's function into the process that runs it."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType

import cloudpickle

from ....model.errors import InputError, excerpt
from ...python_files import compiled_file, import_file
from .answers import Solve


@dataclass(frozen=True)
class SolverFile:
    """A function in a Python file, which only the solver's own process imports."""

    path: Path
    function: str

    @classmethod
    def parse(cls, text: str) -> "SolverFile":
        path, _, function = text.rpartition(":")
        if not path or not function.isidentifier():
            raise InputError(
                f"{excerpt(text)} names no function. Write FILE.py:FUNCTION, as solver.py:solve."
            )
        if not os.path.isfile(path):
            raise InputError(f"{path}: no such file. Give the path of the Python file with the solver.")
        compiled_file(Path(path))  # a file that cannot be read is bad input, and no verdict on a solver
        return cls(Path(path).absolute(), function)

    def __str__(self) -> str:
        return f"{self.path.name}:{self.function}"

    def load(self) -> Solve | None:
        """Import the file with its neighbours in reach. None if it has no such function."""
        sys.argv = [str(self.path)]
        function = getattr(import_file(self.path), self.function, None)
        return function if callable(function) else None


def packed(solve: object) -> bytes:
    """The function with the present values of its globals, so that its module is not imported again."""
    inner = solve
    while isinstance(inner, partial):
        inner = inner.func
    own, findable = getattr(inner, "__module__", None), cache(_findable)
    known = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and vars(module).get("__file__")
        and module.__name__ == name
        and name not in known
        and not name.startswith(f"{__package__}.")
        and (name == own or not findable(name.partition(".")[0]))
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        with suppress(Exception):  # a global such as a loaded library does not travel, but can be imported
            return cloudpickle.dumps(solve)
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return cloudpickle.dumps(solve)
    except Exception as error:
        raise InputError(
            f"the solver cannot be sent to another process ({error}). Pass 'FILE.py:FUNCTION' instead."
        ) from None


def _findable(name: str) -> bool:
    with suppress(Exception):
        return any(finder.find_spec(name, None) for finder in sys.meta_path)
    return False
