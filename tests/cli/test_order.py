"""`order`, on the worked examples of Celik et al. (2008), recomputed from their inputs to six decimals."""

import json

import pytest
from command import peririchards
from peririchards.model import InputError
from peririchards.report import grid_study as report
from peririchards.verify import grid_study


@pytest.fixture
def no_drawing(monkeypatch):
    monkeypatch.setattr(report, "_draw", lambda grid, studies, path: path.touch())


@pytest.fixture
def order(tmp_path):
    def run(text, *options):
        (tmp_path / "table.csv").write_text(text)
        return peririchards("order", tmp_path / "table.csv", "--out", tmp_path, *options)

    return run


@pytest.mark.parametrize(
    ("rows", "expected", "behaviour"),
    [
        ("18000,6.063\n8000,5.972\n4500,5.863", (1.533969, 6.168496, 0.021750), "converging"),
        ("980,6.0909\n18000,6.0042\n4500,5.9624", (1.507692, 6.026874, 0.004720), "oscillating"),
    ],
)
def test_celiks_examples(order, tmp_path, rows, expected, behaviour):
    found = json.loads(order(f"cells,drag\n{rows}", "--dimension", 2, "--json").out)["columns"]["drag"]
    assert [found[key] for key in ("order", "extrapolated", "gci")] == pytest.approx(expected, abs=6e-7)
    assert found["behaviour"] == behaviour and (tmp_path / "order.png").exists()


@pytest.mark.parametrize(
    "text",
    [
        "dt,error,flow\n0.4,0.16,1.16\n0.1,0.01,1.01\n0.3,0.09,1.09\n",
        "dz (cm);Error L2;flow\n0,4;0,16;1,16\n0,3;0,09;1,09\n0,1;0,01;1,01",
        "A study\n#  h   error   flow\n 4.0D-01  1.6D-01  1.16\n 3.0D-01  9.0D-02 1.09\n 1.0D-01  1.0D-02 "
        "1.01",
    ],
)
def test_the_gate_with_uneven_ratios(order, no_drawing, text):
    assert order(text, "--expected", 2).status == 0 and order(text).out.count("order 2.000") == 2
    assert order(text, "--expected", 2.2).status == 1


@pytest.mark.parametrize(
    ("values", "word"),
    [("1 2 4", "diverging"), ("1 2 3", "diverging"), ("1 2 1.75", "oscillating"), ("1 1 1", "constant")],
)
def test_a_series_that_does_not_converge_never_passes(order, no_drawing, values, word):
    outcome = order(
        "cells,x\n" + "".join(f"{2**n},{x}\n" for n, x in enumerate(values.split())), "--expected", 1
    )
    assert outcome.status == 1 and word in outcome.out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cells,x\n10,1\n20,2", "too few rows"),
        ("n,x\n1,1\n2,2\n3,3", "cells, h, dz or dt"),
        ("cells,x\n0.1,1\n0.2,2\n0.4,3", "not whole"),
        ("cells,x\n10,1\n10,2\n20,3", "differ"),
        ("cells,x\n10,1\n20,oops\n40,3", "row 3"),
        ("cells,error\n10,16\n20,4\n40,1\n80,NaN", "no number at cells = 80"),
        ("dt,error\n1,\n8,16\n4,4\n2,1", "no number at dt = 1"),
        ("cells,error\n10,16\n20,4\n40,inf\n80,0.25", "no number at cells = 40"),
        ("cells,error\n10,16\n20,4\n,1\n80,0.25", "a row has no cells"),
        ("", "no row of headings"),
    ],
)
def test_bad_tables(order, text, cause):
    outcome = order(text)
    assert outcome.status == 2 and cause in outcome.err


def test_remarks_and_a_coarse_grid_with_no_result_are_passed_over(order):
    outcome = order("cells,error,Notes\n5,NaN,too coarse\n10,16,\n20,4,checked\n40,1,", "--expected", 2)
    assert outcome.status == 0 and "order 2.000" in outcome.out


def test_in_python_every_argument_says_what_it_is():
    assert grid_study(spacings=[0.4, 0.2, 0.1], errors=[16, 4, 1]).order == pytest.approx(2)
    assert "a result, and not an error" in grid_study(cells=[10, 20, 40], errors=[6.2, 6.1, 6.07]).remarks[0]
    with pytest.raises(InputError, match="either"):
        grid_study(cells=[1, 2, 4], spacings=[1, 2, 4], errors=[1, 2, 3])


def test_a_plot_that_fails_loses_no_number(order, tmp_path, monkeypatch):
    table = "h,error\n4,16\n2,4\n1,1\n"
    unwritable = order(table, "--out", tmp_path / "table.csv")
    monkeypatch.setattr(report, "_draw", lambda *_: 1 / 0)
    for outcome, cause in ((unwritable, "cannot write"), (order(table), "ZeroDivisionError")):
        assert (outcome.status, "order 2.000" in outcome.out) == (0, True)
        assert f"order.png could not be drawn: {cause}" in outcome.err
