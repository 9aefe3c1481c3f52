import json

import numpy as np
import pytest
from gating import gated, report_of
from peririchards.model import InputError
from peririchards.report import write_report
from peririchards.verify import bounded, unchanged, verify
from peririchards.verify.running.examine import examine

GRID = np.arange(1.0, 7).reshape(2, 3) / 7


def profile(result, **options):
    return unchanged("profile", result=lambda: result, **options)


@pytest.mark.parametrize(
    ("before", "after", "options", "passes", "text"),
    [
        (GRID, GRID.tolist(), {"rtol": 0}, True, "exactly"),
        (GRID, np.asfortranarray(GRID) * (1 + 1e-10), {}, True, "to within"),
        (GRID, GRID + np.array([[0, 0, 0], [0, 1e-8, 0]]), {}, False, "1 of 6 values, most at [1, 1]"),
        (GRID, GRID + 1e-8, {"atol": 2e-8}, True, ""),
        (GRID, GRID.reshape(3, 2), {}, False, "shape (3, 2)"),
        ([1, 1], 1, {}, False, "is a number"),
        (-2, np.float32(-2), {}, True, "exactly"),
        (1e-30, 2e-30, {}, False, "from 1e-30 to 2e-30"),
        ([1, 0], [1, 1e-16], {}, False, "give atol"),
        ([1, 2], [1, np.nan], {}, False, "not a finite number at [1]"),
    ],
)
def test_a_result_against_the_stored_one(before, after, options, passes, text):
    passed, said = gated(profile(before), profile(after, **options))
    assert passed == passes and text in said, said


@pytest.mark.parametrize(
    "result",
    [
        np.nan,
        [np.inf],
        None,
        [],
        "1",
        [1j],
        [[1], [1, 2]],
        {"a": 1},
        np.ma.masked_equal([1], 1),
        np.ones(100_001),
    ],
    ids=lambda result: str(result)[:12],
)
def test_what_cannot_be_stored_decides_nothing(result):
    finding = examine(profile(result)).finding
    assert finding.verdict == "inconclusive" and "The result" in finding.evidence


def test_a_stored_result_cannot_go_missing_on_either_side():
    other = bounded("profile", measure=lambda n: (0, 1), levels=[1])
    assert not gated(profile(1), other)[0] and not gated(profile(np.nan), profile(1))[0]


def test_a_report_is_a_baseline_and_a_failed_one_can_be_accepted(tmp_path):
    first = verify(profile(GRID), jobs=1)
    assert first.passed and "Nothing was compared" in first.claims[0].finding.evidence
    write_report(first, tmp_path / "first")
    second = verify(profile(2 * GRID), baseline=tmp_path / "first/report.json", jobs=1)
    assert not second.passed and second.claims[0].verdict == "refuted"
    write_report(second, tmp_path / "second")
    assert verify(profile(2 * GRID), baseline=tmp_path / "second/report.json", jobs=1).passed


def test_a_stored_result_of_another_shape_is_bad_input(tmp_path):
    report = report_of(profile(GRID))
    report["claims"][0]["result"]["values"].pop()
    (tmp_path / "cut.json").write_text(json.dumps(report))
    with pytest.raises(InputError, match="5 values do not fill the shape"):
        verify(profile(GRID), baseline=tmp_path / "cut.json")
