import dataclasses
import pickle

import mpmath
import numpy as np
import pytest
from peririchards.manufactured import Manufactured, closed
from peririchards.model import InputError, load_case


@pytest.mark.parametrize("expression", ["0.2 + z*exp(-t)/1000", lambda z, t: 0.2 + z * mpmath.exp(-t) / 1000])
def test_theta_broadcasts(expression):
    solution, z, t = Manufactured(expression), np.arange(4), np.array([[0.5], [2]])
    assert solution.theta(z, t) == pytest.approx(0.2 + z * np.exp(-t) / 1000, abs=1e-16)  # three roundings
    assert solution.initial(z) == pytest.approx(0.2 + z / 1000, abs=1e-16)


def test_a_solution_is_frozen_and_pickles():
    solution = Manufactured("0.2 + abs(z - 0.1)/1000", "kink", [0.1], 1.49)
    copy = pickle.loads(pickle.dumps(solution))
    assert copy == solution
    assert copy.theta(3, 0) == solution.theta(3, 0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.name = "other"


def test_a_bad_formula_is_refused():
    with pytest.raises(InputError, match="only a plane has x"):
        Manufactured("0.2 + x")


@pytest.mark.parametrize("name", ["storm", "celia-haverkamp"])
def test_closed_drops_ends_that_act(name):
    case = closed(load_case(name))
    assert case.top is case.bottom is None


def test_closed_drops_the_ends_and_the_source_only():
    given = load_case("sand")
    case = closed(given)
    assert {key for key, value in case if value != getattr(given, key)} == {"top", "bottom", "source"}
    assert case.top is case.bottom is case.source is None
