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
