import importlib
import sys

import numpy as np
import pytest
from hypothesis import strategies as st
from peririchards.verify import holds_for_all
from peririchards.verify.running.examine import examine


def asserts_a_truth(x):
    assert x * x >= 0


def asserts_a_falsehood(x):
    assert x < 10


def expects_an_error(x):
    with pytest.raises(ZeroDivisionError):
        1 / x


def forgets_to_return(x):
    abs(x) < 10  # noqa: B015


def forgets_to_return_false(x):
    if abs(x) < 10:
        return True


@pytest.mark.parametrize(
    ("property", "expected"),
    [
        (asserts_a_truth, "supported"),
        (lambda x: np.testing.assert_equal(x, x), "supported"),
        (asserts_a_falsehood, "refuted"),
        (lambda x: np.testing.assert_equal(x, 0), "refuted"),
        (expects_an_error, "refuted"),
        (forgets_to_return, "inconclusive"),
        (forgets_to_return_false, "inconclusive"),
    ],
)
def test_a_property_may_only_assert_but_must_be_able_to_fail(property, expected):
    assert examine(holds_for_all("mine", st.integers(), property)).verdict == expected


def test_the_counterexample_is_shown_as_it_was_drawn():
    def spoils(values):
        size = len(values)
        values.clear()
        return size < 2

    assert examine(holds_for_all("mine", st.lists(st.integers()), spoils)).finding.counterexample == "[0, 0]"


def test_an_array_is_shown_with_all_its_digits():
    claim = holds_for_all("mine", st.just(1 / 3).map(lambda x: np.array([x])), lambda array: False)
    assert repr(1 / 3) in examine(claim).finding.counterexample


def test_the_search_depends_on_the_seed_and_not_on_what_is_imported(tmp_path_factory, monkeypatch):
    def drawn(seed):
        values = []
        strategy = st.tuples(st.integers(), st.floats(0, 1e6), st.text())
        examine(holds_for_all("mine", strategy, lambda value: not values.append(value), seed=seed))
        return values

    if providers := sys.modules.get("hypothesis.internal.conjecture.providers"):  # conftest.py hides all
        monkeypatch.setattr(providers, "is_local_module_file", lambda file: "literals" in file, raising=False)
    before = drawn(0)
    folder = tmp_path_factory.mktemp("project")
    (folder / "literals.py").write_text(f"x = {[(1000 + n, n + 0.123, f'word{n}') for n in range(100)]}")
    monkeypatch.syspath_prepend(folder)
    importlib.import_module("literals")
    assert drawn(0) == before != drawn(1) and len(before) == 100
    del sys.modules["literals"]
