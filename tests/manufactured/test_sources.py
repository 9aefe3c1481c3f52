import dataclasses
import math

import mpmath
import numpy as np
import pytest
from peririchards import oracle
from peririchards.manufactured import Manufactured, analytic, linear_in_time, source, sources, steady
from peririchards.model import InputError

Z = np.array([0, 15, 30.0])
TIMES = np.linspace(0, 60, 1001)


@pytest.fixture
def sweeps(monkeypatch):
    """The depths of each call of the oracle."""
    calls, operator = [], oracle.operator

    def counted(case, depths, **options):
        calls.append(list(depths))
        return operator(case, depths, **options)

    monkeypatch.setattr(oracle, "operator", counted)
    return calls


def test_the_source_is_the_rate_less_the_operator(berino, plain, entry):
    solution, built = entry(analytic)
    for t in (0, 7.3, 41, 60):
        rate = 0.3372 * 0.17 * 0.01 * np.sin(Z / 10 + 0.5 - 0.01 * t)
        expected = rate - plain(berino).operator(solution, Z, t)
        assert np.abs(built(Z, t) - expected).max() < 1e-14 * built.scale


def test_arrays_broadcast(entry):
    _, built = entry(analytic)
    t = TIMES[::250]
    expected = np.array([[built(z, time) for z in Z] for time in t])
    for values in (built(Z, t[:, None]), built(Z[:, None], t).T, built(*np.meshgrid(Z, t))):
        assert values == pytest.approx(expected, abs=1e-15 * built.scale)  # only the order of sums differs
    assert built([], 1).shape == (0,)


def test_cost_follows_the_tolerance_and_not_the_steps(berino, sweeps):
    tight, loose = (source(berino, analytic(berino), tolerance) for tolerance in (1e-14, 1e-6))
    sweeps.clear()
    values = [tight(Z, t) for t in TIMES]
    cost = len(sweeps)
    assert cost < 25
    assert np.abs(loose(Z, TIMES[:, None]) - values).max() < 1e-6 * loose.scale
    assert len(sweeps) - cost < 0.7 * cost
    sweeps.clear()
    loose(np.array([0, 7.5, 15, 30]), 3)
    assert {depth for call in sweeps for depth in call} == {7.5}


def test_a_steady_state_takes_one_sweep(berino, sweeps):
    built = source(berino, steady(berino))
    sweeps.clear()
    built(Z, TIMES[:, None])
    assert len(sweeps) == 1


def test_a_function_gives_the_source_of_its_formula(berino):
    precision = mpmath.mp.prec
    function, formula = (
        source(berino, Manufactured(expression), 1e-4)(15, TIMES)
        for expression in (lambda z, t: 0.2 + z / 1000 + t * t / 10**6, "0.2 + z/1000 + t*t/1e6")
    )
    assert function == pytest.approx(formula, abs=1e-8)  # the tolerance times a scale of 1e-4 or more
    assert mpmath.mp.prec == precision


def test_a_pulse_between_the_first_samples_is_found(berino):
    pulse = Manufactured("0.2 + 1e-3*exp(-((t - 38)/3)**2)")
    built = source(berino, pulse, 1e-3)
    rate = 2e-3 / 3 * np.exp(-1)  # L is zero at mid-column in a uniform state
    assert built(15, 35) == pytest.approx(rate, abs=1e-3 * built.scale)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("0.2 + abs(t - 20)/1e4", "too abruptly"),
        (lambda z, t: 0.2 + z / 1000 + math.exp(-t / 60) / 100, "mpmath throughout"),
        ("0.2 + t/100", "theta_s"),
    ],
)
def test_unusable_solutions_are_refused(berino, expression, message):
    with pytest.raises(InputError, match=message):
        source(berino, Manufactured(expression), 1e-8)(Z, 1)


def test_a_missed_tolerance_is_an_error(berino, monkeypatch):
    first = sources.leja_points()[:8]
    monkeypatch.setattr(sources, "leja_points", lambda: first)
    with pytest.raises(InputError, match="cannot be interpolated in time"):
        source(berino, linear_in_time(berino))(Z, 1)


def test_digits_that_the_oracle_missed_are_an_error(berino, monkeypatch):
    missed = dataclasses.replace(oracle.operator(berino, [0])[0], reached=False)
    monkeypatch.setattr(oracle, "operator", lambda case, depths, **_: [missed] * len(depths))
    with pytest.raises(InputError, match="did not reach"):
        source(berino, steady(berino))


@pytest.mark.parametrize("tolerance", [0, 1e-16, 1, math.nan])
def test_a_bad_tolerance_is_refused(berino, tolerance):
    with pytest.raises(InputError, match="tolerance"):
        source(berino, steady(berino), tolerance)


def test_only_round_off_may_pass_the_ends(entry):
    _, built = entry(analytic)
    assert built(30 + 1e-13, 60 + 1e-12) == built(30, 60)
    for z, t in ((31, 0), (-1, 0), (0, 61), (0, math.nan)):
        with pytest.raises(InputError, match="Stay within"):
            built(z, t)
