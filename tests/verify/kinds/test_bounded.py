import pytest
from peririchards.model import InputError
from peririchards.verify import bounded
from peririchards.verify.running.examine import examine


@pytest.mark.parametrize(
    ("pair", "options", "expected"),
    [
        ((0.1 + 0.2, 0.3), {}, "supported"),
        ((-0.3, -0.1 - 0.2), {}, "supported"),
        ((0, 0), {}, "supported"),
        ((0.1 + 0.2, 0.3), {"tolerance": 0}, "refuted"),
        ((1 + 1e-13, 1), {}, "refuted"),
        ((1 + 1e-13, 1), {"tolerance": 1e-12}, "supported"),
        ((-1 + 1e-11, -1), {"tolerance": 1e-12}, "refuted"),
        ((2e-30, 1e-30), {}, "refuted"),
        ((1e-30, 0), {}, "refuted"),
    ],
)
def test_rounding_is_allowed_for_and_no_more(pair, options, expected):
    assert examine(bounded("mine", measure=lambda n: pair, levels=[1, 2, 3], **options)).verdict == expected


@pytest.mark.parametrize(
    ("values", "bound", "expected"),
    [
        ({n: 0.014 * n for n in (8, 16, 32, 64)}, 1, "inconclusive"),
        ({n: 0.014 * n for n in (16, 64, 8, 32)}, 1, "inconclusive"),
        ({n: 0.014 * n for n in (8, 32, 64, 70)}, 1, "inconclusive"),
        ({n: 0.004 * n for n in (8, 16, 32, 64)}, 1, "inconclusive"),  # on the second level to come
        ({n: 0.003 * n for n in (8, 16, 32, 64)}, 1, "supported"),  # on the third
        ({60: 0.2, 30: 0.4, 15: 0.8}, 1, "inconclusive"),
        ({8: 0.5, 16: 0.65, 32: 0.8}, 1, "inconclusive"),  # as a logarithm
        ({(8, 0.1): 0.2, (16, 0.05): 0.4, (32, 0.025): 0.8}, 1, "inconclusive"),
        ({8: -5, 16: -2.5, 32: -1.25}, -1, "inconclusive"),
        ({n: 1 - 1 / n for n in (8, 16, 32, 64)}, 1, "supported"),
        ({n: 1 - 1 / n for n in (2, 3, 100)}, 1, "supported"),
        ({8: 0.5, 16: 0.5001, 32: 0.51}, 1, "supported"),
        ({8: 0.9, 16: 0.4, 32: 0.2}, 1, "supported"),
        ({"sand": 0.2, "loam": 0.4, "clay": 0.8}, 1, "supported"),
        ({8: 1e-16, 16: 2e-16, 32: 4e-16}, 1e-15, "supported"),  # round-off has no trend
    ],
)
def test_a_share_of_the_bound_that_is_on_course_to_pass_it(values, bound, expected):
    result = examine(bounded("mine", measure=lambda level: (values[level], bound), levels=values))
    assert result.verdict == expected and "crashed" not in result.finding.evidence, result


@pytest.mark.parametrize("options", [{"tolerance": -1}, {"tolerance": 1}, {"floor": float("nan")}])
def test_a_tolerance_that_would_pass_anything_is_refused(options):
    with pytest.raises(InputError, match="Give a number"):
        bounded("mine", measure=abs, levels=[1], **options)
