"""Bring a user's function into the process that runs it."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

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
