"""A solver in any language, through two files of numbers. docs/check.md gives the format."""

import os
import shlex
import shutil
import signal
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.polynomial import Chebyshev

from ....manufactured.tables import Table
from ....model.errors import InputError, excerpt
from .answers import Answer, SolverFailure
from .problem import Array, Problem

FORMAT = 1
_INITIAL_DEGREES = (40, 80, 160)


@dataclass(frozen=True)
class Program:
    """A command as a `solve` function. No shell is involved."""

    words: Sequence[str]

    @classmethod
    def parse(cls, command: str) -> "Program":
        try:
            words = shlex.split(command if os.name == "posix" else command.replace("\\", "\\\\"))
        except ValueError as error:
            raise InputError(
                f"the command {excerpt(command)} cannot be read: {error}. Mend its quotes."
            ) from None
        if not words or not shutil.which(words[0]):
            raise InputError(
                f"the command {excerpt(command)} starts with no program that can be run. "
                "Give its path, such as ./solver."
            )
        return cls(tuple(words))

    def __str__(self) -> str:
        return Path(self.words[0]).name

    def __call__(self, problem: Problem, resolution: int, steps: int) -> Answer:
        words = list(self.words)
        if not any("{problem}" in word or "{result}" in word for word in words):
            words += ["{problem}", "{result}"]
        with TemporaryDirectory() as folder:
            given, result = Path(folder, "problem.txt"), Path(folder, "result.txt")
            lines = (" ".join(f"{x:.17g}" for x in line) for line in _lines(problem, resolution, steps))
            given.write_text("\n".join(lines) + "\n", encoding="ascii")
            words = [word.replace("{problem}", str(given)).replace("{result}", str(result)) for word in words]
            if status := subprocess.run(words, stdin=subprocess.DEVNULL).returncode:
                raise SolverFailure(ending(status))
            return _read(result)


def ending(status: int) -> str:
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def _lines(problem: Problem, resolution: int, steps: int) -> Iterator[Iterable[float]]:
    yield from ([FORMAT], [resolution, steps], [problem.depth, problem.end])
    for part in (problem.soil, problem.kernel):
        yield from ([part.code, len(astuple(part))], astuple(part))
    yield from ([len(problem.kernel_breaks)], problem.kernel_breaks)
    initial = _initial_series(problem)
    yield from ([len(initial)], initial)
    table = problem.forcing.series
    assert isinstance(table, Table)
    rows, columns = np.max([block.shape for block in table.coefficients], axis=0)
    yield from ([len(table.coefficients), rows, columns], [problem.forcing.end], table.edges)
    for block in table.coefficients:
        yield from np.pad(block, [(0, rows - block.shape[0]), (0, columns - block.shape[1])])


def _initial_series(problem: Problem) -> Array:
    """The shortest that ends in round-off."""
    fits = [
        Chebyshev.interpolate(problem.initial, n, domain=[0, problem.depth]).coef for n in _INITIAL_DEGREES
    ]
    return np.asarray(next((each for each in fits if np.abs(each[-4:]).max() < 1e-14), fits[-1]), dtype=float)


def _read(result: Path) -> Answer:
    if not result.is_file():
        raise SolverFailure("wrote no result file. Its path is the second argument, or {result}")
    pairs = []
    for number, line in enumerate(result.read_text(encoding="utf-8-sig", errors="replace").splitlines(), 1):
        if words := line.lower().replace("d", "e").replace(",", " ").split():  # Fortran writes 1.5D-01
            try:
                z, theta = map(float, words)
            except ValueError:
                raise SolverFailure(
                    f"wrote {excerpt(line)} on line {number} of its result, not a depth and θ"
                ) from None
            pairs.append((z, theta))
    z, theta = np.array(pairs).reshape(-1, 2).T
    return z, theta
