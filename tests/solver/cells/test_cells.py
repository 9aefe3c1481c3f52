"""The cells' weights, Jacobian, linear solvers and orders in time."""

import compiled
import numpy as np
import pytest
from columns import FREE, GARDNER, HAVERKAMP, column
from peririchards.model.physics.kernels import CENTRED_SHAPES
from peririchards.solver import discretise, solve
from peririchards.solver.cells import krylov, network
from peririchards.solver.compiled import banded
from peririchards.solver.stepping.problem import Problem
from scipy.integrate import solve_ivp

EPS = np.finfo(float).eps
LAYERS = [
    {"bottom": 30, "name": "loam", "air_entry": -2},
    {"bottom": 60, **GARDNER},
    {"bottom": 100, **HAVERKAMP},
]


@pytest.mark.parametrize("shape", CENTRED_SHAPES)
@pytest.mark.parametrize("power", [0, 1, 2])
@pytest.mark.parametrize("horizon", [0, 0.4, 1, 3, 7.3])
def test_bonds_are_positive_and_keep_the_second_moment(shape, power, horizon):
    bonds = discretise(column(kernel={"shape": shape, "power": power, "horizon": horizon})).mesh.bonds[:, 0]
    assert bonds.size == max(1, np.ceil(horizon))
    assert (bonds > 0).all()
    assert bonds @ np.arange(1, bonds.size + 1) ** 2 == pytest.approx(1, abs=20 * EPS)


def prepared(case, head):
    space = discretise(case)
    cells = network.network_of(case, space)
    return cells, network.new_iterate(cells, head), Problem(case, space).given_at(np.zeros(1))[0]


def dense(band):
    size, reach = len(band), band.shape[1] // 2
    return sum(np.diag(band[max(0, -k) : size - max(0, k), reach + k], k) for k in range(-reach, reach + 1))


ENDS = [({"head": 2}, FREE), ({"flux": 3}, {"theta": 0.2}), ({"flux": 900, "max_head": 0}, {"flux": -1})]
ENDS += [
    (
        {"evaporation": 90, "min_head": -500},
        {"drainage": "exponential", "rate": 2, "decay": 0.03, "level": 9},
    ),
    ({"flux": 900, "storage": 50}, {"flux": 0, "max_head": -70}),
]


@pytest.mark.parametrize(("top", "bottom"), ENDS)
@pytest.mark.parametrize("horizon", [0, 12])
def test_the_band_is_the_slope_of_the_residual(top, bottom, horizon):
    case = column(layers=LAYERS, top=top, bottom=bottom, kernel={"horizon": horizon})
    head = np.random.default_rng(1).uniform(-60, -5, 100)
    head[40:45] = 4
    cells, state, given = prepared(case, head)

    def residual(h):
        state.head[:] = h
        compiled.evaluate(cells, given, np.zeros(100), state)
        return state.water - 0.01 * state.rates[:100]

    slopes = np.array([residual(head + e) - residual(head - e) for e in 1e-4 * np.eye(100)]).T / 2e-4
    residual(head)
    compiled.assemble(cells, 0.01, state)
    # Central differences over 1e-4 cm, on curves that bend over centimetres.
    assert np.abs(dense(state.band) - slopes).max() < 1e-8 * np.abs(slopes).max()


@pytest.mark.parametrize("horizon", [0, 12])
def test_linear_solvers_agree_with_lapack(horizon):
    case = column(top={"head": -5}, bottom=FREE, kernel={"horizon": horizon})
    cells, state, given = prepared(case, -np.linspace(10, 80, 100))
    compiled.evaluate(cells, given, np.zeros(100), state)
    compiled.assemble(cells, 0.1, state)
    right, matrix = np.random.default_rng(2).normal(size=100), dense(state.band)
    exact = np.linalg.solve(matrix, right)
    if horizon:
        state.change[:] = right
        krylov.solve_by_fft(cells, state)
        assert np.linalg.norm(matrix @ state.change - right) < 1e-8 * np.linalg.norm(
            right
        )  # GMRES's tolerance
    banded.factorise(state.band)
    banded.substitute(state.band, right)
    assert np.abs(right - exact).max() < 100 * EPS * np.linalg.cond(matrix) * np.abs(exact).max()


def test_the_fft_changes_no_result(monkeypatch):
    steps = {"end": 0.01, "method": "backward-euler", "step": 0.005}
    case = column(top={"head": 1}, bottom=FREE, kernel={"horizon": 20}, time=steps, initial={"head": -15000})
    results = []
    for choice in (False, True):
        monkeypatch.setattr(krylov, "fft_is_faster", lambda *_, choice=choice: choice)
        results.append(solve(case).theta)
    assert 0 < np.abs(results[0] - results[1]).max() < 1e-12  # each solves to 1e-14, by its own path


SMOOTH = column(
    {"space.count": 20, "time.end": 0.5},
    kernel={"horizon": 12},
    top={"flux": "1 + sin(6*t)"},
    bottom=FREE,
    source={"rate": "-0.01*t*exp(-z/20)"},
)


@pytest.fixture(scope="module")
def converged():
    """The same cells stepped in θ by SciPy, which shares no code with the steps on the head."""
    problem = Problem(SMOOTH, discretise(SMOOTH))

    def rate(time, theta):
        at = np.array([time])
        return problem.flow(theta, problem.given_at(at)[0])[0] + problem.source_at(at)[0]

    return solve_ivp(rate, (0, 0.5), problem.initial_state(), "DOP853", rtol=1e-13, atol=1e-14).y[:, -1]


@pytest.mark.parametrize("method", ["forward-euler", "backward-euler"])
def test_euler_has_order_one(converged, method):
    runs = [solve(SMOOTH.with_settings({"time.method": method, "time.step": 0.5 / n})) for n in (100, 200)]
    coarse, fine = (np.abs(run.theta[-1] - converged).max() for run in runs)
    assert np.log2(coarse / fine) == pytest.approx(1, abs=0.1)


def test_snapshots_change_no_step():
    case = column(top={"head": 1}, bottom=FREE)
    plain, watched = solve(case), solve(case, snapshots=20)
    assert (plain.theta == watched.theta).all()
    assert plain.history.times.size < 10 < watched.history.times.size <= 22
