"""What `check` finds in other people's solvers. They are optional, so each test may be skipped."""

from importlib import import_module
from importlib.metadata import version
from math import log2

import pytest
from in_process import check_here
from peririchards.model import load_case

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]
CELIA = load_case("celia-haverkamp")
MOIST = ["moist"]  # FiPy would take ten minutes or more for the other states


def adapter(name):
    pytest.importorskip(name)
    return import_module(f"peririchards.examples.{name}_adapter").solve


def test_simpeg_is_first_order_with_given_heads():
    solve = adapter("simpeg")
    if version("simpeg") != "0.25.2":
        pytest.skip("the finding concerns SimPEG 0.25.2")
    report = check_here(solve, 2, 1, CELIA, ("head", "head"), source=False)
    assert report.failed == ("space-order",), report.summary
    *_, coarser, finer = (row["error"] for row in report.claims[3].rows)
    assert 0.9 < log2(coarser / finer) < 1.5  # nearer to 1 than to 2, which coarse grids still show


def test_the_solver_on_fipy_is_second_order():
    report = check_here(
        adapter("fipy"), 2, 1, CELIA, ("head", "free"), promises=["conservative"], states=MOIST
    )
    assert report.passed, report.summary


def test_in_a_plane_simpeg_converges_to_a_different_equation():
    solve = adapter("simpeg")
    if version("simpeg") != "0.25.2":
        pytest.skip("the finding concerns SimPEG 0.25.2")
    report = check_here(solve, 1, 1, load_case("vauclin"), ("head", "head"), source=False)
    assert "joint-limit" in report.failed and "different equation" in report.summary, report.summary
    assert report.diagnosis == ("conductivity", pytest.approx(2, abs=0.2))


def test_in_a_plane_the_solver_on_fipy_is_second_order():
    report = check_here(adapter("fipy"), 2, 1, load_case("vauclin"), ("head", "flux"), states=MOIST)
    assert report.passed, report.summary
