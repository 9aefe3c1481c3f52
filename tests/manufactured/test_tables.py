import pickle

import numpy as np
import pytest
from peririchards import oracle
from peririchards.manufactured import Manufactured, source, steady, tabulate
from peririchards.model import InputError


def test_a_table_meets_its_tolerance_everywhere_without_the_oracle(berino, plain, monkeypatch):
    solution = Manufactured("0.25 - z*z/1e4 - t*z/1e5")
    stored = pickle.dumps(tabulate(berino, solution, 1e-5))
    monkeypatch.delattr(oracle, "operator")
    table, z = pickle.loads(stored), np.linspace(0, 30, 1201)
    rate = (solution.theta(z, 60) - solution.initial(z)) / 60
    for t in (0, 7.3, 41, 60):
        assert np.abs(table(z, t) - rate + plain(berino).operator(solution, z, t)).max() < 1e-5 * table.scale


@pytest.mark.parametrize("settings", [{}, {"kernel.delta": 1, "column.depth": 0.1}])
def test_the_default_is_near_round_off(berino, plain, settings):
    case = berino.with_settings(settings)
    table, z = tabulate(case, steady(case)), np.linspace(0, float(case.column.depth), 1201)
    # The plain integrator cancels H′ − H in floats, which loses |H|/ΔH, under a hundred ε here.
    assert np.abs(table(z, 1) + plain(case).operator(steady(case), z, 1)).max() < 1e-13 * table.scale


@pytest.mark.parametrize(
    ("formula", "breaks"),
    [
        ("0.2 + abs(z - 11.1)/1000", [11.1]),
        ("where(z < 11.1, 0.25, 0.2)", [11.1]),
        ("where(z <= 11, 0.25, 0.2)", [11]),
        ("0.2 + 0.01*exp(-(z - 8)**2)", []),
    ],
)
def test_kinks_jumps_and_narrow_features(berino, formula, breaks):
    solution = Manufactured(formula, breaks=breaks)
    z = np.array(
        [0, 8.1, 11 - 1e-9, 11, 11 + 1e-9, 11.1, 11.1 + 1e-9, 20.9, 23.1, 23.8, 23.9, 26.05, 26.2, 30]
    )
    table = tabulate(berino, solution, 1e-4)
    assert np.abs(table(z, 0) - source(berino, solution, 1e-4)(z, 0)).max() < 1e-4 * table.scale


@pytest.mark.parametrize(("comparison", "side"), [("<", 1e-9), ("<=", -1e-9)])
def test_a_node_on_a_jump_gets_the_source_of_its_own_side(berino, comparison, side):
    solution = Manufactured(f"where(z {comparison} 11.1, 0.25, 0.2)", breaks=[11.1])
    on, beside, across = source(berino, solution)([11.1, 11.1 + side, 11.1 - side], 0)
    assert abs(on - beside) < 1e-6 * abs(on - across)  # the slope over 1e-9, against the jump


def test_an_undeclared_jump_is_refused(berino):
    with pytest.raises(InputError, match=r"between depths 11\.(1|09).*breaks"):
        tabulate(berino, Manufactured("where(z < 11.1, 0.25, 0.2)"))
