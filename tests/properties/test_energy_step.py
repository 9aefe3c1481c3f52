"""A search for a backward Euler step that lowers the free energy by less than Δt times the dissipation."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings, target
from hypothesis import strategies as st
from peririchards.model import Case
from peririchards.solver.cells import grid
from peririchards.verify.claims.invariants.energy_step import STEPS, balances
from peririchards.verify.references import from_oracle, nodal

DEPTH = 30  # cm


def between(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda power: float(f"{10**power:.3g}"))


def soil(model, **parameters):
    common = {"theta_r": between(0.01, 0.1), "theta_s": between(0.3, 0.55), "k_s": between(1e-6, 1e-2)}
    return st.fixed_dictionaries({"model": st.just(model), **common, **parameters})


def kernels(powers):
    shapes = st.sampled_from(["uniform", "triangular"])
    return st.one_of(
        st.fixed_dictionaries({"delta": between(0.15, 1), "scale": between(0.1, 10)}),
        st.fixed_dictionaries(
            {"shape": shapes, "horizon": between(1, DEPTH), "power": st.sampled_from(powers)}
        ),
    )


soils = st.one_of(
    soil("van-genuchten", alpha=between(0.005, 0.05), n=between(1.1, 3), l=st.sampled_from([-1, 0.5, 2])),
    soil("gardner", alpha=between(0.005, 0.05)),
    soil("haverkamp", alpha=between(1e5, 1e7), beta=between(3, 4), a=between(1e5, 1e7), gamma=between(3, 5)),
)
# −H. Above the depth plus a cell, no head comes near saturation, where θ would no longer tell it.
suctions = between(1.5 * DEPTH, 150)


def check(soil, kernel, space, potential, length):
    time = {"end": 1, "step": 1}
    case = Case(
        column={"depth": DEPTH}, soil=soil, kernel=kernel, space=space, initial={"head": -1}, time=time
    )
    steps = balances(case, nodal.grid(case), lambda z: from_oracle.at_rest(case, potential(z))(z), length)
    assert len(steps) == STEPS
    shortfall = max(step.shortfall for step in steps)
    assert shortfall <= 1
    assert max(step.mismatch for step in steps) <= 1
    return shortfall


def check_cells(soil, kernel, profile, length):
    """Each cell has a potential of its own, so the state is as rough as can be."""
    centres = (np.arange(len(profile)) + 0.5) * DEPTH / len(profile)
    space = {"method": "cells", "count": len(profile)}
    return check(soil, kernel, space, lambda z: -np.interp(z, centres, profile), length)


on_cells = given(
    soils,
    kernels([0, 1, 2]) | st.just({"horizon": 0}),
    st.lists(suctions, min_size=4, max_size=24),
    between(1e-4, 1e9),
)


@settings(max_examples=100)
@on_cells
def test_no_step_on_cells_falls_short(soil, kernel, profile, length):
    target(check_cells(soil, kernel, profile, length))


@settings(max_examples=50)
@given(
    soils,
    kernels([0, 1]),
    st.integers(24, 64),
    suctions,
    st.floats(-0.3, 0.3),
    between(0.5, 6),
    between(1e-4, 1e3),
)
def test_no_collocated_step_falls_short(soil, kernel, degree, suction, amplitude, number, length):
    def potential(z):
        return -suction * (1 + amplitude * np.cos(number * z / DEPTH))

    target(check(soil, kernel, {"degree": degree}, potential, length))


def test_the_search_finds_an_operator_that_is_too_weak(monkeypatch):
    right = grid.cell_bonds
    monkeypatch.setattr(grid, "cell_bonds", lambda *given: 0.98 * right(*given))

    @settings(phases=[Phase.generate], report_multiple_bugs=False)
    @on_cells
    def search(soil, kernel, profile, length):
        check_cells(soil, kernel, profile, length)

    with pytest.raises(AssertionError):
        search()
