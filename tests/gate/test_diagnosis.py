"""`check` names the one term that is scaled wrongly, and no other."""

import json

import numpy as np
import pytest
from in_process import check_here, slow_except
from peririchards.examples import cell_solver
from peririchards.report.verdicts.files import write_report
from peririchards.verify.checking.studies import diagnosis
from zoo.classical import FAULTY
from zoo.faulty import FAULTY as FAULTY_WITH_A_KERNEL
from zoo.scaled import CASES, Draw, classical, draw

CLOSED, HEADS = ("closed", "closed"), ("head", "head")
MOIST = {"states": ["moist"]}


def names(report, factors):
    """Whether it names one of the wrong terms, with the factor's distance from 1 right to a fifth."""
    term, factor = report.diagnosis or (None, None)
    return term in factors and abs(factor - factors[term]) <= abs(factors[term] - 1) / 5


def saved(report, folder):
    write_report(report, folder)
    return json.loads((folder / "report.json").read_text())


def test_a_large_k_is_said_stored_and_plotted(tmp_path):
    report = Draw("new mexico", HEADS, True, {"conductivity": 1.05}).check()
    assert saved(report, tmp_path)["diagnosis"] == {
        "term": "conductivity",
        "factor": pytest.approx(1.05, abs=1e-3),
    }
    for page in ("report.html", "report.md"):
        assert "K is 1.05 times too large" in (tmp_path / page).read_text()
    (rows,) = (each.rows for each in report.claims if each.id == "diagnosis")
    error, fit = (np.array([row[name] for row in rows]) for name in ("error", "fit"))
    assert np.abs(error - fit).max() < 0.05 * np.abs(error).max()  # the rest is the finest grid's own error


@pytest.mark.parametrize(
    ("term", "factor", "words"),
    [("gravity", -1, "Gravity has the wrong sign"), ("source", 0, "The source is missing")],
)
def test_a_wrong_sign_and_a_missing_term(term, factor, words):
    report = Draw("berino", CLOSED, True, {term: factor}).check()
    assert report.diagnosis == (term, pytest.approx(factor, abs=0.01)) and words in report.summary


def test_two_wrong_terms_are_not_taken_for_one(tmp_path):
    report = Draw("berino", CLOSED, True, {"storage": 0.97, "source": 0.84}).check()
    assert saved(report, tmp_path)["diagnosis"] is None
    assert "No single factor" in report.summary


def test_a_passing_check_has_no_diagnosis(tmp_path, monkeypatch):
    monkeypatch.setattr(diagnosis, "Errors", None)
    stored = saved(check_here(cell_solver.solve, 2, 2, **MOIST), tmp_path)
    assert stored["passed"] and "diagnosis" not in stored


@pytest.mark.parametrize("takes", slow_except(["a source", "a flux", "neither"], "a source"))
def test_a_further_problem_tells_storage_from_conductivity(takes):
    wrong = classical(storage=1.25, source=takes == "a source")

    def solve(problem, resolution, steps):
        if problem.top.kind == "flux" and takes != "a flux":
            raise ValueError("only heads")
        return wrong(problem, resolution, steps)

    report = check_here(solve, 2, 1, CASES["loam"], HEADS, source=False, **MOIST)
    assert "runs" not in report.failed
    if takes == "neither":
        assert names(report, {"conductivity": 0.8}) and "∂θ/∂t is 1.25 times too large" in report.summary
    else:
        assert names(report, {"storage": 1.25}), report.summary


@pytest.mark.slow
@pytest.mark.parametrize("term", ["kernel", "conductivity"])
def test_open_ends_tell_the_kernel_from_conductivity(term):
    report = Draw("uniform", CLOSED, True, {term: 1.1}).check()
    assert names(report, {term: 1.1}) and "cannot tell" not in report.summary, report.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["geometric mean", "conductivity from a coarse table", "periodic column", "nodal kernel sums"]
)
def test_another_fault_with_a_kernel_names_nothing(name):
    solver = FAULTY_WITH_A_KERNEL[name]
    report = check_here(solver.solve, solver.space_order, solver.time_order, **MOIST)
    assert not report.passed and report.diagnosis is None


@pytest.mark.slow
@pytest.mark.parametrize("name", ["drainage at k_s", "data frozen", "lower layer's K 0.5% off"])
def test_another_classical_fault_names_nothing(name):
    entry = FAULTY[name]
    report = check_here(entry.design, 2, 1, CASES["layers" if entry.layers else "loam"], entry.ends, **MOIST)
    assert not report.passed and report.diagnosis is None


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # a wrong solver may dry its soil out
@pytest.mark.parametrize(("wrong", "seeds", "least"), [(1, range(1000, 1100), 95), (2, range(2000, 2030), 0)])
def test_seeded_trials(wrong, seeds, least):
    trials = [(each.check(), each.factors) for each in (draw(seed, wrong) for seed in seeds)]
    assert all(report.diagnosis.term in factors for report, factors in trials if report.diagnosis)
    assert sum(names(*each) for each in trials) >= least
