import io
from dataclasses import replace

import pytest
from peririchards.report.verdicts.terminal import print_report
from rich.console import Console


@pytest.mark.parametrize("terminal", [True, False])
def test_the_outcome_wraps_between_words_on_a_terminal_and_not_in_a_log(passing, terminal):
    console = Console(file=io.StringIO(), width=80, height=24, force_terminal=terminal, color_system=None)
    print_report(replace(passing, settings={"baseline": "baseline.json"}), console)
    text = console.file.getvalue()
    assert (max(map(len, text.splitlines())) <= 80) == terminal
    assert "no figure is worse than the baseline's (1 supported, 1 refuted)." in " ".join(text.split())


@pytest.mark.parametrize("width", [50, 80])
def test_a_sentence_wraps_between_words_under_its_verdict(report_saying, width):
    sentence = "The error of the well-balanced scheme falls at order 2.00 from N = 16 to N = 256. " * 3
    console = Console(file=io.StringIO(), width=width, color_system=None)
    print_report(report_saying(sentence), console)
    _, heading, *lines = console.file.getvalue().partition("FAILED: expected")[0].rstrip().splitlines()
    assert heading.split()[:2] == ["order", "refuted"]
    assert " ".join(lines).split() == sentence.split()
    assert all(line.startswith(" " * 6) and len(line) <= width for line in lines)
