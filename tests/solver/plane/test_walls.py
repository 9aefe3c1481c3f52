"""Fluxes that vary along a wall."""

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
    ("side", "flux", "warns"),
    [
        ("top", "where(5.2 < x < 6.8, 0.01, 0)", True),
        ("right", "where(z < 3.5, 0.01, 0)", True),
        ("top", "where(x < 4, 0.01, 0)", False),
        ("bottom", "0.01*exp(-x/10 - t)", False),
    ],
)
def test_a_flux_that_the_cells_misread_draws_a_warning(side, flux, warns):
    warnings = run(STEPS[1], **{side: {"flux": flux}}).warnings
    assert any(f"{side}.flux changes within a cell" in each for each in warnings) == warns
