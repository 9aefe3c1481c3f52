"""A solver in any language, through two files of numbers. docs/check.md gives the format."""

import os
import shlex
import shutil
import signal
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebpts1, chebval

from ....manufactured.tables import Table
from ....model.errors import InputError, excerpt
from ...references.kernels import Weighted
from .answers import Answer, SolverFailure
from .problem import KINDS, Array, Problem

_INITIAL_DEGREES = (40, 80, 160)
_MISFIT = 2e-12  # in θ: above the round-off of 160 terms, and far under any error that is judged
_MOST_PIECES = 200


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
            given.write_text(problem_text(problem, resolution, steps), encoding="ascii")
            words = [word.replace("{problem}", str(given)).replace("{result}", str(result)) for word in words]
            if status := subprocess.run(words, stdin=subprocess.DEVNULL).returncode:
                raise SolverFailure(ending(status))
            return _read(result)


def ending(status: int) -> str:
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def problem_text(problem: Problem, resolution: int, steps: int) -> str:
    return "".join(" ".join(f"{x:.17g}" for x in line) + "\n" for line in _lines(problem, resolution, steps))


def _lines(problem: Problem, resolution: int, steps: int) -> Iterator[Iterable[float]]:
    """Format 1 for all that it can hold, so that a program written for it never meets format 2."""
    closed = problem.top.kind == problem.bottom.kind == "closed"
    kernel = problem.kernel
    plain = kernel and not isinstance(kernel, Weighted) and not getattr(kernel, "power", 0) % 1
    first_format = closed and plain and not (problem.interfaces or problem.breaks or problem.roughness)
    yield from ([1 if first_format else 2], [resolution, steps], [problem.depth, problem.end])
    yield from _first_format(problem) if first_format else _second_format(problem)
    table = problem.forcing.series
    assert isinstance(table, Table)
    rows, columns = np.max([block.shape for block in table.coefficients], axis=0)
    yield from ([len(table.coefficients), rows, columns], [problem.forcing.end], table.edges)
    for block in table.coefficients:
        yield from np.pad(block, [(0, rows - block.shape[0]), (0, columns - block.shape[1])])
    if (
        problem.tolerance is not None
    ):  # last, so that a program that knows no tolerance reads what it always did
        yield [problem.tolerance]


def _coded(code: int, numbers: Sequence[float] | Array) -> Iterator[Iterable[float]]:
    yield from ([code, len(numbers)], numbers)


def _kernel(problem: Problem) -> Iterator[Iterable[float]]:
    kernel = problem.kernel
    if isinstance(kernel, Weighted):
        weight = _series(kernel.weight, 0, 1)
        if np.abs(weight[-4:]).max() > 1e-12 * np.abs(weight).max():
            raise SolverFailure("cannot be given this weight as a series. A program needs a smooth one")
        yield from _coded(kernel.code, [kernel.horizon, kernel.power, kernel.scale, *weight])
    else:
        yield from _coded(kernel.code, astuple(kernel)) if kernel else _coded(0, [])
    yield from ([len(problem.kernel_breaks)], problem.kernel_breaks)


def _first_format(problem: Problem) -> Iterator[Iterable[float]]:
    yield from _coded(problem.soil.code, astuple(problem.soil))
    yield from _kernel(problem)
    initial = _series(problem.initial, 0, problem.depth)
    yield from ([len(initial)], initial)


def _second_format(problem: Problem) -> Iterator[Iterable[float]]:
    yield from ([len(problem.interfaces) + 1], [*problem.interfaces, problem.depth])
    for soil in (problem.soil, *problem.lower_soils):
        yield from _coded(soil.code, astuple(soil))
    yield from _kernel(problem)
    for end in (problem.top, problem.bottom):
        yield from _coded(KINDS.index(end.kind), np.asarray(end.series.coef, dtype=float))
    edges = sorted({0, *problem.interfaces, *problem.breaks, problem.depth})
    edges, pieces = _piecewise(replace(problem, roughness=0).initial, edges)
    terms = max(map(len, pieces))
    yield from ([len(pieces), terms], edges, *(np.pad(piece, (0, terms - len(piece))) for piece in pieces))
    yield [problem.roughness]


def _piecewise(function: Callable[[Array], Array], edges: list[float]) -> tuple[list[float], list[Array]]:
    """Halve each piece until its series fits: a front is steep, and θ is not smooth at a water table."""
    while len(edges) <= _MOST_PIECES:
        series = {piece: _series(function, *piece) for piece in pairwise(edges)}
        middles = [
            sum(piece) / 2 for piece, fit in series.items() if _misfit(function, fit, *piece) > _MISFIT
        ]
        if not middles:
            return edges, list(series.values())
        edges = sorted(edges + middles)
    raise SolverFailure("cannot be given this initial state as a series. A program needs a smoother one")


def _misfit(function: Callable[[Array], Array], fit: Array, start: float, stop: float) -> float:
    x = chebpts1(2 * len(fit))
    return float(np.abs(chebval(x, fit) - function(start + (stop - start) * (1 + x) / 2)).max())


def _series(function: Callable[[Array], Array], start: float, stop: float) -> Array:
    """The shortest that ends in round-off."""
    fit = np.empty(0)
    for degree in _INITIAL_DEGREES:
        fit = np.asarray(Chebyshev.interpolate(function, degree, domain=[start, stop]).coef, dtype=float)
        if np.abs(fit[-4:]).max() < 1e-14:
            break
    return fit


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
