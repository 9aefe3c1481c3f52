"""Whole processes, from the shell's point of view."""

import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from peririchards.model import load_case
from peririchards.verify.references.plain import plain_run

from .cases import round_off
from .harness import Figure, at_most, duration, largest_difference, race

_PROGRAM = str(Path(sysconfig.get_path("scripts"), "peririchards"))
_COMMANDS = ("verify", "run", "check", "operator", "examples")


def _output(folder: str, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout


def measure(_: Path) -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        run, libraries, usage, typer = race(
            partial(_output, folder, _PROGRAM, "run", "berino", "--out", "."),
            partial(_output, folder, sys.executable, "-c", "import numba, scipy.fft, matplotlib.figure"),
            partial(_output, folder, _PROGRAM, "--help"),
            partial(_output, folder, sys.executable, "-c", "import typer"),
            rounds=5,
        )
        rows = np.genfromtxt(Path(folder, "profiles.csv"), delimiter=",", names=True)
    yield Figure(
        label="`peririchards run berino`, from the second run on",
        target=at_most(3, " s"),
        value=run.seconds,
        detail=f"importing Numba, SciPy and Matplotlib takes {duration(libraries.seconds)}",
        error=largest_difference(rows["theta"][rows["time"] == 60], plain_run(load_case("berino"))[1]),
        tolerance=round_off(1000),
    )
    yield Figure(
        label="`peririchards --help`",
        target=at_most(0.5, " s"),
        value=usage.seconds,
        detail=f"importing Typer takes {duration(typer.seconds)}",
        error=sum(command not in usage.answer for command in _COMMANDS),
        tolerance=0,
    )
