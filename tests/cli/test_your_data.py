"""The storm example, and docs/your-data.md as a reader would follow it."""

import json
import re
import shlex
from pathlib import Path

import pytest
from command import peririchards
from peririchards.model import load_case
from peririchards.solver import solve

PAGE = (Path(__file__).parents[2] / "docs/your-data.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def shell(line):
    command, _, target = line.partition(" > ")
    program, *arguments = shlex.split(command)
    outcome = peririchards(*arguments)
    assert (program, outcome.status) == ("peririchards", 0), outcome.err
    if target:
        Path(target).write_text(outcome.out, encoding="utf-8")
    return outcome


def water(folder):
    return json.loads(Path("results", folder, "summary.json").read_text())["water"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_page_leads_from_two_tables_to_a_plot():
    for name, table in zip(("profile.csv", "rain.csv"), blocks("csv"), strict=True):
        Path(name).write_text(table)
    for line in "".join(blocks("sh")).splitlines():
        assert "Warning" not in shell(line).err
    mine = water("mine")
    # The page's own tables, summed by hand. The profile bends on cell faces, so only round-off is left.
    assert mine["top"] + mine["runoff"] == pytest.approx(0.24 + 3.16 + 1.82, rel=1e-12)
    assert mine["initial"] == pytest.approx(0.875 + 4.68 + 0.52 + 18.585 + 3.25, rel=1e-12)
    assert Path("results/mine/history.png").exists()


def test_the_error_bar_of_the_page_covers_a_much_finer_run():
    (command,) = re.findall(r"^peririchards run storm --set space.tolerance=.*", PAGE, re.M)
    runoff, bar = map(float, re.search(r"Runoff \(cm\): (\S+) ± ([^,]+)", shell(command).out).groups())
    finer = solve(load_case("storm", {"space.count": 1600, "space.mean": "integral", "time.tolerance": 1e-7}))
    assert abs(finer.water.runoff - runoff) <= bar + 5e-4 < 0.03  # with half of the last digit shown


def test_a_printed_storm_says_how_to_get_its_tables():
    advice = shell("peririchards examples storm > mine.toml").err.splitlines()[1:]
    status, _, err = peririchards("run", "mine.toml")
    assert (status, "storm-profile.csv" in err) == (2, True)
    for line in advice:
        assert line in Path("mine.toml").read_text()
        shell(line.strip())
    assert "Runoff" in shell("peririchards run mine.toml").out
    assert water("mine")["final"] == solve(load_case("storm")).water.final
    assert shell("peririchards examples berino").err == ""
