"""What a run reports when nothing crosses the ends, and when Newton's method cannot start."""

import pytest
from peririchards.model import load_case
from peririchards.solver import RunStopped, solve

CLOSED = {"top": None, "bottom": None, "source": None, "time.step": 15}


@pytest.mark.parametrize("method", ["forward-euler", "backward-euler"])
def test_a_closed_column_reports_no_flow(method):
    water = solve(
        load_case("berino", CLOSED | {"time.method": method, "time.end": 15, "output.times": [0]})
    ).water
    assert (water.top, water.bottom, water.source, water.runoff) == (0, 0, 0, 0)


def test_an_implicit_step_without_a_solution_says_so():
    # At saturation dh/dθ is unbounded, so Newton's method has no matrix, though θ is in the soil's range.
    case = load_case("berino", CLOSED | {"time.method": "backward-euler", "initial.theta": 0.3658})
    with pytest.raises(RunStopped, match=r"does not converge at depth .* t = 15 s") as stop:
        solve(case)
    assert (stop.value.solution.steps, stop.value.solution.times.tolist()) == (0, [0])
