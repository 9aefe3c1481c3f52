"""The claims on boundary conditions, sources and exact flows fail on wrong data."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
from columns import GARDNER, column
from peririchards import oracle, solver
from peririchards.manufactured.waves import steady_flow, wetting_front
from peririchards.model import InputError
from peririchards.oracle.physics.boundaries import boundary_term
from peririchards.verify import Verdict
from peririchards.verify.claims.conditions import BOUNDARY_CONDITIONS, EXACT_FLOWS, SOURCES
from peririchards.verify.running.examine import examine

LEVELS = {
    "boundary": (BOUNDARY_CONDITIONS, ("head over flux", "cells", "backward-euler")),
    "front": (EXACT_FLOWS, ("front, head over flux", "forward-euler")),
    "source": (SOURCES, ("varying source", "held", "chebyshev", "backward-euler")),
}


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("boundary", lambda case: {"bottom.flux": 2}),
        ("boundary", lambda case: {"kernel.horizon": 19.8}),
        ("front", lambda case: {"top.head": float(case.top.head(0))}),
        ("front", lambda case: {"soil.k_s": case.soil.k_s * 1.005}),
        ("source", lambda case: {"source.rate": "0.05*exp(0.05*z)"}),
    ],
)
def test_wrong_data_refute(name, settings, monkeypatch):
    claim, level = LEVELS[name]
    claim, solve = replace(claim, levels=[level]), solver.solve
    assert examine(claim).verdict == Verdict.SUPPORTED
    monkeypatch.setattr(
        solver, "solve", lambda case, **more: solve(case.with_settings(settings(case)), **more)
    )
    assert examine(claim).verdict == Verdict.REFUTED


def test_one_grid_shows_no_order():
    claim, level = LEVELS["front"]
    assert claim.judge(claim.measure(level)[:1]).verdict == Verdict.INCONCLUSIVE


@pytest.mark.parametrize(
    ("top", "inflow"),
    [
        ({"flux": "3*t"}, 1.5),
        ({"head": -20}, "darcy"),
        ({"flux": 1000, "max_head": -20}, "darcy"),
        ({"flux": 1, "max_head": -20}, 1),
    ],
)
def test_the_oracles_term_is_the_closed_form(top, inflow):
    case = column(soil=GARDNER, kernel={"horizon": 10, "power": 1}, top=top)
    saturation, share = 0.25, 2 / 10**2 * (10 - 4)
    darcy = 24 * (saturation + np.exp(-1)) / 2 * (-20 - (np.log(saturation) / 0.05 - 4)) / 4
    near, far = boundary_term(case, "top", [4, 11], state="0.06 + 0.34/4", time=0.5)
    assert float(near) == pytest.approx(share * (darcy if inflow == "darcy" else inflow), rel=1e-14)
    assert far == 0


def test_free_drainage_takes_the_conductivity_of_the_bottom():
    case = column(soil=GARDNER, kernel={"horizon": 10, "power": 0}, bottom={"drainage": "free"})
    (term,) = boundary_term(case, "bottom", [96], state="0.06 + 0.34*z/200")
    assert float(term) == pytest.approx(-12 * 1.5 * (100 - 16) / 1000, rel=1e-14)


def test_an_unbounded_term_is_refused():
    with pytest.raises(InputError, match="power under 2"):
        boundary_term(column(), "top", [1], state="0.2")


def test_a_front_meets_the_quadrature_of_its_inverse():
    case = column()
    wave = wetting_front(case, wet=-20, dry=-70, depth=25)

    def depth_per_head(h):
        flux = wave.base_flux + wave.speed * oracle.water_content(case, h)
        return 1 / (1 - flux / oracle.conductivity(case, head=h))

    depth = 25 + float(mpmath.quad(depth_per_head, [-45, -60], method="gauss-legendre")) + wave.speed / 2
    assert wave.head(depth, 0.5) == pytest.approx(-60, rel=1e-10)


def test_steady_flow_in_gardner_soil_is_the_closed_form():
    z, case = np.array([0, 30, 100]), column(soil=GARDNER)
    exact = np.log(0.25 + (np.exp(-0.5) - 0.25) * np.exp(0.05 * (z - 100))) / 0.05
    assert steady_flow(case, 6, -10).head(z) == pytest.approx(exact, rel=1e-10)
    with pytest.raises(InputError, match="dries out"):
        steady_flow(case, -6, -10)


def test_the_oracle_reads_a_record_at_its_own_rows(tmp_path):
    (tmp_path / "rain.csv").write_text("time (d),rain (cm/d)\n0,1\n0.5,4\n1,0\n")
    case = column(kernel={"horizon": 10}, top={"file": tmp_path / "rain.csv"})
    terms = [float(boundary_term(case, "top", [5], state="0.2", time=time)[0]) for time in (0.4, 0.5)]
    assert terms == pytest.approx([0.1, 0.4], rel=1e-14)
