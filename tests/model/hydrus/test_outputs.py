"""HYDRUS's outputs, with fields that overflow and times that are rounded."""

import numpy as np
import pytest
from hydrus_edits import project, replace, rows, under
from peririchards.model import InputError, load_case
from peririchards.model.hydrus.outputs import read_outputs
from peririchards.model.hydrus.project import read_project
from peririchards.verify.studies.comparison import compare

PRINTED = (0.00004, 0.00021, 0.00024, 0.00077, 0.00101, 0.00127)
RAIN = 100
# Rain through saturated soil: θ stays at 0.43, and the totals grow in proportion to the time.
STEADY = (
    under("lWat", "t f f f f t f f f t f"),
    under("TopInf", "f f 1 f"),
    under("BotInf", "f f f f 1 f 0"),
    under("thr", f"0.078 0.43 0.036 1.56 {RAIN} 0.5"),
    rows("PROFILE.DAT", lambda words: [*words[:2], "5", *words[3:]]),
    under("tInit", f"0 {PRINTED[-1]}"),
    under("TPrint(1)", " ".join(map(str, PRINTED))),
)


def written(folder, times, factor=1):
    """With the outputs of the steady flow, in HYDRUS's formats."""
    folder = project(folder, "pond", *STEADY)
    totals = (
        f"{t:13.4f}"
        + "".join(f"{value:13.4E}" for value in (*7 * [0], -flow, 0, -flow, *5 * [0], 43, flow, 0))
        + "\n"
        for t, flow in ((t, factor * RAIN * t) for t in times)
    )
    (folder / "T_LEVEL.OUT").write_text(" ******* 2\n" + "".join(totals) + "end\n")
    nodes = "".join(f"{n + 1:4} {-50 * n:10.4f} {5:11.3f} 0.4300\n" for n in range(3))
    (folder / "NOD_INF.OUT").write_text("".join(f" Time: {t:12.4f}\n{nodes}end\n" for t in (0, *PRINTED)))
    return folder


def compared(folder, *edits):
    for name, edit in edits:
        (folder / name).write_text("\n".join(edit((folder / name).read_text().split("\n"))))
    return compare(load_case(folder), read_outputs(folder, read_project(folder)), 0.002)


def test_print_times_are_restored_from_four_decimals(tmp_path):
    folder = written(tmp_path, PRINTED)
    totals, profiles = read_outputs(folder, read_project(folder))
    assert list(totals.columns["time"]) == list(PRINTED)
    assert list(np.unique(profiles.columns["time"])) == [0, *PRINTED]
    assert compared(folder).failures(0.002) == []
    assert compared(written(tmp_path, PRINTED, 1.01)).failures(0.002)


def test_the_times_of_steps_are_allowed_their_rounding(tmp_path):
    steps = np.arange(1, 128) * 1e-5
    found = compared(written(tmp_path, steps))
    assert found.failures(0.002) == [] and any("known only to" in note for note in found.notes)
    assert compared(written(tmp_path, steps, 1.01)).failures(0.002)


def test_a_field_of_stars_is_passed_over_with_a_note(tmp_path):
    edits = (
        replace("T_LEVEL.OUT", "  -7.7000E-02   0.0000E+00", 26 * "*"),
        replace("T_LEVEL.OUT", "       0.0010", 13 * "*"),
        replace("T_LEVEL.OUT", "   4.3000E+01", 13 * "*"),
        replace("NOD_INF.OUT", "-100.0000", 10 * "*"),
        replace("NOD_INF.OUT", "      0.0013", 12 * "*"),
    )
    found = compared(written(tmp_path, PRINTED), *edits)
    assert found.failures(0.002) == [] and "storage" not in found.totals
    assert (found.totals["top"].times.size, found.totals["runoff"].times.size) == (4, 5)
    for missing in ("1 of 6 values of top", "1 of 6 values of time", "6 of 6 values of storage", "7 of 21"):
        assert missing in " ".join(found.notes)
    assert compared(written(tmp_path, PRINTED, 1.01), *edits[2:]).failures(0.002)


def test_nothing_but_stars_is_no_pass(tmp_path):
    folder = written(tmp_path, PRINTED)
    (folder / "T_LEVEL.OUT").unlink()
    with pytest.raises(InputError, match="every value is missing"):
        compared(folder, replace("NOD_INF.OUT", "0.4300", 6 * "*"))


def test_runoff_is_passed_over_where_hydrus_would_miss_it(tmp_path):
    folder = project(tmp_path, "grass", under("tInit", "0 1e5"), replace("ATMOSPH.IN", "   120 ", "1e5 "))
    totals, _ = read_outputs(folder, read_project(folder))
    assert "runoff" not in totals.columns and "rates under 1e-05" in totals.notes[-1]
