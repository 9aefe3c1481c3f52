import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest
from peririchards import manufactured, oracle
from peririchards.examples import cell_solver
from peririchards.model import InputError, load_case
from peririchards.verify.checking import Program
from peririchards.verify.checking.problems.setting import setting_of
from peririchards.verify.checking.problems.trial import FLOOR
from peririchards.verify.checking.problems.with_kernel import _solutions
from peririchards.verify.checking.studies.plan import trials_for
from peririchards.verify.references.kernels import plain_kernel
from peririchards.verify.references.soils import plain_soil
from zoo import grids, steppers
from zoo.assembly import second_order

ROUND_OFF = 1e-12  # a few operations, and powers that magnify the rounding of θ up to a thousand times
SHARED = {"theta_r": 0.05, "theta_s": 0.4, "k_s": 0.003}
SOILS = {
    "berino": {},
    "air entry": {"soil.air_entry": -8, "soil.l": -1},
    "gardner": {"soil": {**SHARED, "model": "gardner", "alpha": 0.04}},
    "haverkamp": {
        "soil": {**SHARED, "model": "haverkamp", "alpha": 1.6e6, "beta": 3.96, "a": 1e6, "gamma": 4.7}
    },
}
CENTRED = [
    {"shape": shape, "horizon": 2.5, "power": power}
    for shape in ("uniform", "triangular")
    for power in (0, 1, 2)
]


@pytest.fixture(scope="module")
def problem():
    return trials_for(load_case("berino")).linear.problem


@pytest.mark.parametrize(("name", "settings"), [("sand", {}), *(("berino", each) for each in SOILS.values())])
def test_the_soil_is_the_oracles(name, settings):
    case = load_case(name, settings)
    soil = plain_soil(case.soil)
    for theta in soil.theta_r + (soil.theta_s - soil.theta_r) * np.array([0.01, 0.3, 0.7, 0.99]):
        exact = Fraction(theta)
        assert soil.head(theta) == pytest.approx(float(oracle.head(case, exact)), rel=ROUND_OFF, abs=0)
        k = float(oracle.conductivity(case, exact))
        assert soil.conductivity(theta) == pytest.approx(k, rel=ROUND_OFF, abs=0)


@pytest.mark.parametrize("delta", [0.15, 1])
def test_the_kernel_is_the_oracles_for_numbers_and_arrays(delta):
    case = load_case("berino", {"kernel.delta": delta, "kernel.scale": 3})
    xi = [-20.0, -15.0, -13.0, 0.0, 4.0, 12.75, 14.5, 15.0, 15.25]
    expected = pytest.approx([float(oracle.kernel(case, Fraction(x))) for x in xi], rel=ROUND_OFF, abs=0)
    assert list(plain_kernel(case)(np.array(xi))) == expected
    assert [plain_kernel(case)(x) for x in xi] == expected


@pytest.mark.parametrize("table", CENTRED)
def test_a_centred_kernel_is_the_oracles_and_its_pole_is_zero(table):
    case = load_case("berino", {"kernel": table})
    kernel, xi = plain_kernel(case), [-3.0, -2.5, -1.0, 1e-9, 2.25, 2.5, 2.75]
    expected = pytest.approx([float(oracle.kernel(case, Fraction(x))) for x in xi], rel=ROUND_OFF, abs=0)
    assert list(kernel(np.array(xi))) == expected
    assert [kernel(x) for x in xi] == expected
    assert kernel(0) == kernel(0.0) == (0 if table["power"] else kernel.scale)
    assert kernel.breaks == (0, 2.5)


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_a_program_is_told_every_soil_and_kernel(problem, tmp_path):
    subprocess.run(
        ["cc", Path(cell_solver.__file__).with_suffix(".c"), "-o", tmp_path / "c", "-lm"], check=True
    )
    program, euler = Program([str(tmp_path / "c")]), second_order(grids.cells, steppers.forward_euler, 1)
    for settings, table in zip(cycle(SOILS.values()), CENTRED):
        case = load_case("berino", {**settings, "kernel": table})
        given = replace(problem, soil=plain_soil(case.soil), kernel=plain_kernel(case), end=0.1)
        (z, theta), (_, expected) = program(given, 40, 4), euler.solve(given, 40, 4)
        # Four Gauss points integrate 1/ξ² over the next cell to 3e-4.
        assert np.abs(theta - expected).max() < 1e-3 * np.abs(expected - given.initial(z)).max()


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 3), (2, 1, 2)])
def test_functions_keep_any_shape(problem, shape):
    z = np.full(shape, 14.0)
    theta = problem.initial(z)
    values = theta, problem.head(theta), problem.conductivity(theta), problem.kernel(z), problem.source(z, 1)
    assert [np.shape(each) for each in values] == [shape] * 5


def test_the_source_in_floats_is_the_oracles():
    """At the ends, on both sides of the kernel's breaks, and in between."""
    case, z = setting_of(load_case("berino")), np.array([0, 1, 12.7, 13, 15, 16.1, 17.3, 29, 30])
    problem = trials_for(case).linear.problem
    exact = manufactured.source(case, _solutions(case)[0])(z, 0.3 * problem.end)
    assert np.abs(problem.source(z, 0.3 * problem.end) - exact).max() <= FLOOR * np.abs(exact).max()


def test_the_source_reaches_just_past_the_run(problem):
    step = 1e-6 * problem.end
    before, at, after = (problem.source(7, t) for t in (-step, 0, step))
    assert after - at == pytest.approx(at - before, rel=1e-4)  # the curvature's share is about 1e-6
    with pytest.raises(InputError, match="no value at time"):
        problem.source(7, -problem.end / 512)
