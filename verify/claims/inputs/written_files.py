"""What `peririchards run` writes and prints, read back as a user would."""

import csv
import json
import re
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...claim import Claim, Part, Row
from ..answers import Answers, compared, judged
from .known_runs import LENGTH, STEPPER, TIME, TITLE, KnownRun, leak, shower

RUNS = {"shower": shower, "leak": leak}
_FLOWS = ("top", "bottom", "source", "runoff", "imbalance")
_ABSENT = ("evaporation", "uptake", "pond")  # from these runs, and so 0
_BOUND = 1e-11  # the imbalance is a difference of storages of 100 mm, each good to some tens of ε
# Starting Python and loading the solver take far longer than these runs.
_IN_ONE_PROCESS = """
import contextlib, json, runpy, sys

for printed, arguments in json.loads(sys.argv[1]).items():
    sys.argv[1:] = arguments
    with open(printed, "w", encoding="utf-8") as file, contextlib.redirect_stdout(file):
        try:
            runpy.run_module("peririchards.cli", run_name="__main__")
        except SystemExit as end:
            if end.code:
                raise
"""


def _columns(path: Path, expected: dict[str, np.ndarray]) -> Answers:
    headings, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    found = dict(zip(headings, np.array(rows, dtype=float).T, strict=True))
    answers = {name: (found.get(name), values) for name, values in expected.items()}
    return {"headings": (",".join(headings), ",".join(expected)), **answers}


def _profiles(path: Path, known: KnownRun) -> Answers:
    time, depth = np.meshgrid(known.times, known.depths, indexing="ij")
    grids = {"time": time, "depth": depth, "theta": known.theta, "head": known.head}
    return _columns(path, {name: grid.ravel() for name, grid in grids.items()})


def _water(path: Path, known: KnownRun) -> Answers:
    none = 0 * known.water["time"]
    return _columns(path, known.water | dict.fromkeys(_ABSENT, none))


def _summary(path: Path, known: KnownRun) -> Answers:
    found = json.loads(path.read_text(encoding="utf-8"))
    for table in ("units", "methods", "water"):
        found |= {f"{table}.{key}": value for key, value in found.pop(table, {}).items()}
    expected = {
        "format": 1,
        "title": TITLE,
        "status": "complete",
        "units.length": LENGTH,
        "units.time": TIME,
        "methods.space": known.space,
        "methods.time": STEPPER,
        "time": known.times[-1],
        "unknowns": known.depths.size,
        "steps": known.water["time"].size - 1,
        "error_estimate": None,
        "water_error_estimate": None,
        **{f"water.{name}": 0.0 for name in _ABSENT},
        "water.initial": known.water["storage"][0],
        "water.final": known.water["storage"][-1],
        **{f"water.{name}": known.water[name][-1] for name in _FLOWS},
    }
    return {key: (found.get(key, np.nan), value) for key, value in expected.items()}


def _printed(path: Path, known: KnownRun) -> Answers:
    """Each number is found by the words around it, units among them, and has the digits that are shown."""
    text = path.read_text(encoding="utf-8")
    storage = known.water["storage"]
    total = {name: known.water[name][-1] for name in _FLOWS}
    phrases = {
        f"{TITLE}: complete at t = # {TIME},": (known.times[-1], 6),
        "# unknowns": (known.depths.size, 6),
        "# steps": (known.water["time"].size - 1, 6),
        f"Water ({LENGTH}): # to": (storage[0], 6),
        "to #;": (storage[-1], 6),
        **{f"{name} #,": (total[name], 4) for name in ("top", "bottom", "source") if total[name]},
        "imbalance #": (total["imbalance"], 2),
    }
    if total["runoff"]:
        phrases[f"Runoff ({LENGTH}): #,"] = (total["runoff"], 4)
        phrases["of # given at the top"] = (total["top"] + total["runoff"], 4)
    answers = {}
    for phrase, (value, digits) in phrases.items():
        match = re.search(r"([-+]?\d[-+.e\d]*)".join(map(re.escape, phrase.split("#"))), text)
        answers[phrase] = (float(match[1]) if match else None, float(f"{value:.{digits}g}"))
    return answers


def _netcdf(path: Path, known: KnownRun) -> Answers:
    import xarray

    expected = {
        "time": (known.times, TIME, "time"),
        "depth": (known.depths, LENGTH, "depth"),
        "theta": (known.theta, "1", "time depth"),
        "head": (known.head, LENGTH, "time depth"),
        "water_time": (known.water["time"], TIME, "water_time"),
        **{name: (known.water[name], LENGTH, "water_time") for name in ("storage", *_FLOWS)},
        **dict.fromkeys(_ABSENT, (0 * known.water["time"], LENGTH, "water_time")),
    }
    found = xarray.load_dataset(path, engine="scipy", decode_timedelta=False)
    if missing := [name for name in expected if name not in found.variables]:
        return {name: (None, name) for name in missing}
    answers: dict[str, tuple[object, object]] = {
        "direction of depth": (found["depth"].attrs.get("positive"), "down")
    }
    for name, (values, unit, dimensions) in expected.items():
        answers[name] = (found[name].values, values)
        answers[f"unit of {name}"] = (found[name].attrs.get("units"), unit)
        answers[f"dimensions of {name}"] = (" ".join(map(str, found[name].dims)), dimensions)
    return answers


def _readers() -> dict[str, Callable[[Path, KnownRun], Answers]]:
    """run.nc has the floats of the two tables, so the largest error is the same without it."""
    readers = {"profiles.csv": _profiles, "water.csv": _water, "summary.json": _summary, "printed": _printed}
    return readers | ({"run.nc": _netcdf} if find_spec("xarray") else {})


def run_commands(folders: Mapping[str, Path]) -> None:
    """Leaves the files of each named run in its folder, and its standard output in `printed`."""
    flags = ["--no-plots", "--netcdf"] if "run.nc" in _readers() else ["--no-plots"]
    commands = {}
    for name, folder in folders.items():
        folder.mkdir(exist_ok=True)
        case = folder / "case.toml"
        case.write_text(RUNS[name]().case_file, encoding="utf-8")
        commands[str(folder / "printed")] = ["run", str(case), "--out", str(folder), *flags]
    # -P keeps the working directory's modules, such as a user's own, off the path.
    program = [sys.executable, "-P", "-c", _IN_ONE_PROCESS, json.dumps(commands)]
    done = subprocess.run(program, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise RuntimeError(f"The command ended with status {done.returncode}: {done.stderr}")


def read_back(name: str, folder: Path) -> list[Row]:
    def answers(reader: Callable[[Path, KnownRun], Answers], path: Path) -> Answers:
        return reader(path, RUNS[name]()) if path.exists() else {"the file exists": (False, True)}

    return [compared(f"{name}, {file}", answers, read, folder / file) for file, read in _readers().items()]


def measure(names: Sequence[str]) -> list[Row]:
    with TemporaryDirectory() as temporary:
        folders = {name: Path(temporary, name) for name in names}
        run_commands(folders)
        return [row for name, folder in folders.items() for row in read_back(name, folder)]


WRITTEN_FILES = Claim(
    id="written-files",
    part=Part.SOLVER,
    statement="The command writes and prints each result under its own name, with its own unit.",
    criterion=(
        "Every column of profiles.csv and water.csv, every number and unit of summary.json, the printed "
        f"totals and, with xarray, run.nc are those worked out by hand, to {_BOUND:g} of their size."
    ),
    levels=[tuple(RUNS)],
    measure=measure,
    judge=partial(
        judged,
        bound=_BOUND,
        quantities="the written and printed results",
        reference="their closed forms",
        cases=f"{len(RUNS)} runs of the command",  # the number of rows depends on whether xarray is installed
    ),
)
