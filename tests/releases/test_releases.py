"""What earlier releases promised. Add to these files; never change or remove what they hold."""

import dataclasses
import importlib
import inspect
from pathlib import Path

import numpy as np
import pytest
from peririchards.cli.app import app
from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify import verify
from typer.main import get_command

HERE = Path(__file__).parent
CASES = sorted(HERE.glob("format-*/*.toml"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_case_keeps_its_meaning(path):
    stored = np.loadtxt(path.with_name(f"{path.stem}-profiles.csv"), delimiter=",", skiprows=1)
    # Better adaptive steps may move θ by a hundred times their tolerance of 1e-8 each.
    assert solve(load_case(path)).theta.ravel() == pytest.approx(stored[:, 2], abs=1e-6)


@pytest.mark.parametrize("path", sorted(HERE.glob("format-*/report.json")), ids=lambda path: path.parent.name)
def test_a_stored_baseline_still_gates(path):
    assert verify(["kernel-beta"], baseline=path, jobs=1).passed


PACKAGES = ("model", "solver", "solver.chebyshev", "oracle", "manufactured", "verify", "report", "cli")
PACKAGES += ("", "verify.checking", "strategies")


def parameters(function):
    for each in inspect.signature(function).parameters.values():
        yield "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)


def members(kind):
    """The fields, methods and properties of a result."""
    named = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    named += sorted(name for name in vars(kind) if named and name not in named)
    return [
        f".{name}"
        for name in named
        if not name.startswith("_") and name not in PRIVATE.get(kind.__name__, ())
    ]


PRIVATE = {
    "Discretisation": ("mesh", "soil", "boundary", "make_bonds", "bonds", "flow", "flow_slopes"),
    "Problem": ("start", "forcing", "offset", "lower_soils", "breaks", "roughness"),
    "Source": ("series",),
    "Enclosure": ("of",),
    "Formula": ("tree",),
    "SolverFile": ("load",),
}


def surface():
    """A line for each public name with its parameters or members, and for each command with its flags."""
    for package in PACKAGES:
        module = importlib.import_module(f"peririchards.{package}".rstrip("."))
        for name in module.__all__:
            value = getattr(module, name)
            words = (
                parameters(value)
                if inspect.isfunction(value)
                else members(value)
                if inspect.isclass(value)
                else ()
            )
            yield " ".join([f"{package}.{name}", *words])
    for name, command in get_command(app).commands.items():
        yield " ".join([name, *(flag for each in command.params for flag in each.opts)])


SURFACES = [HERE / "surface.txt", *sorted(HERE.glob("surface-*.txt"))]  # one for each release


def test_the_public_surface_is_the_recorded_one():
    """What is gone breaks users' programs. What is new is a promise: add it on purpose."""
    assert list(surface()) == SURFACES[-1].read_text(encoding="utf-8").splitlines()


def keeps(promised, present):
    """What was there keeps its order. A parameter that is new must have a default."""
    new = [word for word in present if word not in promised]
    positional = [word for word in promised if word[0] not in "*.-"]
    return (
        [word for word in present if word in promised] == promised
        and [word for word in present if word[0] not in "*.-"][: len(positional)] == positional
        and all(word.endswith("=") or word[0] in ".-" for word in new)
    )


@pytest.mark.parametrize("path", SURFACES, ids=lambda path: path.name)
def test_what_a_release_promised_is_still_there(path):
    present = {name: words for name, *words in map(str.split, surface())}
    for name, *promised in map(str.split, path.read_text(encoding="utf-8").splitlines()):
        assert keeps(promised, present[name]), name


@pytest.mark.parametrize("present", ["a", "b= a", "a c= b=", "a b= *c", "a b"])
def test_a_break_would_be_seen(present):
    assert keeps(["a", "b="], ["a", "b=", "*c="]) and not keeps(["a", "b="], present.split())
