"""What the report prints under a refutation runs, and gives the numbers of that refutation."""

import re
import shlex
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from command import peririchards
from markdown_it import MarkdownIt  # comes with rich
from peririchards.report.verdicts.markdown import markdown
from peririchards.verify import Report
from peririchards.verify.claim import Verdict, column
from peririchards.verify.claims import paper
from peririchards.verify.running.examine import examine

REFUTED = {claim.id: claim for claim in paper.CLAIMS if claim.recorded == Verdict.REFUTED}
QUICK = {
    "printed-scheme": [(name, n) for name in ("sand", "berino") for n in (12, 16, 40)],
    "projection-h1": (16, 64, 256, 1024),
    "step-uniqueness": REFUTED["step-uniqueness"].levels[-1:],
}
SEVEN_DIGITS = 1e-6  # the fewest that a listing prints


@cache
def examined(name):
    return examine(replace(REFUTED[name], levels=QUICK.get(name, REFUTED[name].levels)))


def printed(name):
    """The commands and the listing, as a reader copies them from report.md."""
    report = Report(title="A run", claims=(examined(name),), environment={}, settings={})
    (block,) = (token.content for token in MarkdownIt().parse(markdown(report)) if token.info == "sh")
    commands, _, listing = block.partition("python - <<'EOF'\n")
    return [shlex.split(line) for line in commands.splitlines() if line], listing.removesuffix("EOF\n")


@pytest.fixture
def numbers(capsys):
    """Runs a claim's listing, and returns the numbers with an exponent that it prints, a row to a line."""

    def run(name, saying=""):
        exec(printed(name)[1], {})
        lines = [line for line in capsys.readouterr().out.splitlines() if saying in line]
        return np.array([re.findall(r"-?\d\.\d+e[-+]\d+", line) for line in lines], dtype=float)

    return run


@pytest.mark.parametrize("name", REFUTED)
def test_every_refutation_states_its_readings_and_how_to_repeat_it(name):
    assert examined(name).verdict == Verdict.REFUTED
    assert examined(name).readings and any(printed(name))


def test_the_printed_sinks_stop_the_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands, _ = printed("printed-sink")
    for (program, *arguments), sink in zip(commands, (700, 1000), strict=True):
        status, _, said = peririchards(*arguments)
        assert (program, status) == ("peririchards", 3)
        assert "dries past theta_r" in said and f"removes {sink} per second" in said


def test_the_printed_formula_misses_the_integral_under_each_reading(numbers):
    formula, integral = numbers("printed-scheme").T
    rows = examined("printed-scheme").rows
    assert formula[:2] == pytest.approx(column(rows, "printed(0)", example="berino")[1:], rel=SEVEN_DIGITS)
    assert integral[0] == pytest.approx(rows[-1]["L(0)"], rel=SEVEN_DIGITS)
    gaps = np.abs(formula / integral - 1).reshape(3, 4)  # [reading, N]
    assert (gaps > 3).all() and (gaps[:, -1] > gaps[:, 0]).all()


def test_the_effect_of_the_pins_dies_under_either_sign(numbers):
    ours, other = numbers("pinned-ends").reshape(2, 4)
    measured = column(examined("pinned-ends").rows, "effect on other nodes", example="berino")
    assert ours == pytest.approx(measured, rel=SEVEN_DIGITS)
    assert other != pytest.approx(ours) and (other[1:] < other[:-1] / 3).all()  # order 2 gives a quarter


def test_the_ratio_of_the_projection_grows(numbers):
    exact = column(examined("projection-h1").rows, "projection ratio")
    assert numbers("projection-h1")[:, 0] == pytest.approx(exact, rel=SEVEN_DIGITS)


def test_the_sand_misses_order_two(numbers):
    measured = column(examined("initial-projection").rows, "N²·error", example="sand")
    # The listing's transform on M = 2¹⁸ points adds aliases of a relative size of some (N/M)².
    assert numbers("initial-projection")[:, 0] == pytest.approx(measured, rel=10 * SEVEN_DIGITS)


def test_each_reading_of_the_potential_has_a_counterexample_to_the_maximum_principle(numbers):
    *others, ours = (
        row
        for row in examined("maximum-principle").rows
        if row["soil"] == "berino" and row.get("N", 96) == 96
    )
    certified = [float(row["L(θ⁰) at least"]) for row in (ours, *others)]
    assert numbers("maximum-principle")[:, 0] == pytest.approx(certified, rel=SEVEN_DIGITS)
    assert [row["exact θ passes"] for row in (ours, *others)] == ["yes", "not shown", "yes", "yes"]


def test_the_step_has_two_solutions_under_either_sign(numbers):
    distances, residuals = numbers("step-uniqueness", saying="apart").T
    (row,) = examined("step-uniqueness").rows
    assert distances == pytest.approx([row["distance"]] * 2, rel=SEVEN_DIGITS)
    assert (residuals < 1e-12).all()  # the claim's own limit
