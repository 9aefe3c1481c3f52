"""The call after an accepted step may change the soil, or end the step early."""

from dataclasses import replace

import numpy as np
import pytest
from columns import GARDNER, column
from peririchards.solver import solve
from peririchards.solver.cells import method
from peririchards.solver.stepping.accepted import Response

TIMES = {
    "adaptive": {"end": 1, "method": "adaptive", "tolerance": 1e-9},
    "backward-euler": {"end": 1, "method": "backward-euler", "step": 0.125},
}
# The same steps differ by round-off. Other adaptive steps differ by their tolerance at each step.
ALLOWED = {"adaptive": 1e-6, "backward-euler": 1e-12}
WET_TOP = {"soil": GARDNER, "initial": {"head": "-20 - z"}, "space": {"method": "cells", "count": 20}}


@pytest.fixture(params=TIMES)
def name(request):
    return request.param


def solve_with(after_step, case):
    equal_cells = method.equal_cells

    def with_call(case):
        space = equal_cells(case)
        return replace(space, mesh=replace(space.mesh, after_step=after_step))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "equal_cells", with_call)
        return solve(case)


def test_a_call_that_changes_nothing_sees_each_step_once_and_leaves_the_result(name):
    case = column(**WET_TOP, time=TIMES[name], top={"flux": 1})
    seen = []
    watched = solve_with(lambda step: seen.append(step) or Response(), case)
    assert np.array_equal(watched.theta, solve(case).theta)
    assert len(seen) == watched.steps
    assert [step.start for step in seen] + [1] == [0] + [step.end for step in seen]
    assert seen[-1].theta == pytest.approx(watched.theta[-1], abs=1e-14)


def test_bonds_that_break_within_a_step_stop_the_water_at_that_time(name):
    def break_all(step):
        if step.start < 0.3 < step.end:
            return Response(end_at=0.3)
        if step.end == 0.3:
            step.network.bonds[:] = 0
            return Response(changed=step.network)
        return Response()

    broken = solve_with(break_all, column(**WET_TOP, time=TIMES[name]))
    whole = solve(column(**WET_TOP, time=TIMES[name], output={"times": [0.25, 0.3]}))
    assert broken.theta[-1] == pytest.approx(whole.theta[-2], abs=ALLOWED[name])
    assert np.abs(broken.theta[-1] - whole.theta[-1]).max() > 1e-3


def test_doubling_the_conductivity_half_way_doubles_the_pace(name):
    def double(step):
        if step.end != 0.5:
            return Response()
        soil = step.network.soil
        return Response(
            changed=step.network._replace(soil=soil._replace(constants=soil.constants * [1, 2, *[1] * 6]))
        )

    changed = solve_with(double, column(**WET_TOP, time=TIMES[name], output={"times": [0.5]}))
    rest = column(**WET_TOP | {"soil": GARDNER | {"k_s": 48}}, time=TIMES[name] | {"end": 0.5})
    expected = solve(rest, initial=lambda z: np.interp(z, changed.depths, changed.theta[-2]))
    assert changed.theta[-1] == pytest.approx(expected.theta[-1], abs=ALLOWED[name])


def test_a_step_cannot_end_at_its_start(name):
    with pytest.raises(ValueError, match="after its start"):
        solve_with(lambda step: Response(end_at=step.start), column(**WET_TOP, time=TIMES[name]))
