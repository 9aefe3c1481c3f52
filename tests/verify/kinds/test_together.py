"""One file with a claim of each shape that is easy to judge wrongly, through the command."""

import json

from command import peririchards

FILE = """
from hypothesis import strategies as st
from peririchards.verify import bounded, converges, holds_for_all

LEVELS = [8, 16, 32, 64][: 3 + WORSE]

def only_asserts(x):
    assert x * x >= 0

rounding = bounded("rounding", measure=lambda n: (0.1 + 0.2, 0.3), levels=[1, 2])
growing = bounded("growing", measure=lambda n: (0.014 * n, 1), levels=[8, 16, 32, 64])
asserts = holds_for_all("asserts", st.integers(), only_asserts)
seconds = converges("seconds", error=lambda dt: 1 / dt, levels=[60, 30, 15], order=1)
mass = bounded("mass", measure=lambda n: (4e-5 if WORSE else 1e-12, 1e-2), levels=[16, 32])
finer = converges("finer", error=lambda n: (3 if WORSE else 1) / n**2, levels=LEVELS, order=2)
for power in (3, 4):
    claim = converges(f"loop-{power}", error=lambda n: 1 / n**2, levels=[8, 16, 32], order=power)
"""


def test_each_has_its_right_outcome_and_the_gate_sees_the_two_losses(tmp_path):
    def run(worse, *options):
        (tmp_path / "shapes.py").write_text(f"WORSE = {worse}" + FILE)
        out = tmp_path / str(worse)
        peririchards("verify", "--claims", tmp_path / "shapes.py", "--jobs", 1, "--out", out, *options)
        return json.loads((out / "report.json").read_text(encoding="utf-8"))

    claims = {claim["id"]: claim for claim in run(False)["claims"]}
    assert {name: claim["verdict"] for name, claim in claims.items()} == {
        **dict.fromkeys(["rounding", "asserts", "seconds", "mass", "finer"], "supported"),
        **dict.fromkeys(["loop-3", "loop-4"], "refuted"),
        "growing": "inconclusive",
    }
    assert "read as counts, so 60 is the finest" in claims["seconds"]["evidence"]
    changes = run(True, "--baseline", tmp_path / "False/report.json")["changes"]
    assert {change["claim"] for change in changes if change["regression"]} == {"mass", "finer"}
