"""The gate, measured: every right solver passes and every seeded fault is caught."""

from functools import cache

import pytest
from in_process import check_here, refuted, slow_except
from zoo import FAULTY, RIGHT

IN_TIME = ("stale", "off-centre", "predictor", "starting step", "Jacobian", "Euler declared")
BETTER = "Chebyshev declared second order"
FLOORS = ("kernel off by 0.1%, hats", "kernel off by 0.1%, Chebyshev")
QUICK_FAULTS = (*FLOORS, "nodal kernel sums", "stale source time, Heun", "one step short, Euler")


@cache
def checked(name):
    return check_here(*(RIGHT | FAULTY)[name])


@pytest.mark.parametrize("name", slow_except(RIGHT, "hats, Heun", "Chebyshev, Heun", BETTER))
def test_a_right_solver_passes(name):
    report = checked(name)
    assert report.passed, report.summary
    assert len(report.claims) == 7


@pytest.mark.parametrize("name", slow_except(FAULTY, *QUICK_FAULTS))
def test_a_fault_is_caught_by_the_study_that_it_belongs_to(name):
    report = checked(name)
    if "step short" in name:
        assert "end-time" in refuted(report), report.summary
    elif name == "single precision":
        assert "precision" in refuted(report), report.summary
    elif any(word in name for word in IN_TIME):
        assert "time-order" in refuted(report) and "space-order" not in report.failed, report.summary
    else:
        assert "space-order" in refuted(report), report.summary


@pytest.mark.parametrize("name", slow_except([name for name in FAULTY if "0.1%" in name], *FLOORS))
def test_a_floor_is_named(name):
    assert "this converges to a different equation" in checked(name).summary


@pytest.mark.parametrize("name", slow_except([name for name in RIGHT if "declared" in name], BETTER))
def test_better_than_declared_is_remarked(name):
    assert "Better than" in checked(name).summary
