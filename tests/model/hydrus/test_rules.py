"""Projects are read as HYDRUS's source reads them. The totals are those of HYDRUS-1D 4.08 on 1,001 nodes."""

from fractions import Fraction

import numpy as np
import pytest
from command import peririchards
from hydrus_edits import DATA, project, replace, rows, under
from peririchards.model import Case, InputError, load_case
from peririchards.model.hydrus.project import read_project
from peririchards.solver import solve

FIXED_CELLS = {"space.count": 100, "space.mean": "integral"}
BLOCK_F = (
    "*** BLOCK F\nEpsi lUpW lArtD lTDep cTolA cTolR MaxItC PeCr No.Solutes lTort\n0.5 f f f 0 0 1 2 2 t\n"
    "Bulk.d. DisperL. Frac Mobile WC\n1.5 10 1 0\n1.5 10 1 0\ntPulse\n120\n"
)
TWO_SOLUTES = (
    under("lWat", "t t f t f t f f t t f"),
    under("cRootMax", "0 0.5 0.5 1"),
    replace("SELECTOR.IN", "*** BLOCK G", BLOCK_F + "*** BLOCK G"),
    replace("SELECTOR.IN", "*** END", "Solute Reduction\nf\n*** END"),
    rows("PROFILE.DAT", lambda words: [*words, "20", "0", "0"]),
    rows("ATMOSPH.IN", lambda words: words + 7 * ["0"]),
)
STEADY_RAIN = rows("ATMOSPH.IN", lambda words: [words[0], "0.3", "0", *words[3:]])
CONSTANT_FLUXES = replace("SELECTOR.IN", "    hTab1", "rTop rBot rRoot\n-0.7 0 0\nhTab1")
NO_WEATHER = under("lWat", "t f f f f t f f f t f")
KNOWN = {
    "s-shaped": (
        ["grass", under("cRootMax", "1 1", "P50 P3", "-100 0.5")],
        {"top": 18.392, "uptake": -12.719, "final": 17.874},
        "Roots stop at",
    ),
    "bottom-code-zero": (
        ["drying", under("BotInf", "f f f f 0 f 0")],
        {"top": -2.902, "bottom": -3.098, "final": 24.247},
        "KodBot = 0",
    ),
    "surface-layer": (
        ["drying", under("TopInf", "t t 1 f"), STEADY_RAIN],
        {"top": 9.0, "bottom": -8.494, "final": 30.753},
        "WLayer turns",
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_what_hydrus_overrides_gives_its_totals_and_a_note(name, tmp_path):
    edits, totals, note = KNOWN[name]
    folder = project(tmp_path, *edits)
    water = solve(load_case(folder, FIXED_CELLS)).water
    largest = max(abs(value) for key, value in totals.items() if key != "final")
    assert {key: getattr(water, key) for key in totals} == pytest.approx(totals, abs=3e-3 * largest)
    outcome = peririchards("import", folder, "--out", tmp_path)
    assert note in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("base", "edits"),
    [
        ("grass", TWO_SOLUTES),
        ("grass", [*TWO_SOLUTES, rows("ATMOSPH.IN", lambda words: [*words[:8], "\n", *words[8:]])]),
        ("grass", [rows("PROFILE.DAT", lambda words: [*words[:4], "\n", words[4], words[5], "3*1"])]),
        ("grass", [under("POptm", "2*-25/ both")]),
        ("grass", [under("P2H", "10 200 800 8000 .5 1.-1")]),
        ("drying", [under("NMat", "2*1 1"), under("thr", "0.078 0.43 3.6-2 1.56 2.496+1 0.5 /")]),
        ("drying", [under("thr", "0.078, 0.43 ,3.6D-2,", "1.56 24.96 .5,,")]),
        ("drying", [under("lWat", ".TRUE. 4*f t 2*F 2*t the usual ones")]),
        ("drying", [rows("ATMOSPH.IN", lambda words: [words[0], "0,-5-1\n0 1.5+4 3*0 /"])]),
        ("drying", [rows("PROFILE.DAT", lambda words: [*words[:5], "-5", *words[6:]])]),  # with no roots
        ("drying", [under("BotInf", "t f t f 1 f 0")]),
    ],
)
def test_other_ways_to_write_a_project_give_the_same_case(tmp_path, base, edits):
    found = read_project(project(tmp_path, base, *edits))
    plain = read_project(DATA / base)
    assert (found.sections, found.files) == (plain.sections, plain.files)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (
            [rows("PROFILE.DAT", lambda words: [*words[:5], "-5", *words[6:]])],
            r"line 6: .*\(Beta\) is negative",
        ),
        ([under("thr", "0.078,,0.43 0.036 1.56 24.96 0.5")], "left out"),
        ([under("thr", "0.078 0.43 0.036 1.56 24.96 / 0.5")], "too few"),
        ([rows("ATMOSPH.IN", lambda words: words[:7] if words[0] == "3" else words)], "line 12: .*too few"),
        ([under("BotInf", "f t t f -1 f 0")], "both qGWLF and FreeD"),
        ([under("cRootMax", "1 1", "P50 P3", "100 3")], "P50 is not negative"),
    ],
)
def test_what_hydrus_would_read_otherwise_is_refused(tmp_path, edits, message):
    with pytest.raises(InputError, match=message):
        load_case(project(tmp_path, "grass", *edits))


def test_a_bottom_code_of_zero_takes_its_heads_from_the_weather(tmp_path):
    heads = rows("ATMOSPH.IN", lambda words: [*words[:5], "9", "-70", "0"])
    folder = project(tmp_path, "drying", under("BotInf", "t f f f 0 f 0"), heads)
    assert read_project(folder).sections["bottom"] == {"head": -70}


@pytest.mark.parametrize(("atmospheric", "total"), [("t", 30 * 0.3), ("f", 0.7 + 29 * 0.3)])
def test_the_weather_replaces_a_constant_flux(tmp_path, atmospheric, total):
    ends = (under("TopInf", "f f -1 f"), under("BotInf", "t f f f 1 f 0"), CONSTANT_FLUXES)
    folder = project(
        tmp_path, "drying", under("lWat", f"t f f f f t f f {atmospheric} t"), *ends, STEADY_RAIN
    )
    assert solve(load_case(folder, {"space.count": 10})).water.top == pytest.approx(total)
    assert "replace rTop" in read_project(folder).notes[0]


def test_a_surface_layer_makes_a_constant_head_a_flux_of_zero(tmp_path):
    folder = project(tmp_path, "drying", NO_WEATHER, under("TopInf", "f t 1 f"))
    assert read_project(folder).sections["top"] == {"flux": 0, "max_head": 0}


def test_a_positive_optimal_head_keeps_its_sign(tmp_path):
    heads = load_case(project(tmp_path, "grass", under("POptm", "25 25"))).roots.heads
    assert heads[:2] == (Fraction("25.01"), 25)


def saturated(depth_of_pond):
    """The head of steady flow from the pond to 0 at the bottom."""
    return rows("PROFILE.DAT", lambda w: [*w[:2], str(depth_of_pond * (1 + float(w[1]) / 100)), *w[3:]])


def test_a_porous_plate_conducts_as_if_saturated(tmp_path):
    suction = rows("PROFILE.DAT", lambda words: [*words[:2], "-300", *words[3:]])
    ends = (under("TopInf", "f f 1 f"), under("BotInf", "f f f f 1 f 0"))
    folder = project(
        tmp_path, "drying", NO_WEATHER, *ends, suction, under("thr", "0 0.4 1e-20 1.001 0.2 0.5")
    )
    assert solve(load_case(folder, {"space.count": 10})).water.top == pytest.approx(0.2 * 30)


@pytest.mark.parametrize(("head", "depth"), [(1.2, 1.2), (4, 1.5)])
def test_a_pond_at_the_start_falls_as_in_a_permeameter(tmp_path, head, depth):
    """Through saturated soil of the length L, dp/dt = −k_s·(p + L)/L."""
    no_rain = rows("ATMOSPH.IN", lambda words: [words[0], "0", "0", *words[3:]])
    soil = under("thr", "0.078 0.43 0.036 1.56 0.04 0.5")
    folder = project(tmp_path, "pond", saturated(head), no_rain, soil, under("BotInf", "f f f f 1 f 0"))
    history = solve(load_case(folder, {"space.count": 10})).history
    exact = (depth + 100) * np.exp(-0.04 * history.times / 100) - 100
    assert history.pond == pytest.approx(exact, abs=1e-4)  # 1e-4 of the fall, the steps' tolerance
    assert history.top == pytest.approx(depth - exact, abs=1e-4)
    assert any("lowered to hCritS" in note for note in read_project(folder).notes) == (head > depth)


@pytest.mark.parametrize(
    ("column", "horizon", "space", "water"),
    [({}, 0, {}, 0.8), ({}, 7, {}, 0.8), ({"width": 6}, 0, {"across": 3}, 6 * (0.8 + 3 / 20))],
)
def test_all_of_a_first_pond_soaks_in(column, horizon, space, water):
    case = Case(
        units={"time": "d"},
        column={"depth": 20, **column},
        soil={"name": "loam"},
        kernel={"horizon": horizon},
        initial={"head": "0.8 - 20*z" + " + x/20" * bool(column)},
        top={"flux": 0, "storage": 2},
        space={"method": "cells", "count": 10, **space},
        time={"end": 0.5, "method": "adaptive"},
    )
    found = solve(case).water
    assert (found.top, found.pond) == pytest.approx((water, 0), abs=1e-9)
