"""Fluxes that vary along a wall."""

from math import exp, pi, sqrt

import pytest
from peririchards.solver import solve
from peririchards.verify.claims.plane.planes import cells, gardner

STEPS = [{"method": "adaptive"}, {"method": "backward-euler", "step": 0.25}]


def run(time, **walls):
    """10 × 8 cells of 2 cm."""
    return solve(gardner(20, 16, kernel={"horizon": 0}, space=cells(8), time={"end": 1, **time}, **walls))


@pytest.mark.parametrize("time", STEPS)
@pytest.mark.parametrize(("side", "along", "length"), [("top", "x", 20), ("left", "z", 16)])
def test_a_band_of_rain_that_moves_arrives_whole(time, side, along, length):
    flux = f"where(0.2 + {along}/100 < t < 0.201 + {along}/100, 1, 0)"
    water = run(time, **{side: {"flux": flux}}).water
    assert getattr(water, side) == pytest.approx(0.001 * length, abs=1e-13)


@pytest.mark.parametrize(
    ("side", "flux", "total"),
    [
        ("top", "where(5.2 < x < 5.3, 0.01, 0)", 0.001),
        ("right", "where(z < 3.5, 0.01, 0)", 0.035),
        ("left", "exp(-((z - 4)/0.001)**2)", 0.001 * sqrt(pi)),
        ("bottom", "0.01*exp(-x/10)", 0.1 * (1 - exp(-2))),
    ],
)
def test_each_face_gets_its_mean_of_a_flux(side, flux, total):
    solution = run(STEPS[1], **{side: {"flux": flux}})
    assert getattr(solution.water, side) == pytest.approx(total, rel=1e-8)
    assert not any("integrated" in each for each in solution.warnings)


def test_a_narrow_strip_evaporates_in_full():
    top = {"flux": 0, "evaporation": "where(5.2 < x < 5.3, 0.01, 0)", "min_head": -15000}
    assert run(STEPS[1], top=top).water.top == pytest.approx(-0.001, rel=1e-8)
