from xml.etree import ElementTree

from peririchards.report.verdicts.junit import junit


def _parse(report):
    root = ElementTree.fromstring(junit(report).encode())
    failed = {case.get("name"): failure for case in root.iter("testcase") for failure in case.iter("failure")}
    assert int(root[0].get("failures")) == len(failed)
    assert int(root[0].get("tests")) == len(list(root.iter("testcase")))
    assert bool(failed) != report.passed
    return root, failed


def test_a_recorded_refutation_passes(passing):
    root, failed = _parse(passing)
    assert [case.get("name") for case in root.iter("testcase")] == ["order", "printed"]
    assert not failed
    for words in ("refuted, as recorded", "A remark.", "run --certify", "improved from 2 to 1"):
        assert words in "".join(root.itertext())


def test_every_kind_of_failure_is_a_failed_case(failing):
    _, failed = _parse(failing)
    assert {name: failure.get("message") for name, failure in failed.items()} == {
        "missed": "refuted, expected supported: evidence for missed",
        "crashed": "inconclusive, expected supported: crashed: ValueError",
        "regressed": "error worsened from 1 to 2",
        "gone": "has vanished",
    }


def test_an_empty_run_fails(empty):
    assert list(_parse(empty)[1]) == ["tests-something"]


def test_users_text_survives_and_control_characters_are_replaced(report_saying, markup):
    root, failed = _parse(report_saying(markup + "\x00\x1b\udc80\uffff"))
    assert root[0].get("name") == markup + "\ufffd" * 4
    assert markup in failed["order"].text
