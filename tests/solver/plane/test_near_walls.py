import re

import pytest
from peririchards import Case, InputError, solve

PLANE = {
    "units": {"length": "cm", "time": "h"},
    "column": {"depth": 20, "width": 10},
    "soil": {"name": "loam"},
    "kernel": {"horizon": 3},
    "initial": {"theta": 0.2},
    "space": {"method": "cells", "count": 10},
    "time": {"end": 2, "method": "adaptive"},
}
RAIN = {"flux": 0.5, "max_head": 0}


@pytest.mark.parametrize(
    ("wall", "points", "needed"),
    [
        ("top", [[0, 0.8], [10, 0.8]], "count = 13"),
        ("top", [[0, 0], [10, 0.8]], "count = 13"),
        ("bottom", [[0, 19.6], [10, 19.6]], "count = 2[56]"),
        ("right", [[9.7, 5], [9.7, 15]], "across = 17"),
    ],
)
def test_a_crack_between_a_wall_and_the_centres_is_refused(wall, points, needed):
    with pytest.raises(
        InputError, match=f"cracks.1. passes between the {wall} wall .* space.{needed} or more"
    ):
        solve(Case(**PLANE, **{wall: RAIN}, cracks=[{"points": points}]))


def test_with_enough_cells_the_soil_above_a_seal_fills_and_the_rest_runs_off():
    case = Case(**PLANE, top=RAIN, cracks=[{"points": [[0, 0.8], [10, 0.8]]}])
    water = solve(case.with_settings({"space.count": 25})).water
    assert (water.top, water.runoff) == pytest.approx((1.84, 10 - 1.84), rel=1e-6)  # 10 × 0.8 × (0.43 − 0.2)


@pytest.mark.parametrize(
    ("top", "points"), [(RAIN, [[0.9, 0], [9, 3]]), ({"flux": 0}, [[0, 0.8], [10, 0.8]])]
)
def test_a_slanting_crack_or_a_closed_wall_is_taken(top, points):
    assert solve(Case(**PLANE, top=top, cracks=[{"points": points}])).status == "complete"


def test_the_warning_gives_what_closed_sides_take_from_darcys_flow():
    saturated = {"initial": {"head": 0}, "top": {"head": 0}, "bottom": {"head": 0}}
    mirrored = Case(**PLANE | saturated | {"column": {"depth": 60, "width": 15}}).with_settings(
        {"space.count": 40}
    )
    free, closed = solve(mirrored), solve(mirrored.with_settings({"left.flux": 0, "right.flux": 0}))
    assert free.water.top == pytest.approx(24.96 / 24 * 15 * 2) and not free.warnings
    (warning,) = closed.warnings
    said = float(re.search(r"([\d.]+)% of it", warning)[1]) / 100
    assert said == pytest.approx(1 - closed.water.top / free.water.top, rel=0.1)  # the ends lose nothing
