"""What earlier releases promised. Add to these files; never change or remove what they hold."""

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


def parameters(function):
    for each in inspect.signature(function).parameters.values():
        yield "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)


def surface():
    """A line for each public name with its parameters, and for each command with its flags."""
    for package in PACKAGES:
        module = importlib.import_module(f"peririchards.{package}")
        for name in module.__all__:
            value = getattr(module, name)
            yield " ".join([f"{package}.{name}", *(parameters(value) if inspect.isfunction(value) else ())])
    for name, command in get_command(app).commands.items():
        yield " ".join([name, *(flag for each in command.params for flag in each.opts)])


def test_the_public_surface_is_the_recorded_one():
    """What is gone breaks users' programs. What is new is a promise: add it on purpose."""
    assert list(surface()) == (HERE / "surface.txt").read_text(encoding="utf-8").splitlines()
