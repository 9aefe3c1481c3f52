import json
import signal

import numpy as np
import pytest
from command import peririchards
from peririchards.cli import console


@pytest.mark.parametrize(
    ("name", "settings", "number"),
    [
        ("storm", (), signal.SIGINT),
        ("season", (), signal.SIGTERM),  # which refines its cells
        ("berino", ("--set", "space.method=elements", "time.method=adaptive"), signal.SIGTERM),
    ],
)
def test_a_signal_keeps_the_output_so_far_and_the_earlier_results(
    tmp_path, monkeypatch, name, settings, number
):
    def send_once_under_way(_label):
        return lambda share: signal.raise_signal(number) if share > 0 else None

    monkeypatch.setattr(console, "_progress_lines", send_once_under_way)
    monkeypatch.setattr("peririchards.solver.stepping.head_steppers._steps_in_one_call", lambda _: 5)
    (tmp_path / "summary.json").write_text("earlier")
    status, _, err = peririchards("run", name, *settings, "--no-plots", "--out", tmp_path)
    summary = json.loads((tmp_path / "partial/summary.json").read_text())
    assert (status, summary["status"], "interrupted at t = " in err) == (128 + number, "partial", True)
    times = np.loadtxt(tmp_path / "partial/profiles.csv", delimiter=",", skiprows=1)[:, 0]
    assert times.max() == pytest.approx(summary["time"]) and summary["time"] > 0
    assert (tmp_path / "summary.json").read_text() == "earlier"


def test_a_log_file_gets_a_line_now_and_then(monkeypatch, capsys):
    clock = iter([0, *range(1, 100)])
    monkeypatch.setattr(console.time, "monotonic", lambda: next(clock))
    with console.progress_bar("Solving") as show:
        for second in range(1, 30):
            show(second / 100)
    monkeypatch.undo()
    assert capsys.readouterr().err.splitlines() == [f"Solving: {n}.0% after {n} s" for n in (5, 10, 20)]
