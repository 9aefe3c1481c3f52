import pickle

import numpy as np
import pytest
from peririchards.model import InputError, load_case
from peririchards.solver import RunStopped, discretise, solve, step_limit
from references import CONVERGED

EULERS = ["forward-euler", "backward-euler"]
CLOSED = {"top": None, "bottom": None}
EPS = np.finfo(float).eps


@pytest.mark.parametrize("method", EULERS)
@pytest.mark.parametrize("name", CONVERGED)
def test_the_examples_at_the_papers_settings(name, method):
    solution = solve(load_case(name, {"output.depths": list(CONVERGED[name]), "time.method": method}))
    assert (solution.unknowns, solution.steps, solution.status) == (101, 1000, "complete")
    assert np.abs(solution.theta[-1] - list(CONVERGED[name].values())).max() < 1e-4  # as promised
    assert "pinned" in solution.warnings[0]


@pytest.mark.parametrize(("method", "level"), [("forward-euler", 0), ("backward-euler", 1)])
def test_each_step_solves_its_own_equation(method, level):
    settings = {"time.method": method, "time.step": 10, "time.end": 20, "output.times": [0, 10]}
    case = load_case("berino", settings | {"source.rate": "-1e-5*t*cos(z)"})
    space, solution = discretise(case), solve(case)
    for n in (0, 1):
        rate = space.rate(solution.theta[n + level]) + case.source.rate(space.nodes, 10 * (n + level))
        assert np.abs(solution.theta[n + 1] - solution.theta[n] - 10 * rate)[1:-1].max() < 4 * EPS
    assert solution.theta[:, 0].tolist() == case.top.theta(0, solution.times).tolist()
    assert solution.theta[:, -1].tolist() == case.bottom.theta(30, solution.times).tolist()


def test_steps_land_on_the_output_times():
    solution = solve(load_case("berino", {"time.step": 7, "output.times": [10, 0.5, 10]}))
    assert (solution.times.tolist(), solution.steps) == ([0.5, 10, 60], 1 + 2 + 8)


@pytest.mark.parametrize("method", EULERS)
def test_the_balance_leaves_only_what_the_operator_leaks(method):
    case = load_case("berino", {"time.method": method, "time.step": 20, "output.times": [0, 20, 40]})
    space, solution = discretise(case), solve(case)
    states = solution.theta[:-1] if method == "forward-euler" else solution.theta[1:]
    leak = 20 * sum(space.weights @ space.rate(theta) for theta in states)
    assert solution.water.imbalance == pytest.approx(leak, abs=100 * EPS)  # sums of 101 terms, near 6 cm
    assert solution.water.source == pytest.approx(-0.001 * 30 * 60, abs=100 * EPS)
    rate_at_top = sum(space.rate(theta)[0] - 0.001 for theta in states)
    assert solution.water.top == pytest.approx(space.weights[0] * (-0.0674 - 20 * rate_at_top), abs=EPS)


def test_heads_in_place_of_water_contents():
    solution = solve(load_case("berino", {"initial.head": "-60 - z", "top.head": "-60 - t", "bottom": None}))
    assert solution.head[0] == pytest.approx(-60 - solution.depths, rel=1e-12)  # the curves' promise
    assert solution.head[:, 0] == pytest.approx(-60 - solution.times, rel=1e-12)


@pytest.mark.parametrize("ends", [{}, {"top": None}, {"bottom": None}])
def test_a_pin_does_not_ring_between_the_nodes(ends):
    pins = {"top.theta": 0.3, "bottom.theta": 0.1} | ends
    depths = [0, 0.001, 4.4, 30]
    case = load_case("berino", pins | {"initial.theta": "0.2 + z/1000", "output.depths": depths})
    expected = [0.3 if case.top else 0.2, 0.200001, 0.2044, 0.1 if case.bottom else 0.23]
    assert solve(case).theta[0] == pytest.approx(expected, abs=100**2 * EPS)  # N² for the extrapolation


def test_an_overshoot_between_nodes_is_declared():
    jump = {"initial.theta": "where(z < 14, 0.36, 0.2)", "time.end": 1e-3, "space.degree": 16}
    solution = solve(load_case("berino", CLOSED | jump | {"output.depths": np.linspace(0, 30, 61)}))
    assert np.isfinite(solution.head).all()
    assert "linear between the nodes" in solution.warnings[-1]


def test_a_grid_too_coarse_for_the_kernel_is_declared():
    case = load_case("berino", CLOSED | {"kernel.delta": 0.05, "space.degree": 62})
    assert "space.degree of 63" in solve(case).warnings[0]
    assert solve(case.with_settings({"space.degree": 63})).warnings == ()


def test_a_step_above_the_limit_is_refused_unless_allowed():
    case = load_case("berino", {"time.step": 66, "source": None})
    assert step_limit(case) == pytest.approx(65, abs=0.5)  # the figure of an independent implementation
    with pytest.raises(InputError, match=r"time\.step: 66 s .* limit of 64\.9"):
        solve(case)
    assert solve(case.with_settings({"time.step": 64})).status == "complete"
    assert solve(case.with_settings({"time.allow_unstable": True})).status == "complete"


def test_the_limit_of_a_large_grid():
    coarse, fine = (step_limit(load_case("berino", {"space.degree": degree})) for degree in (500, 700))
    assert fine == pytest.approx(coarse, rel=1e-3)  # ten times Arnoldi's tolerance


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"initial.head": 5}, "initial.head: .* saturated"),
        ({"top.head": "t - 30"}, "top.head: .* saturated"),
        ({"initial.theta": 0.3658}, "saturated at depth"),
        ({"initial.theta": "where(abs(z - 0.0074) < 1e-3, 0.9, 0.2)"}, "initial: .* z = 0.0074"),
    ],
)
def test_states_that_cannot_be_stepped(settings, message):
    with pytest.raises(InputError, match=message):
        solve(load_case("berino", settings))


@pytest.mark.parametrize("method", EULERS)
@pytest.mark.parametrize(
    ("rate", "message", "last"),
    [
        (-1000, r"dries past theta_r = 0.0286 at depth 29.99 cm, t = 0.06 s.\n.*1000 per second", 0),
        ("where(t > 20, 1000, 0)", "fills past theta_s.*\n.*source adds 1000", 20),
        ("1e-9*sqrt(20 - t)", "not finite", 20),
    ],
)
def test_a_stop_keeps_the_results_so_far(method, rate, message, last):
    with pytest.raises(RunStopped, match=message) as stop:
        solve(load_case("berino", {"source.rate": rate, "time.method": method, "space.degree": 100}))
    solution = pickle.loads(pickle.dumps(stop.value)).solution
    assert solution.status == "stopped"
    assert solution.times[-1] == pytest.approx(last, abs=0.06)  # one step
    assert np.isfinite([solution.theta, solution.head]).all()
    assert np.isfinite(solution.water.imbalance)


@pytest.mark.parametrize("times", [[], [15, 100], [123]])
def test_a_limit_that_falls_during_the_run_stops_it(times):
    with pytest.raises(RunStopped, match=r"stability limit has fallen to 0\.05\d+ s at depth"):
        solve(load_case("berino", CLOSED | {"time.end": 600, "output.times": times}))


def test_progress_rises_to_one():
    shares = []
    solve(load_case("berino"), progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
