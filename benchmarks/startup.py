"""Whole processes, from the shell's point of view."""

import json
import os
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


_LEAST_RUN = """
import numba
from peririchards.model import load_case

load_case("storm")
numba.njit(cache=True)(lambda x: x + 1)(1)
"""


def _output(folder: str, *command: str, **variables: str) -> str:
    return subprocess.run(
        command, cwd=folder, env=os.environ | variables, check=True, capture_output=True, encoding="utf-8"
    ).stdout


def _storm(folder: str, **variables: str) -> float:
    """Its imbalance."""
    _output(folder, _PROGRAM, "run", "storm", "--no-plots", "--out", ".", **variables)
    return abs(json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))["water"]["imbalance"])


def _storms() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        Path(folder, "least.py").write_text(_LEAST_RUN, encoding="utf-8")
        warm, least = race(
            partial(_storm, folder), partial(_output, folder, sys.executable, "least.py"), rounds=7
        )
        (cold,) = race(partial(_storm, folder, NUMBA_CACHE_DIR=folder), rounds=1)
    for label, run, target in (
        ("`run storm --no-plots`", warm, 1.2),
        ("The same with compilation", cold, 15),
    ):
        yield Figure(
            label=f"{label}, over a script that reads the case and loads one cached Numba function",
            target=at_most(target, "×"),
            value=run.seconds / least.seconds,
            detail=f"{duration(run.seconds)} against {duration(least.seconds)}",
            error=run.answer,
            tolerance=1e-10,
        )


def measure(_: Path) -> Iterator[Figure]:
    yield from _storms()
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
