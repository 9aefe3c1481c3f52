import re

import pytest
from markdown_it import MarkdownIt  # comes with rich
from peririchards.report.verdicts.markdown import markdown

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def _structure(text):
    return [(token.type, [child.type for child in token.children or ()]) for token in PARSER.parse(text)]


def test_a_pass_shows_no_failure(passing):
    text = markdown(passing)
    assert text.startswith("## ✅ Passed")
    assert "FAILED" not in text
    for words in ("refuted, as recorded", "A remark.", "run --certify", "improved from 2 to 1", "2.0.1"):
        assert words in text


def test_failures_come_first(failing):
    top = markdown(failing).partition("<details")[0]
    assert top.startswith("## ❌ FAILED")
    assert re.findall("### ❌ (.*)", top) == ["missed", "crashed", "regressed", "gone"]
    assert "no convergence" in top
    assert "worsened from 1 to 2" in top


def test_an_empty_run_fails(empty):
    assert "FAILED" in markdown(empty)
    assert "No claim was tested" in markdown(empty)


@pytest.mark.parametrize("start", ["", "1. ", "- ", "+ ", "> ", "```\n", "    ", "![a](b) "])
def test_users_text_renders_as_itself(report_saying, markup, start):
    text = markdown(report_saying(start + markup))
    assert _structure(text) == _structure(markdown(report_saying("plain")))
    shown = [token.children[0].content for token in PARSER.parse(text) if token.children]
    assert " ".join((start + markup).split()) in [line.replace("\u2060", "") for line in shown]
    assert not re.search(r"@\w|#\d|://|www\.|:smile:", "\n".join(shown))


def test_a_long_message_keeps_its_two_ends(report_saying):
    text = markdown(report_saying(f"Traceback {'frame ' * 1000}ZeroDivisionError"))
    remark = next(line for line in text.splitlines() if line.startswith("- Traceback"))
    assert remark.endswith("ZeroDivisionError")
    assert len(remark) < 700
