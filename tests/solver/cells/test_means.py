"""Data that are narrower than a cell, or that a face cuts."""

from math import atan, pi, sqrt

import numpy as np
import pytest
from peririchards.model import Case, InputError
from peririchards.solver import solve
from peririchards.solver.cells.grid import equal_cells, root_density
from peririchards.solver.numerics.cell_means import CellMeans
from peririchards.solver.physics.kernel import kernel_of, moment_rule


def case(depth=100, width=None, **tables):
    usual = {
        "units": {"length": "cm", "time": "d"},
        "soil": {"name": "loam"},
        "kernel": {"horizon": 0},
        "initial": {"head": -200},
        "space": {"method": "cells", "count": 20},
        "time": {"end": 1, "method": "adaptive"},
    }
    return Case(column={"depth": depth, "width": width}, **usual | tables)


def formula(text):
    return case(width=20, source={"rate": text}).source.rate


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        ("where(31 < z < 41, 0.1, 0)", 1),
        ("where(20 < z < 20.2, 0.5, 0)", 0.1),
        ("where(20 < z < 20.2, 0.5, 0)*where(0.3 < t < 0.31, 1, 0)", 0.001),
        ("where(20 + 9*t < z < 20.2 + 9*t, 0.5, 0)", 0.1),
        ("where(0.3 + z/100 < t < 0.301 + z/100, 1, 0)*where(20 < z < 20.2, 0.5, 0)", 0.0001),
        ("where(20 < z < 20 + t, 0.1, 0)", 0.05),
        ("exp(-((z - 20 - 9*t)/0.01)**2)", 0.01 * sqrt(pi)),
        ("t*exp(-((z - 21)/0.0001)**2)", 0.00005 * sqrt(pi)),
        ("1/(1 + (1000*(z - 21))**2)", (atan(21000) + atan(79000)) / 1000),
        ("tanh((z - 21)/0.001) - tanh((z - 21.02)/0.001)", 0.04),
        ("0.01*exp(-z/0.01)", 0.0001),
    ],
)
def test_a_source_arrives_whole(rate, total):
    solution = solve(case(source={"rate": rate}))
    assert solution.water.source == pytest.approx(total, rel=1e-6)
    assert not solution.warnings


def test_a_narrow_source_arrives_whole_under_a_tolerance():
    space = {"method": "cells", "tolerance": 0.02}
    solution = solve(case(source={"rate": "where(20 < z < 20.2, 0.5, 0)"}, space=space))
    assert solution.water.source == pytest.approx(0.1, rel=1e-9)


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("where(10 < z < 11, 1, 0)", 20),
        ("where(10 < x < 10.1, 1, 0)", 4),
        ("where(x < z < x + 0.01, 1, 0)", 0.2),
        ("where((x - 7.3)**2 + (z - 9.1)**2 < 0.01, 1, 0)", 0.01 * pi),
        ("where((x - 7.3)**2 + (z - 9.1)**2 < 25, 1, 0)", 25 * pi),
        ("where(abs(x - 7.3) + abs(z - 9.1) < 0.01, 1, 0)", 0.0002),
        ("exp(-((x - 7.3)**2 + (z - 9.1)**2)/0.0001)", 0.0001 * pi),
    ],
)
def test_a_patch_in_a_plane_has_its_area(rate, area):
    means = CellMeans(formula(rate), np.linspace(0, 20, 6), np.linspace(0, 40, 11))
    assert 16 * means(np.zeros(1)).sum() == pytest.approx(area, rel=1e-7)
    assert means.resolved


def test_each_cell_gets_its_own_share():
    means = CellMeans(formula("where(z < x, 1, 0)"), np.array([0.0, 2, 4]), np.array([0.0, 1, 4]))
    assert means(np.zeros(1))[0] == pytest.approx([0.75, 1, 1 / 12, 2 / 3], abs=1e-12)


@pytest.mark.parametrize(
    ("theta", "water"),
    [("where(20 < z < 22, 0.4, 0.2)", 20.4), ("0.2 + 0.2*exp(-((z - 20)/0.1)**2)", 20 + 0.02 * sqrt(pi))],
)
def test_a_thin_wet_band_is_there_from_start_to_end(theta, water):
    found = solve(case(initial={"theta": theta})).water
    assert [found.initial, found.final] == pytest.approx([water, water], rel=1e-9)


def test_a_thin_band_that_the_soil_cannot_hold_is_refused():
    with pytest.raises(InputError, match="initial"):
        solve(case(initial={"theta": "where(20.01 < z < 20.02, 0.9, 0.2)"}))


@pytest.mark.parametrize("head", ["z - 61", "where(z < 33, z - 61, -61 + z)"])
def test_a_hydrostatic_state_stays_at_rest(head):
    solution = solve(case(initial={"head": head}))
    assert solution.head == pytest.approx(np.tile(solution.depths - 61, (len(solution.head), 1)), abs=1e-8)


def test_saturated_cells_keep_their_heads_below_a_band():
    solution = solve(case(initial={"head": "where(20 < z < 21, -5, z - 60)"}))
    below = solution.depths > 60
    assert solution.head[0, below] == pytest.approx(solution.depths[below] - 60, abs=1e-12)


def test_what_cannot_be_integrated_draws_a_warning():
    solution = solve(case(source={"rate": "1e-6*sin(1e8*z)"}))
    assert any("source.rate changes too fast" in each for each in solution.warnings)


@pytest.mark.parametrize("width", [None, 50])
@pytest.mark.parametrize(("rate", "warns"), [("where(20 < z < 20.2, 0.5, 0)", True), ("cos(z/20)/99", False)])
def test_a_source_between_the_nodes_of_a_polynomial_draws_a_warning(width, rate, warns):
    grid = {"method": "chebyshev", "degree": 12} | ({"across": 4} if width else {})
    tables = {"kernel": {"horizon": 30}, "space": grid, "time": {"end": 1e-3, "step": 1e-3}}
    warnings = solve(case(width=width, source={"rate": rate}, **tables)).warnings
    assert any("source.rate changes between the nodes" in each for each in warnings) == warns


def test_thin_roots_are_shared_by_their_integrals():
    density = "where(1 < z < 1.1, 1, 0) + exp(-((z - 11)/0.01)**2)"
    rooted = case(roots={"transpiration": 0.1, "density": density, "stress": "s-shaped", "h50": -400, "p": 3})
    amounts = np.array([0.1, 0, 0.01 * sqrt(pi)])
    assert 5 * root_density(rooted, equal_cells(rooted).mesh) == pytest.approx(amounts / amounts.sum())


@pytest.mark.parametrize(
    ("base", "height", "radius", "width"),
    [(1, 300, 0.35, 0.001), (0, 1, 0.6, 0.0005), (1, 1e5, 0.500003, 1e-6), (1, 1e4, 0.123456, 1e-5)],
)
def test_a_narrow_ring_of_a_kernel_counts_in_full(base, height, radius, width):
    weight = f"{base} + {height}*exp(-((r - {radius})/{width})**2)"
    kernel = kernel_of(case(kernel={"horizon": 1, "weight": weight}))
    first, second = (moment_rule(kernel, np.empty(0), moment).weights.sum() for moment in (1, 2))
    ring = height * width * sqrt(pi)
    assert first / second == pytest.approx((base + ring) / (base / 2 + ring * radius), rel=1e-8)


@pytest.mark.parametrize(
    "weight",
    [
        "1 + 1e12*exp(-((r - 0.123456)/1e-12)**2)",
        "1 - 9*exp(-((r - 0.123456)/1e-6)**2)",
        "1/abs(r - 0.123456)",
    ],
)
def test_a_ring_that_cannot_count_is_refused(weight):
    with pytest.raises(InputError, match=r"kernel\.weight"):
        solve(case(kernel={"horizon": 10, "weight": weight}))
