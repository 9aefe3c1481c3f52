"""Safeguards that an easy run never needs."""

import compiled
import numpy as np
import pytest
from columns import GARDNER, HAVERKAMP, column
from peririchards import oracle
from peririchards.model import load_case
from peririchards.solver import RunStopped, discretise, operator, solve
from peririchards.solver.cells import network
from peririchards.solver.numerics.arrays import LANES
from peririchards.solver.physics.soil import heads_of, soils_at
from peririchards.solver.stepping import head_steppers
from peririchards.solver.stepping.discretisation import NOTHING_GIVEN
from peririchards.solver.stepping.flow import padded
from peririchards.solver.stepping.stability import trusted_range


@pytest.mark.parametrize("soil", [{"name": "loam"}, GARDNER, HAVERKAMP])
def test_the_trusted_range_ends_where_suction_water_or_air_has_doubled_or_halved(soil):
    soils = soils_at(column(soil=soil), np.arange(9.0))
    theta = soils.theta_r + (soils.theta_s - soils.theta_r) * np.arange(1, 10) / 10
    states = np.array([theta, *trusted_range(soils, theta, 2**4)])
    suction, water, air = (
        np.abs(np.log2(each[1:] / each[0]))
        for each in (heads_of(soils, states), states - soils.theta_r, soils.theta_s - states)
    )
    # Mobile water runs out on the dry side, and air on the wet. The allowance is rounding, through h(θ).
    assert np.maximum(suction, [water[0], air[1]]) == pytest.approx(1, abs=1e-12)


def test_a_failed_step_on_cells_is_dated_and_not_blamed_on_a_column_with_room(monkeypatch):
    steps = head_steppers.euler_steps
    monkeypatch.setattr(
        head_steppers,
        "euler_steps",
        lambda cells, data, *rest: steps(cells, data._replace(given=data.given[:3]), *rest),
    )
    time = {"end": 1, "method": "backward-euler", "step": 0.125}
    with pytest.raises(RunStopped, match=r"does not converge at depth .* t = 0\.5 d") as stop:  # the fourth
        solve(column(time=time))
    assert stop.value.solution.steps == 3


def test_a_narrow_kernel_does_not_magnify_the_interpolation_error_of_a_state_with_a_jump():
    case = column(
        soil=GARDNER,
        kernel={"shape": "uniform", "power": 0, "horizon": 0.001},
        initial={"head": "-60 + 15*sin(z/20 + 1) + 5*(z > 50)"},
        space={"method": "elements", "tolerance": 1e-6},
    )
    depths = [13, 37, 71]
    exact = [float(value) for value in oracle.operator(case, depths, digits=8)]
    # θ varies by 0.02 and errs by 1e-6, and two derivatives cost a degree squared. ∫γ would cost 6e6.
    assert operator(case, depths) == pytest.approx(exact, rel=1e-2)


@pytest.mark.parametrize("k_s", [1, 24])
def test_a_closed_saturated_column_falls_as_a_whole_only_until_its_first_cell_drains(k_s):
    space = discretise(case := column(soil=GARDNER | {"k_s": k_s}))
    cells = network.network_of(case, space)
    state = network.new_iterate(cells, 5 + space.nodes)
    compiled.evaluate(cells, NOTHING_GIVEN, np.zeros(100), state)
    (change := state.change)[:] = -1000
    compiled.damp(cells, 1.0, state)
    assert change[1:] == pytest.approx(-5.5, abs=0.021)  # the top cell's head, and 0.001/α past air entry


@pytest.mark.parametrize("degree", [14, 15, 16])
def test_padded_weights_are_square_so_that_compiled_loops_stay_inside_them(degree):
    bonds = discretise(load_case("berino", {"space.degree": degree})).bonds
    idle = -(degree + 1) % LANES
    assert np.array_equal(padded(bonds).weights, np.pad(bonds.weights, (0, idle)))
