from fractions import Fraction

import numpy as np
import pedon
import pytest
from columns import GARDNER, HAVERKAMP, column
from peririchards import oracle
from peririchards.model import load_case
from peririchards.solver import soil_curves

PROMISED = 1e-12
# From wet to dry, and just past the air entries.
HEADS = -np.append(np.logspace(-8, 7, 46), np.outer([1e-3, 2, 30], [1, 1 + 1e-12, 1 + 1e-6]))


def case_with(theta_r, theta_s, alpha, n, connectivity=0.5, air_entry=0):
    soil = {"theta_r": theta_r, "theta_s": theta_s, "alpha": alpha, "n": n, "k_s": 1, "l": connectivity}
    return load_case(
        "berino", {"soil": soil | {"air_entry": air_entry}, "initial.head": -100, "top": None, "bottom": None}
    )


# θr and θs are binary fractions, so that the oracle and the floats mean the same saturation.
BINARY = {"theta_r": 1 / 16, "theta_s": 3 / 8}
SOILS = [
    case_with(1 / 32, 7 / 16, 0.145, 2.68),
    case_with(1 / 16, 3 / 8, 0.008, 1.09),
    case_with(0, 0.5, 0.03, 6, connectivity=-1),
    case_with(1 / 16, 3 / 8, 0.008, 1.09, air_entry=-2),
    case_with(1 / 32, 7 / 16, 0.145, 2.68, air_entry=-30),
    case_with(0, 0.5, 0.03, 6, connectivity=-1, air_entry=-1e-3),
    column(soil=GARDNER | BINARY),
    column(soil=GARDNER | {"theta_r": 0, "theta_s": 0.5, "alpha": 6e-5}),
    column(soil=HAVERKAMP | BINARY),
    column(soil=HAVERKAMP | BINARY | {"alpha": 739, "beta": 0.8, "a": 124.6, "gamma": 1.77}),
]


def worst(found, expected):
    """The relative error, down to where floats underflow."""
    expected = np.array([float(each) for each in expected])
    return (np.abs(found - expected) / np.maximum(np.abs(expected), np.finfo(float).tiny)).max()


@pytest.mark.parametrize("case", SOILS)
def test_curves_from_the_head(case):
    curves, exact = soil_curves(case), [oracle.water_content(case, head) for head in HEADS]
    assert worst(curves.water_content(HEADS), exact) < PROMISED
    expected = [oracle.conductivity(case, head=head) for head in HEADS]
    assert worst(curves.conductivity_at_head(HEADS), expected) < PROMISED


@pytest.mark.parametrize("case", SOILS)
def test_curves_from_the_water_content(case):
    curves = soil_curves(case)
    theta = curves.water_content(HEADS)
    theta = np.append(theta[theta > case.soil.theta_r], float(case.soil.theta_s) - np.logspace(-16, -2, 8))
    assert worst(curves.head(theta), [oracle.head(case, Fraction(each)) for each in theta]) < PROMISED
    expected = [oracle.conductivity(case, Fraction(each)) for each in theta]
    assert worst(curves.conductivity(theta), expected) < PROMISED


def test_each_depth_has_the_curves_of_its_layer():
    soils = {0.1: SOILS[3], 40: SOILS[6], 100: SOILS[8]}
    case = column(layers=[{"bottom": bottom, **each.soil.as_given()} for bottom, each in soils.items()])
    depths = ["0", "0.09999", "0.1", "39.999", "40", "100"]
    curves, heads, theta = soil_curves(case, list(map(float, depths))), np.full(6, -25.0), np.full(6, 0.25)
    for found, exact in [
        (curves.water_content(heads), lambda z: oracle.water_content(case, -25, depth=z)),
        (curves.conductivity_at_head(heads), lambda z: oracle.conductivity(case, head=-25, depth=z)),
        (curves.head(theta), lambda z: oracle.head(case, 0.25, depth=z)),
        (curves.conductivity(theta), lambda z: oracle.conductivity(case, 0.25, depth=z)),
    ]:
        assert worst(found, map(exact, depths)) < PROMISED
        assert worst(found, map(exact, reversed(depths))) > 1e-3


def test_the_two_classic_traps():
    sand, clay = case_with(0.045, 0.43, 0.145, 2.68), case_with(0.068, 0.38, 0.008, 1.09)
    assert f"{soil_curves(sand).conductivity_at_head(-1e7):.4e}" == "2.4767e-39"
    assert f"{soil_curves(clay).conductivity_at_head(-1e-6):.5f}" == "0.66136"


def test_saturation_and_beyond():
    curves = soil_curves(SOILS[0])
    assert curves.water_content([0, 50]).tolist() == [7 / 16] * 2
    assert curves.conductivity_at_head([0, 50]).tolist() == [1, 1]
    assert (curves.head(7 / 16), curves.conductivity(7 / 16)) == (0, 1)
    assert np.isnan([curves.head([1 / 33, 0.44, np.nan]), curves.conductivity([0, 0.44, np.inf])]).all()


def test_against_pedon():
    theirs = pedon.Genuchten(k_s=0.0063, theta_r=0.0286, theta_s=0.3658, alpha=0.028, n=2.239)
    ours, suction = soil_curves(load_case("berino")), np.logspace(0, 2.5, 11)
    assert worst(ours.water_content(-suction), theirs.theta(suction)) < PROMISED
    # The plain formula loses |αh|ⁿ ≤ 132 roundings to cancellation here, well inside the promise.
    assert worst(ours.conductivity_at_head(-suction), theirs.k(suction)) < PROMISED
