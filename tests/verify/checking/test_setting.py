from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from command import peririchards
from peririchards.examples import cell_solver
from peririchards.model import InputError, example_text, load_case
from peririchards.verify.checking.problems.setting import setting_of
from peririchards.verify.checking.problems.with_kernel import _solutions
from peririchards.verify.references.kernels import plain_kernel
from peririchards.verify.references.soils import plain_soil
from zoo import centred, equations, grids

SOILS = [
    {"name": "clay", "air_entry": -2},
    {"name": "sand"},
    {"model": "gardner", "theta_r": 0.06, "theta_s": 0.4, "alpha": 0.1, "k_s": 1},
]


def column(**settings):
    return load_case("berino", {"top": None, "bottom": None, "initial": {"head": -50}, **settings})


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize(
    ("shape", "horizon", "power"), [("uniform", 3, 0), ("triangular", 0.01, 1), ("uniform", 9, 2)]
)
def test_four_explicit_steps_are_stable_and_not_needlessly_short(soil, shape, horizon, power):
    case = setting_of(column(soil=soil, kernel={"shape": shape, "horizon": horizon, "power": power}))
    kernel, curves, depth = plain_kernel(case), plain_soil(case.soil), float(case.column.depth)
    problem = SimpleNamespace(kernel=kernel, kernel_breaks=np.array(kernel.breaks), depth=depth)
    stiffness = []
    for grid, rule in (
        (grids.cells(depth, 640), centred.moments),
        (grids.legendre(depth, 48), centred.principal_value),
    ):
        theta = _solutions(case)[0].initial(grid.nodes)
        equation = equations.Equation(
            grid.nodes, rule(problem, grid), curves.head, curves.conductivity, None, theta
        )
        jacobian = equation.jacobian(theta)
        # With positive weights the largest row sum is within twice the spectral radius, and is cheaper.
        sizes = (
            np.abs(jacobian).sum(axis=1) if rule is centred.moments else np.abs(np.linalg.eigvals(jacobian))
        )
        stiffness.append(sizes.max() * float(case.time.end))
    # Adams-Bashforth, the most delicate of the usual methods, bears a step of 1/ρ.
    assert 0.05 < max(stiffness) < 4


@pytest.mark.parametrize(("horizon", "power", "depth"), [(3, 1, 30), (0.5, 0, 5), (4, 2, 20)])
def test_a_long_column_is_cut(horizon, power, depth):
    case = column(soil={"name": "sand"}, kernel={"horizon": horizon, "power": power})
    assert setting_of(case).column.depth == depth


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"kernel": {"horizon": 30, "power": 2}, "soil": {"name": "sand"}}, "kernel.horizon: with power 2"),
        ({"soil": None, "layers": [{"bottom": 9, "name": "sand"}, {"bottom": 30, "name": "loam"}]}, "layers"),
    ],
)
def test_what_the_protocol_cannot_say_is_refused(settings, key):
    with pytest.raises(InputError, match=f"{key}.*(berino works|give one)"):
        setting_of(column(**settings))


def test_a_refusal_exits_2(tmp_path):
    path = Path(tmp_path, "classical.toml")
    text = (
        example_text("berino").replace('"distributed"', '"uniform"').replace("delta = 0.15", "horizon = 99")
    )
    path.write_text(text, encoding="utf-8")
    orders = ("--space-order", 2, "--time-order", 2)
    outcome = peririchards(
        "check", f"{cell_solver.__file__}:solve", *orders, "--case", path, "--out", tmp_path
    )
    assert outcome.status == 2 and "kernel.horizon" in outcome.err
