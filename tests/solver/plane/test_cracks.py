"""Cracks on cells, wherever they lie."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from peririchards.model import InputError
from peririchards.solver import RunStopped, discretise, solve
from peririchards.strategies import decimals
from peririchards.verify.claims.plane.invariants import free_energies, moved_from_rest, under_a_storm
from peririchards.verify.claims.plane.planes import cells, gardner

# Whole numbers put ends on centres, faces, corners, mirrors and walls.
points = st.tuples(st.integers(0, 20), st.integers(0, 16)) | st.tuples(decimals(0, 20), decimals(0, 16))
cracks = st.lists(st.lists(points, min_size=2, max_size=3, unique=True), min_size=1, max_size=3)
horizons = st.sampled_from([0, 3, 5])
STEP = {"end": 1, "method": "backward-euler", "step": 1}


def plane(cracks, horizon=0, **tables):
    """10 × 8 cells of 2 cm."""
    return gardner(
        20, 16, kernel={"horizon": horizon}, cracks=cracks, **{"space": cells(8), "time": STEP} | tables
    )


def unless_unseen(experiment, *arguments):
    """A crack that is too short for the cells, lies within another or runs just under the top is refused."""
    try:
        return experiment(*arguments)
    except InputError as error:
        assert "no bond reaches it" in str(error) or "passes between the top wall" in str(error)
        return None


@settings(max_examples=25)
@given(cracks, horizons)
def test_water_at_rest_stays_there(lines, horizon):
    assert (unless_unseen(moved_from_rest, lines, horizon) or 0) < 1e-10


@settings(max_examples=12)
@given(cracks, horizons)
def test_the_balance_closes_under_a_storm(lines, horizon):
    if run := unless_unseen(under_a_storm, lines, horizon):
        assert abs(run.water.imbalance) < 1e-10 * (abs(run.water.top) + abs(run.water.cracks))


@settings(max_examples=25)
@given(cracks, horizons)
def test_the_free_energy_never_rises(lines, horizon):
    assert np.diff(free_energies(lines, horizon)).max() < 1e-10


def bonds(lines, horizon=0):
    return discretise(plane([{"points": each} for each in lines], horizon)).bonds.weights


@settings(max_examples=40)
@given(st.lists(points, min_size=3, max_size=3, unique=True), horizons)
@example([(3, 3), (15, 3), (9, 9)], 5)
@example([(0, 4), (8, 8), (0, 12)], 5)
def test_a_closed_crack_lets_nothing_through(corners, horizon):
    x, z = np.tile(np.arange(1, 20, 2), 8), np.arange(1, 16, 2).repeat(10)
    edges = zip(corners, np.roll(corners, 1, 0), strict=True)
    sides = np.array([(c - a) * (z - b) - (d - b) * (x - a) for (a, b), (c, d) in edges])
    reached = (sides > 1e-9).all(axis=0) | (sides < -1e-9).all(axis=0)
    outside = (sides > 1e-9).any(axis=0) & (sides < -1e-9).any(axis=0)
    weights = bonds([[*corners, corners[0]]], horizon)
    for _ in range(3):  # so that a centre on the crack is no bridge
        reached = reached | (weights @ reached > 0)
    assert not (reached & outside).any()


@pytest.mark.parametrize(("tip", "kept"), [(4.9, 1), (5, 0.5), (5.1, 0)])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_bond_through_a_tip_keeps_half(tip, kept, direction):
    assert bonds([[(10, 0), (10, tip)][::direction]])[24, 25] == kept * bonds([])[24, 25]


@pytest.mark.parametrize("wall", [None, "left", "right"])
@pytest.mark.parametrize("flux", [0, 0.05])
def test_a_crack_has_an_image_in_each_mirror_and_none_behind_a_wall(wall, flux):
    def run(width, lines, start, walls):
        tables = {"kernel": {"horizon": 7}, "space": cells(8), "time": STEP}
        tables |= {"cracks": [{"points": each, "flux": flux} for each in lines]}
        tables |= {"initial": {"head": f"-40 + 9*cos(pi*(x + {start})/4)*sin(z)"}}
        return solve(gardner(width, 8, **tables, **{key: {"flux": 0} for key in walls})).theta[-1]

    # No bond passes exactly through the corner on the mirror, where either face might take it.
    line, start = [(0, 2.317), (2.83, 5.11)], 4 * (wall == "right")
    image = [(8 - x, z) for x, z in line]
    own = [(x - start, z) for x, z in (image if start else line)]
    whole = run(8, [line, image], 0, ["left", "right"] if wall else [])
    assert run(4, [own], start, [wall] if wall else []) == pytest.approx(whole[start : start + 4], abs=1e-11)


def test_two_tips_that_meet_leave_no_gap():
    assert bonds([[(10, 0), (10, 5)], [(10, 5), (10, 9)]])[24, 25] == 0


@pytest.mark.parametrize("horizon", [0, 5])
@pytest.mark.parametrize(
    ("line", "faces"), [([(3, 2), (15, 11)], 30), ([(0, 2), (0, 9)], 7), ([(2, 16), (7, 16)], 5)]
)
def test_a_flux_delivers_what_it_says(line, faces, horizon):
    run = solve(plane([{"points": line, "flux": 0.01}], horizon))
    assert run.water.cracks == pytest.approx(0.01 * faces, rel=1e-12)


@pytest.mark.parametrize("method", ["adaptive", "backward-euler"])
def test_a_crack_acts_from_the_time_at_which_it_opens(method):
    time = {"end": 1, "method": method} | ({"step": 0.3} if method != "adaptive" else {})
    tables = {"top": {"flux": 0.3}, "time": time, "output": {"times": [0.4]}}
    crack = {"points": [(3, 5), (17, 6)], "opens": 0.45, "flux": 0.01}
    whole, cracked = solve(plane([], 3, **tables)), solve(plane([crack], 3, **tables))
    assert cracked.theta[0] == pytest.approx(whole.theta[0], abs=1e-14)
    assert cracked.water.cracks == pytest.approx(0.55 * 0.01 * 2 * np.hypot(14, 1), rel=1e-12)


def test_neither_rain_nor_an_emitter_reaches_across_a_crack():
    tables = {
        "top": {"flux": 0.1},
        "emitters": [{"x": 9, "depth": 1.9, "rate": 0.5}],
        "initial": {"head": "z - 80"},
    }
    run = solve(plane([{"points": [(0, 2), (20, 2)]}], 7, **tables))
    assert np.abs(np.diff(run.theta[:, :, 1:], axis=0)).max() < 1e-14
    assert (run.water.top, run.water.source) == pytest.approx((2, 0.5), rel=1e-12)


def test_a_pond_that_a_new_crack_displaces_is_accounted_for():
    tables = {"top": {"flux": 90, "storage": 1}, "time": {"end": 0.2, "method": "adaptive"}}
    water = solve(plane([{"points": [(4, 2), (16, 2)], "opens": 0.1}], 7, **tables)).water
    assert (water.pond, water.top + water.runoff + water.pond) == pytest.approx((20, 360), rel=1e-7)


def test_output_is_not_interpolated_across_a_crack():
    tables = {"initial": {"head": "z - where(x < 10, 30, 90)"}, "output": {"x": [9.9, 10.1], "depths": [4.5]}}
    run = solve(plane([{"points": [(10, 0), (10, 16)]}], **tables))
    assert run.head[-1].ravel() == pytest.approx([-25.5, -85.5], abs=1e-9)


@pytest.mark.parametrize("horizon", [0, 3])
def test_saturated_cells_may_be_shut_in(horizon):
    boxes = [
        [(a, 10), (a + side, 10), (a + side, 10 + side), (a, 10 + side), (a, 10)]
        for a, side in ((2, 2), (10, 4))
    ]
    tables = {
        "initial": {"head": "z - 6"},
        "bottom": {"head": "10 - 30*t"},
        "time": {"end": 1, "method": "adaptive"},
    }
    run = solve(plane([{"points": each, "opens": 0.1} for each in boxes], horizon, **tables))
    assert run.theta[-1, 1, 5] == pytest.approx(0.4, abs=1e-12) and run.theta[-1, 8, 5] < 0.39
    assert abs(run.water.imbalance) < 1e-10 and np.abs(run.head).max() < 50


def test_a_crack_that_the_cells_cannot_see_is_named():
    tiny = {"points": [(0.2, 0.2), (0.6, 0.7)]}
    assert "cracks[1] cuts no bond" in solve(plane([tiny])).warnings[0]
    with pytest.raises(InputError, match=r"cracks\[1\]: no bond reaches it"):
        solve(plane([tiny | {"flux": 1}]))


def test_soil_that_is_shut_in_is_said_to_be_full():
    box, emitter = [[4, 4], [10, 4], [10, 10], [4, 10], [4, 4]], {"x": 7, "depth": 7, "rate": 50}
    case = plane([{"points": box}], emitters=[emitter], time={"end": 1, "method": "adaptive"})
    with pytest.raises(RunStopped, match=r"(?s)saturated and cannot take.*shut that soil in"):
        solve(case.with_settings({"bottom": {"head": -20}}))
