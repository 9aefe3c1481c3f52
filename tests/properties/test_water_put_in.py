"""The water that is put in is the integral of what the user wrote, which is known here in closed form."""

from math import exp
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from peririchards.model import Case
from peririchards.solver import solve

DEPTH, WIDTH, END = 40, 20, 0.01
SOIL = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.45, "alpha": 0.02, "k_s": 1}


class Band(NamedTuple):
    """exp(−decay·s) on start < s < start + width."""

    start: float
    width: float
    decay: float
    spelling: int

    def holds(self, s):
        middle, half = self.start + self.width / 2, self.width / 2
        between = f"{self.start!r} < {s} < {self.start + self.width!r}"
        return (between, f"abs({s} - {middle!r}) < {half!r}", f"({s} - {middle!r})**2 < {half**2!r}")[
            self.spelling
        ]

    def formula(self, s):
        return f"where({self.holds(s)}, exp(-{self.decay}*{s}), 0)"

    @property
    def integral(self):
        return (exp(-self.decay * self.start) - exp(-self.decay * (self.start + self.width))) / self.decay


def bands(length):
    return st.builds(
        Band,
        st.integers(0, 600).map(lambda n: n * length / 1000),
        st.floats(-5, -0.4).map(lambda power: length * 10**power),
        st.sampled_from([0.001, 0.03, 0.2]),
        st.integers(0, 2),
    )


def water(width, space, horizon, **tables):
    time = {"end": END, "method": "backward-euler", "step": END}
    column = {"depth": DEPTH, "width": width}
    space = {"method": "cells", **space}
    solution = solve(
        Case(column=column, soil=SOIL, kernel={"horizon": horizon}, space=space, time=time, **tables)
    )
    assert not any("integrated" in each for each in solution.warnings)
    assert solution.water.imbalance == pytest.approx(0, abs=1e-10)
    return solution.water


COUNTS = st.integers(4, 24)
GRIDS = st.sampled_from([({}, 0), ({}, 7), ({"mean": "integral"}, 0)])


@settings(max_examples=25, deadline=None)
@given(st.lists(bands(DEPTH), min_size=1, max_size=3), COUNTS, GRIDS)
def test_in_a_column(layers, count, grid):
    shape = " + ".join(band.formula("z") for band in layers)
    exact = sum(band.integral for band in layers)
    data = {"initial": {"theta": f"0.2 + 0.05*({shape})"}, "source": {"rate": shape}}
    found = water(None, {"count": count, **grid[0]}, grid[1], **data)
    assert found.initial == pytest.approx(0.2 * DEPTH + 0.05 * exact, rel=1e-9)
    assert found.source == pytest.approx(END * exact, rel=1e-6)


@settings(max_examples=15, deadline=None)
@given(bands(DEPTH), COUNTS, GRIDS)
def test_from_a_head(band, count, grid):
    head = f"where({band.holds('z')}, -{band.decay}*z/0.02, -100)"  # θ − θr = 0.4·exp(0.02·h)
    found = water(None, {"count": count, **grid[0]}, grid[1], initial={"head": head})
    exact = 0.05 * DEPTH + 0.4 * (band.integral + exp(-2) * (DEPTH - band.width))
    assert found.initial == pytest.approx(exact, rel=1e-8)


@settings(max_examples=12, deadline=None)
@given(bands(DEPTH), bands(WIDTH), st.integers(4, 9), st.integers(4, 9))
def test_in_a_plane(down, along, count, across):
    shape, exact = f"{down.formula('z')}*{along.formula('x')}", down.integral * along.integral
    data = {"initial": {"theta": f"0.2 + 0.1*{shape}"}, "source": {"rate": shape}}
    walls = {"top": {"flux": along.formula("x")}, "left": {"flux": down.formula("z")}}
    found = water(WIDTH, {"count": count, "across": across}, 0, **data, **walls)
    assert found.initial == pytest.approx(0.2 * DEPTH * WIDTH + 0.1 * exact, rel=1e-9)
    assert found.source == pytest.approx(END * exact, rel=1e-6)
    assert found.top == pytest.approx(END * along.integral, rel=1e-6)
    assert found.left == pytest.approx(END * down.integral, rel=1e-6)
