"""The limit on output counts times and depths."""

import numpy as np
import pytest
from columns import FREE, column
from peririchards.model import InputError, limits, load_case
from peririchards.solver import solve
from peririchards.solver.stepping import log


def test_ten_years_of_hourly_values_at_three_sensors_are_accepted():
    settings = {"space.count": 200, "time.end": 87600, "units.time": "h"}
    assert len(column(settings, output={"every": 1, "depths": [10, 30, 60]}).output_times) == 87601
    with pytest.raises(InputError, match=r"output.depths"):
        column(settings, output={"every": 1})


def test_a_long_run_keeps_every_output_and_total_but_fewer_states(monkeypatch):
    case = column(top={"flux": 3}, bottom=FREE, output={"every": 0.002, "depths": [0, 7]})
    whole = solve(case)
    monkeypatch.setattr(limits, "OUTPUT_VALUES", 1500)
    monkeypatch.setattr(log, "_SAMPLED_AT_ONCE", 700)
    thinned = solve(case)
    assert np.array_equal(thinned.theta, whole.theta) and np.array_equal(
        thinned.history.top, whole.history.top
    )
    kept = np.isin(whole.history.times, thinned.history.theta_times)
    assert kept[0] and kept[-1] and kept.sum() <= 16
    assert np.array_equal(thinned.history.theta, whole.history.theta[kept])


def test_elements_are_held_to_the_limit_at_their_own_nodes(monkeypatch):
    case = load_case("berino", {"space.method": "elements", "output": {"every": 1}})
    monkeypatch.setattr(limits, "OUTPUT_VALUES", 1000)
    with pytest.raises(InputError, match="nodes of this run"):
        solve(case)
