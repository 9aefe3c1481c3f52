import numpy as np
import pytest
from peririchards.model import InputError, load_case
from peririchards.solver import RunStopped, solve, step_limit

SMALL = {"space.degree": 24}


def adaptive(tolerance, settings=None):
    return load_case(
        "berino", SMALL | {"time.method": "adaptive", "time.tolerance": tolerance} | (settings or {})
    )


def test_it_is_the_limit_of_eulers_method_with_pins_and_a_source():
    data = {"source.rate": "-0.001*cos(t/9 + z/20)"}
    coarse, fine = (solve(load_case("berino", SMALL | data | {"time.step": step})) for step in (2e-3, 1e-3))
    found = solve(adaptive(1e-12, data))
    allowed = 1e-9  # extrapolation leaves (Δt/9 s)² of a change of 0.01 to 0.1
    assert np.abs(found.theta - (2 * fine.theta - coarse.theta)).max() < allowed
    for flow in ("top", "bottom", "source"):
        limit = 2 * getattr(fine.water, flow) - getattr(coarse.water, flow)
        assert getattr(found.water, flow) == pytest.approx(limit, abs=30 * allowed)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-7, 1e-10])
@pytest.mark.parametrize("end", [300, 1e7], ids=["explicit", "stiff"])
def test_the_error_is_within_the_tolerance(tolerance, end):
    settings = {"top": None, "bottom": None, "source": None, "time.end": end, "output.times": [end / 300]}
    found, exact = (solve(adaptive(each, settings)) for each in (tolerance, 1e-13))
    assert np.abs(found.theta - exact.theta).max() < tolerance


def test_a_stiff_run_takes_steps_far_beyond_the_explicit_limit():
    case = adaptive(1e-8, {"top": None, "bottom": None, "source": None, "time.end": 1e7})
    assert solve(case).steps < 1e7 / step_limit(case) / 100


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        (-1000, "dries past.*\n.*removes 1000"),
        (0.01, "fills past"),
        ("1e-9*sqrt(20 - t)", "not finite.* t = 20 s"),
    ],
)
def test_a_stop_names_its_cause(rate, message):
    with pytest.raises(RunStopped, match=message) as stop:
        solve(adaptive(1e-6, {"source.rate": rate}))
    assert np.isfinite(stop.value.solution.head).all()


def test_only_eulers_methods_need_a_step():
    assert adaptive(1e-6).time.step is None
    with pytest.raises(InputError, match=r"time\.step: missing"):
        adaptive(1e-6).with_settings({"time.method": "backward-euler"})
