"""The solver in Fortran that we ship, as a program."""

import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from columns import GARDNER, HAVERKAMP, column
from in_process import check_here
from numpy.polynomial import Chebyshev
from peririchards.manufactured import Source
from peririchards.manufactured.tables import Table
from peririchards.model import example_text, load_case
from peririchards.verify.checking import Program
from peririchards.verify.checking.protocol.answers import SolverFailure
from peririchards.verify.checking.protocol.exchange import problem_text
from peririchards.verify.checking.protocol.problem import End, Problem
from peririchards.verify.references.soils import plain_soil
from zoo.states import STATES
from zoo.whole_range import Scheme

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="no gfortran")

SOILS = {
    "van-genuchten": {"name": "loam"},
    "air entry": {"name": "loam", "air_entry": -2},
    "gardner": GARDNER,
    "haverkamp": HAVERKAMP,
    "brooks-corey": GARDNER | {"model": "brooks-corey", "n": 0.5},
}
LAYERS = column(layers=[{"bottom": 40, "name": "loam"}, {"bottom": 100, "name": "sandy-loam"}])


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fortran")
    (folder / "solver.f90").write_text(example_text("classical_solver.f90"), encoding="utf-8")
    compiler = ["gfortran", "-O1", "-std=f2008", "-fcheck=bounds"]
    subprocess.run([*compiler, "solver.f90", "-o", "solver"], cwd=folder, check=True)
    return Program([str(folder / "solver")])


def flooded(soil):
    """A pond on soil at −300 cm, over a water table at 80 cm that no break announces."""
    soil = plain_soil(column(soil=soil).soil)
    return Problem(
        depth=100.0,
        end=3 / soil.k_s,
        kernel=None,
        soil=soil,
        start=lambda z: soil.water_content(3.75 * (z - 80)),
        forcing=Source(100.0, 3 / soil.k_s, 1e-11, 1.0, Table(np.array([0, 100.0]), (np.zeros((1, 1)),))),
        top=End("head", Chebyshev([5.0])),
        bottom=End("head", Chebyshev([30.0])),
    )


@pytest.mark.parametrize("name", SOILS)
def test_it_solves_the_equations_of_the_same_scheme_in_python(program, name):
    problem = flooded(SOILS[name])
    (z, theta), (_, expected) = program(problem, 50, 10), Scheme()(problem, 50, 10)
    assert np.abs(expected - problem.initial(z)).max() > 0.1
    assert theta == pytest.approx(expected, abs=1e-9)  # each iteration stops at 1e-10


@pytest.mark.parametrize("name", SOILS)
def test_the_file_holds_a_water_table_to_full_accuracy(name):
    problem = flooded(SOILS[name])
    lines = [np.array(line.split(), float) for line in problem_text(problem, 10, 1).splitlines()]
    for piece, series in zip(pairwise(lines[16]), lines[17:], strict=False):  # the edges, then their series
        z = np.linspace(*piece, 1000)
        assert Chebyshev(series, piece)(z) == pytest.approx(problem.initial(z), abs=1e-11)
    assert list(lines[16][[0, -1]]) == [0, 100]


def test_a_state_that_no_series_fits_is_refused(program):
    with pytest.raises(SolverFailure, match="cannot be given this initial state"):
        program(replace(flooded(GARDNER), start=lambda z: 0.2 + 0.01 * np.sin(1e5 * z)), 10, 1)


def test_it_passes_with_layers(program):
    report = check_here(program, 2, 1, LAYERS, ("flux", "free"), states=["moist"])
    assert report.passed, report.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "ends"),
    [
        (load_case("celia-new-mexico"), ("head", "head")),
        (load_case("celia-haverkamp"), ("flux", "head")),
        (LAYERS, ("head", "flux")),
    ],
    ids=["van-genuchten", "haverkamp", "layers"],
)
def test_it_passes_in_every_state(program, case, ends):
    report = check_here(program, 2, 1, case, ends, states=STATES)
    assert report.passed, report.summary


@pytest.mark.slow
def test_it_refuses_a_kernel(program, capfd):
    assert check_here(program, 2, 1).failed[0] == "runs"
    assert "give a case with horizon = 0" in capfd.readouterr().err
