"""What `check` makes of the judge's verdict on a series of errors."""

import pytest
from peririchards.verify.checking.studies.error_curves import ErrorCurve

NODES = (40, 80, 160, 320, 640)


def curve(law, declared=2, nodes=NODES):
    return ErrorCurve({each: law(each) for each in nodes}, declared, 1e-10)


@pytest.mark.parametrize(
    ("law", "verdict", "words"),
    [
        (lambda n: n**-2, "supported", "From 40 to 640 nodes the error goes from 6.3e-04 to 2.4e-06"),
        (lambda n: n**-3, "supported", "Better than the declared order 2"),
        (lambda n: n**-1.5, "refuted", "falls at order 1.50"),
        (lambda n: n**-2 + 1e-3, "refuted", "this converges to a different equation"),
        (lambda n: 1e-5 * n**-2 + 2e-7, "refuted", "single precision"),
        (lambda n: 1e-5 * n, "refuted", "grows"),
    ],
)
def test_the_verdict_comes_with_its_diagnosis(law, verdict, words):
    found = curve(law).finding()
    assert found.verdict == verdict
    assert words in " ".join([found.evidence, *found.remarks])


def test_too_few_grids_are_inconclusive_with_advice():
    found = curve(lambda n: n**-2, nodes=NODES[:2]).finding()
    assert found.verdict == "inconclusive" and "peririchards order" in found.remarks[0]


def test_round_off_on_the_first_grid_passes():
    exact = curve(lambda _: 0.0, nodes=NODES[:1])
    assert exact.is_decided(4) and exact.verdict == "supported"


@pytest.mark.parametrize(("order", "verdict"), [(1, "refuted"), (2, "supported"), (5, "supported")])
def test_a_power_law_that_passes_through_the_floor_is_judged(order, verdict):
    assert curve(lambda n: 9e-11 * (160 / n) ** order, nodes=NODES[:3]).verdict == verdict


def test_a_spectral_error_must_reach_the_floor():
    assert curve(lambda n: 2.0**-n, "spectral", (8, 12, 16, 24)).verdict == "inconclusive"
    assert curve(lambda n: 2.0**-n, "spectral", (8, 12, 16, 24, 32, 48)).verdict == "supported"


def test_refinement_goes_on_where_a_floor_cancels_the_error():
    assert curve(lambda n: n**-2, nodes=NODES[:4]).is_decided(4)
    assert not curve(lambda n: abs(n**-2 - 4e-6), nodes=NODES[:4]).is_decided(4)
