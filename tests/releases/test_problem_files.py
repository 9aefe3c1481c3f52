"""The files that a program is given. The stored ones were written by the release that brought format 2."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from peririchards.manufactured import Source
from peririchards.manufactured.tables import Table
from peririchards.model import load_case
from peririchards.verify.checking import Program
from peririchards.verify.checking.protocol.problem import End, Problem
from peririchards.verify.references.kernels import plain_kernel
from peririchards.verify.references.soils import Gardner, VanGenuchten

STORED = Path(__file__).with_name("problem-files")
COPY = "import shutil, sys; shutil.copy(sys.argv[2], sys.argv[1]); open(sys.argv[3], 'w')"

SOURCE = Table(np.array([0, 12.0, 30]), (np.arange(6).reshape(2, 3) / 7e3, np.arange(3).reshape(3, 1) / 9e3))
WITH_KERNEL = Problem(
    depth=30.0,
    end=2 / 3,
    kernel=plain_kernel(load_case("berino")),
    soil=VanGenuchten(0.0286, 0.3658, 0.028, 2.239, 0.0063, 0.5),
    start=lambda z: 0.2 + z / 300 - z * z / 18000,
    forcing=Source(30.0, 1.0, 1e-11, 1.0, SOURCE),
)
LAYERED = replace(
    WITH_KERNEL,
    kernel=None,
    top=End("flux", Chebyshev([1 / 3e3, -1e-4], [0, 1])),
    bottom=End("head", Chebyshev([-50, 1 / 3, 2], [0, 1])),
    interfaces=(12.0,),
    lower_soils=(Gardner(0.06, 0.4, 0.05, 1e-3),),
    roughness=1e-7,
)
PROBLEMS = {"format-1": (WITH_KERNEL, [10]), "format-2": (LAYERED, [19, 20])}  # with the lines of θ(z, 0)


def written(problem, path):
    Program([sys.executable, "-S", "-c", COPY, str(path)])(problem, 20, 4)
    return path.read_text(encoding="ascii").split("\n")


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_program_gets_the_file_that_it_always_got(name, tmp_path):
    problem, fitted = PROBLEMS[name]
    stored = (STORED / f"{name}.txt").read_text(encoding="ascii").split("\n")
    for number, (line, expected) in enumerate(zip(written(problem, tmp_path / "file"), stored, strict=True)):
        if number in fitted:  # a fit's last digits depend on the processor
            assert list(map(float, line.split())) == pytest.approx(
                list(map(float, expected.split())), abs=1e-14
            )
        else:
            assert line == expected


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_tolerance_is_one_more_line_at_the_end(name, tmp_path):
    problem, _ = PROBLEMS[name]
    *lines, tolerance, after = written(replace(problem, tolerance=1e-6), tmp_path / "file")
    assert [*lines, after] == written(problem, tmp_path / "file")
    assert float(tolerance) == 1e-6
