"""`check` without a process for the solver, so that many solvers can be tried quickly."""

from contextlib import nullcontext
from functools import partial

import pytest
from peririchards.model import load_case
from peririchards.verify.checking.outcomes import CheckReport
from peririchards.verify.checking.problems.trial import Conditions
from peririchards.verify.checking.protocol.answers import answer
from peririchards.verify.checking.suite import examine, plan_of


def slow_except(names, *quick):
    """The names as parameters of a test, of which only the quick ones lack the mark `slow`."""
    assert set(quick) <= set(names)
    return [pytest.param(name, marks=() if name in quick else pytest.mark.slow) for name in names]


def refuted(report):
    """The studies with evidence against the solver. An inconclusive one fails too, but is not among them."""
    return tuple(each.id for each in report.claims if each.verdict == "refuted")


def never_shows_its_order(report):
    """A solver that ignores `steps` fails as inconclusive, with the advice to declare it adaptive."""
    return report.failed == ("time-order", "joint-limit") and "--time-order adaptive" in report.summary


def check_here(solve, space_order, time_order, case=None, ends=("closed", "closed"), source=True, **studies):
    plan = plan_of(case or load_case("berino"), space_order, time_order, Conditions(*ends, source), **studies)
    return CheckReport(
        title="", claims=examine(nullcontext(partial(answer, solve)), plan), environment={}, settings={}
    )
