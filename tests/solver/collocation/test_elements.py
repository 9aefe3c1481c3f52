import numpy as np
import pytest
from peririchards.model import load_case, parse_formula
from peririchards.solver import RunStopped, operator, solve
from peririchards.solver.collocation import refinement
from peririchards.solver.collocation.kinks import propagate
from peririchards.solver.numerics.switches import in_depth, in_time
from peririchards.solver.physics.kernel import kernel_of
from references import CONVERGED, OPERATOR


def on_elements(name, tolerance, settings=None):
    methods = {"space.method": "elements", "space.tolerance": tolerance, "time.method": "adaptive"}
    return load_case(name, methods | {"top": None, "bottom": None} | (settings or {}))


@pytest.mark.parametrize("name", CONVERGED)
def test_twelve_digits_on_the_examples(name):
    solution = solve(on_elements(name, 1e-12, {"output.depths": list(CONVERGED[name])}))
    assert np.abs(solution.theta[-1] - list(CONVERGED[name].values())).max() < 1e-12
    assert (solution.unknowns <= 400, solution.error_estimate <= 1e-12, solution.warnings) == (True, True, ())
    assert abs(solution.water.imbalance) < 30 * 1e-12  # the tolerance over 30 cm


@pytest.mark.parametrize("name", CONVERGED)
def test_the_papers_settings_are_within_1e_4_at_the_interior_nodes(name):
    coarse = solve(load_case(name))
    converged = solve(on_elements(name, 1e-10, {"output.depths": coarse.depths}))
    assert np.abs(coarse.theta - converged.theta)[:, 1:-1].max() < 1e-4


def test_the_operator_resolves_the_sands_kink():
    found = operator(on_elements("sand", 1e-14), list(OPERATOR["sand"]))
    # dh/dθ·K·∫γ is under 0.01 per second, so this is 1e-14 in θ.
    assert found == pytest.approx([float(value) for value in OPERATOR["sand"].values()], abs=1e-16, rel=0)


def test_kinks_lie_one_radius_on():
    kinks = propagate(kernel_of(load_case("berino")), 30.0, {})
    rough = dict(zip(kinks.depths[kinks.orders <= 3], kinks.orders[kinks.orders <= 3], strict=True))
    assert rough == {0: 0, 2.25: 3, 12.75: 2, 15: 1, 17.25: 2, 27.75: 3, 30: 0}


def test_switches_are_found_without_being_declared():
    formula = parse_formula("where(abs(z - 11) < 1e-6, 1, 0) + max(sin(z/9), 0.5)*(t > 7) + (z > t/2)")
    expected = [1.5 * np.pi, 11 - 1e-6, 11, 11 + 1e-6, 7.5 * np.pi]
    assert in_depth(formula, 30, 60).switches == pytest.approx(expected, rel=1e-15)
    assert in_time(formula, 0, [0, 30], 60) == pytest.approx([7], rel=1e-15)


@pytest.mark.parametrize(
    ("settings", "initial", "source"),
    [
        ({"initial.theta": "where(z <= 11.3, 0.26, 0.15)"}, 0.26 * 11.3 + 0.15 * 18.7, -1.8),
        ({"initial.theta": "0.2 + 0.05*exp(-((z - 11.3)/0.02)^2)"}, 6 + 0.001 * np.pi**0.5, -1.8),
        ({"source.rate": "where(z < 7.7, -0.001, 0)*t/60"}, 5.916, -0.231),
        ({"source.rate": "-0.001*exp(-((z - 4)/0.02)^2)"}, 5.916, -0.0012 * np.pi**0.5),
        ({"source.rate": "where(20 < t < 20.001, -1, 0)"}, 5.916, -0.03),
    ],
    ids=["jump", "bump", "root zone", "narrow sink", "short pulse"],
)
def test_no_water_in_rough_data_is_missed(settings, initial, source):
    solution = solve(on_elements("berino", 1e-9, settings))
    water, allowed = solution.water, 30 * 1e-9
    assert (water.initial, water.source, water.imbalance) == pytest.approx((initial, source, 0), abs=allowed)
    assert solution.warnings == ()


def test_a_jump_has_a_node_on_each_side():
    solution = solve(on_elements("berino", 1e-6, {"initial.theta": "where(z < 11.3, 0.26, 0.15)"}))
    assert solution.theta[0, solution.depths == 11.3].tolist() == [0.26, 0.15]
    assert set(solution.theta[0]) == {0.26, 0.15}


def test_a_pin_sets_its_own_point_only():
    closed, pinned = (solve(on_elements("berino", 1e-6, {"top": top})) for top in (None, {"theta": 0.3}))
    assert (pinned.theta[:, 0] == 0.3).all()
    assert (pinned.theta[:, 1:] == closed.theta[:, 1:]).all()
    assert "pinned" in pinned.warnings[0]


@pytest.mark.parametrize(
    ("tolerance", "settings"),
    [(1e-18, {}), (1e-10, {"initial.theta": "0.2 + 0.01*sin(300*z)", "time.end": 1})],
    ids=["round-off", "unknowns"],
)
def test_a_tolerance_out_of_reach_is_declared(tolerance, settings):
    solution = solve(on_elements("berino", tolerance, settings))
    assert solution.error_estimate > tolerance
    assert "cannot meet" in solution.warnings[0]


def test_the_estimate_says_what_it_leaves_out():
    euler = {"time.method": "forward-euler", "time.step": 1, "space.degree": 50}
    assert [
        "ignored" in each or "space alone" in each
        for each in solve(on_elements("sand", 1e-6, euler)).warnings
    ] == [True] * 2
    with pytest.raises(RunStopped, match="dries") as stop:
        solve(on_elements("sand", 1e-6, {"source.rate": -1000}))
    assert stop.value.solution.error_estimate is None


def test_refinement_goes_on_when_one_round_gains_little():
    solution = solve(on_elements("berino", 2e-6, {"source": None, "output.times": [0, 15]}))
    assert (solution.error_estimate <= 2e-6, solution.warnings) == (True, ())


def test_a_loose_mesh_does_not_stop_a_valid_run():
    soil = {"theta_r": 0.05, "theta_s": 0.4, "alpha": 0.03, "n": 5, "k_s": 0.005}
    settings = {"soil": soil, "column.depth": 100, "kernel.delta": 0.05, "source": None, "time.end": 130}
    settings |= {"initial.theta": "0.19 + 0.105*exp(-((z - 54.3)/4.8)^2)", "output.times": [0, 32.5]}
    assert solve(on_elements("berino", 0.009, settings)).error_estimate < 1e-5  # it was tried again


@pytest.mark.parametrize(
    ("rate", "added"),
    [
        ("where(19<t<22, -0.02*exp(-((z - 7.3)/0.05)^2), 0)", -0.02 * 3 * 0.05 * np.pi**0.5),
        ("where(19<t<22, where(z < 9.1, -0.01, 0), 0)", -0.01 * 3 * 9.1),
        ("where((t - 22.3)^2 < 0.005^2, -1, 0)", -0.3),
        ("-0.05*exp(-((t - 22.3)/0.02)^2)", -0.05 * 30 * 0.02 * np.pi**0.5),
        ("-0.001*exp(-((z - 7.3)/0.001)^2)", -0.001 * 60 * 0.001 * np.pi**0.5),
    ],
)
def test_a_brief_or_narrow_source_is_not_missed(rate, added):
    solution = solve(on_elements("berino", 1e-8, {"source.rate": rate}))
    assert solution.warnings == ()
    assert solution.water.source == pytest.approx(added, abs=30 * 1e-8)  # the tolerance over 30 cm


def test_one_polynomial_warns_of_a_jump():
    step = {"initial.theta": "where((z - 21.317)^2 < 0.001^2, 0.35, 0.2)", "top": None, "bottom": None}
    (warning,) = solve(load_case("berino", step)).warnings
    assert "jumps at z = 21.316" in warning


def test_the_filter_damps_each_mode_as_documented():
    wave = "0.2 + 0.01*(8*(1 - z/15)^4 - 8*(1 - z/15)^2 + 1)"  # T₄
    settings = {"initial.theta": wave, "space.degree": 8, "space.filter": 6, "top": None, "bottom": None}
    damping = np.finfo(float).eps ** (0.5**6)
    assert solve(load_case("berino", settings)).theta[0, 0] == pytest.approx(0.2 + 0.01 * damping, rel=1e-14)


@pytest.mark.parametrize(("power", "order"), [(0, 0), (1, 1)])
def test_a_pole_smooths_a_jump_inside_the_column_but_not_its_ends(power, order):
    kinks = propagate(
        kernel_of(load_case("berino", {"kernel": {"horizon": 7, "power": power}})), 30, {0.5: 0}
    )
    orders = dict(zip(kinks.depths.tolist(), kinks.orders.tolist(), strict=True))
    assert [orders[z] for z in (0, 0.5, 7.5, 30)] == [0, order, order + 1, 0]


@pytest.mark.parametrize(("difference", "factor"), [(1e-8, 4), (1e-11, 2)])
def test_the_estimate_is_the_stated_multiple_of_the_last_change(difference, factor, monkeypatch):
    monkeypatch.setattr(refinement, "_difference", lambda *_: difference)
    case = on_elements("berino", 1e-6, {"time": {"end": 0.1, "step": 0.05}, "output": None})
    assert solve(case).error_estimate == pytest.approx(factor * difference, rel=0.01)  # and round-off
