from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from columns import column
from peririchards.model import InputError, limits

DATA = Path(__file__).parent / "data"
THETA = ("theta", (0, 10), (Fraction("0.26"), Fraction("0.225")))
HEAD = ("head", (0, 10), (-1500, Fraction("-80.5")))


@pytest.fixture
def read(tmp_path):
    def case_of(text, settings=None):
        (tmp_path / "p.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return column({"initial.file": tmp_path / "p.csv"} | (settings or {}))

    return case_of


def numbers(case):
    return case.initial.file.quantity, case.initial.file.depths, case.initial.file.values


@pytest.mark.parametrize(
    "name",
    ["clean.csv", "elevation-tabs.txt", "excel-europe.csv", "missing-values.csv", "title-and-units-row.csv"],
)
def test_a_sample_is_linear_between_its_rows_and_constant_beyond(name):
    case = column({"initial.file": DATA / f"profile-{name}"})
    assert case == column({"initial.file": DATA / "profile-clean.csv"})
    z = np.linspace(-5, 100, 211)
    expected = np.interp(z, [0, 5, 10, 20, 30], [0.26, 0.245, 0.22, 0.17, 0.135])
    assert case.initial.theta(z) == pytest.approx(expected, abs=1e-15)  # a few roundings
    assert bool(case.table_warnings) == ("missing" in name)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nDepth [cm];θ [-]\n0;0,26\n10;0,225\n",
        '"depth","theta"\r\n"0","0,26"\r\n"10","0,225"\r\n',
        "depth, theta,\n0, .26,\n\n,,\n10, 2.25E-01,\n,,\n",
        "# depth theta\n0.0e+00 2.6e-01\n1.0e+01 2.25e-01\n",
        "# depth theta\n# m %\n0 26\n0.1 22.5\n",
        "depth (m) theta (m3 m-3)\n0 0.26\n0.1 0.225\n",
        "Soil depth   Water content\n----------   ----\n  0   0.26\n 10   0.225\n",
        "Depth, water content\n# plot 4\nsite;depth_mm;VWC_pct;vwc_sd\nA;0;26;1\n# wet\nA;100;22,5;2\n",
        "theta\tdepth\n%\tm\n22.5\t−0.1\n26\t0\n",
        "depth/m|Volumetric water content (cm³ cm⁻³)\n0|0.26\n0.1|0.225",
        "depth,SoilMoisture\n0 cm,26%\n10 cm,22.5 %\n",
        "DepthCm,WaterContent\n0,0.26\n10,0.225\n",
        "Depth (cm),m³/m³ Water Content\n0,0.26\n10,0.225\n",
        "m,%\n\ndepth,theta\n0,26\n0.1,22.5\n",
        "Water content (m3/m3), depths in cm\ndepth,theta\n0,0.26\n10,0.225\n",
        "depth,theta,Total head (cm)\n0,0.26,-50\n10,0.225,-90\n",
        "depth,theta (vol/vol)\n0,0.26\n10,0.225\n",
        "depth,theta (vol. %)\n0,26\n10,22.5\n",
        '"Depth\n(m)",theta,note\n0,0.26,"wet,\nsoft"\n0.1,0.225\n',
        ",z,theta,T\n0,0,0.26,12\n1,-10,0.225,11\n",
        "elevation (cm),theta\n0,0.26\n-10,0.225\n",
        "depth,theta\n０,０．２６\n10,0.225\n",
        "Tiefe (cm);Wassergehalt (m³/m³)\n0;0,26\n10;0,225\n".encode("cp1252"),
        "depth\ttheta\n0\t0.26\n10\t0.225\n".encode("utf-16"),
    ],
)
def test_water_contents_as_people_save_them(read, text):
    case = read(text)
    assert (numbers(case), case.table_warnings) == (THETA, [])


@pytest.mark.parametrize(
    "text",
    [
        "depth,h\n0,-1500\n10,−80.5\n",
        "depth,Suction (m)\n0,15\n10,0.805\n",
        "depth;Pressure head (cm H2O)\n0;-1 500\n10;-80,5\n",
        'depth,head\n0,"-1,500.0"\n10,-80.5\n',
        "depth,matric potential (kPa)\n0,-147.09975\n10,-7.89435325\n",
        "depth,head\n0,-1500\n5,-9999\n10,-80.5\n",
    ],
)
def test_heads_as_people_save_them(read, text):
    case = read(text)
    assert numbers(case) == HEAD
    assert case.initial.theta is None and case.initial.head(0) == -1500


def test_numbers_that_only_look_like_codes_or_suctions(read):
    assert numbers(read("depth,head\n-98,-100\n-99,-99\n-100,-98\n"))[1:] == ((98, 99, 100), (-100, -99, -98))
    assert numbers(read("depth,head\n0,0\n100,+100\n"))[2] == (0, 100)


@pytest.mark.parametrize(
    "row",
    [f"5,{code}" for code in ("", "NA", "NaN", "#N/A", "-", "-999", "-9999.0", "9999", "null")]
    + ["#N/A,0.2", "-9999,0.2", ",0.2", "NA,NA", "0,0.260", "#5,0.3", "# 5,0.3", "depth,theta"],
)
def test_a_skipped_row_draws_a_warning(read, row):
    case = read(f"depth,theta\n0,0.26\n{row}\n10,0.225\n")
    assert numbers(case) == THETA
    (warning,) = case.table_warnings
    assert "p.csv: skipped row 3" in warning


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("depth,theta\n0,26\n10,22.5\n", "as percentages"),
        ("depth,theta\nNA,NA\n0,0.26\n10,0.225\n", "skipped row 2"),
        ("depth,theta\n0,0.26\n10,0.225\nMean,0.24\nSource: survey, 2021\n", "skipped rows 4 and 5"),
        ("depth,theta\n0,0.26\n10,0.225\n\nMeasured by J. Smith, 2021\n", "skipped row 5"),
        ("plot,depth,theta\nA,0,0.26\n#2,10,0.225\n", "read row 3 as data"),
        ("plot,depth,theta\nA,0,0.26\n#A,5,0.3\nA,10,0.225\n", "skipped row 3"),
    ],
)
def test_other_warnings(read, text, warning):
    case = read(text)
    assert numbers(case) == THETA and warning in case.table_warnings[0]


def test_a_capital_h_may_be_a_total_head(read):
    assert "not a total head" in read("depth,H (cm)\n0,-100\n").table_warnings[0]


def test_depths_that_seem_to_be_in_another_unit(read):
    assert "another unit" in read("depth,theta\n0,0.26\n0.9,0.2\n").table_warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ((DATA / "profile-conflict.csv").read_text(), "rows 3 and 4 disagree.*'10'"),
        ("depth,theta,VWC\n0,0.2,0.3\n", "'theta' and 'VWC' could both"),
        ("depth,theta,head\n0,0.2,-30\n", "'theta' and 'head' could both"),
        *(
            (f"depth (cm),{head}\n0,-100\n", "is a total head.*add the depth")
            for head in ("Total head (cm)", "Hydraulic head (cm)", "h_tot", "head (total)")
        ),
        ("Depths in m\ndepth,theta\n0,0.2\n", "row 1 states the unit m,"),
        ("depth (cm),Osmotic head (cm)\n0,-100\n", "not known: 'Osmotic head"),
        ("depth (yd),theta\n0,0.2\n", "unit 'yd'.*Use mm"),
        ("depth,water content (g/g)\n0,0.2\n", "unit 'g/g'.*by volume"),
        ("depth (cm),theta\nm,-\n0,0.2\n", "row 2: 'm' is not the unit"),
        ("depth,theta\n5 cm,0.2\n1 m,0.2\n", "row 3.*one unit"),
        ("depth,theta\n0,0,26\n", "row 2 has more cells.*decimal points"),
        ("depth,theta,\n0,0,26\n", "row 2 has more cells"),
        ("depth theta flag\n0 0.2\n", "row 2 has 2 cells"),
        ('depth,head\n0,"-1,500"\n', "row 2.*thousands"),
        ("depth;head\n0;-1.500\n10;-80,5\n", "row 2.*thousands"),
        ("depth;head\n0;-1.500\n", "row 2.*thousands"),
        ("depth,head\n0,150\n10,80\n", "row 2.*`suction`"),
        ("depth,suction\n0,-150\n", "row 2.*`head`"),
        ("depth,head\n0,-50\n5,-999\n10,-60\n", "row 3.*code for a missing value"),
        ("depth,theta\n-5,0.2\n5,0.2\n", "rows 2 and 3.*opposite signs"),
        ("elevation,theta\n312,0.2\n", "row 2.*where the surface is"),
        ("depth,theta\n0-10,0.2\n5-20,0.3\n", "rows 2 and 3: the ranges of depth overlap"),
        ("depth,theta\n0,0.2\n5,24\n", "row 3: '24'.*not a water content"),
        ("depth,theta\n0,0.2\n0.001,0.5\n0.002,0.2\n", "row 3: .* 0.5 at depth 0.001.*theta_s = 0.43"),
        ("depth,theta\n0,0.2\n101,0.01\n", "rows 2 and 3: .* at depth 100"),
        ('depth,theta,note\n0,0.2,"wet\n5,0.3,dry\n', "row 2: a quotation mark"),
        ("depth,theta\n0,1e999\n", "row 2.*out of range"),
        ("depth,theta\n0,0." + "1" * 100, "row 2.*digits"),
        ("depth,wetness\n0,0.2\n", "row 1.*no heading for theta"),
        ("0,0.2\n5,0.3\n", "Head the columns"),
        ("depth,theta\n", "no row"),
        ("depth,theta\n0,NA\n", "every row"),
        ("", "empty"),
        (b"PK\x03\x04\x14\0\0\0", "xlsx.*CSV"),
        pytest.param("depth,theta\n" + "0,0.2\n" * (limits.PROFILE_ROWS + 1), "limit of 2,000", id="rows"),
        pytest.param("depth,theta" + ",x" * limits.TABLE_COLUMNS, "limit of 1,000 columns", id="columns"),
    ],
)
def test_a_doubtful_profile_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"initial.file: .*p.csv: .*{message}"):
        read(text)


def test_each_layer_has_its_own_range(read):
    layers = [{"bottom": 50, "name": "loam"}, {"bottom": 100, "name": "clay"}]  # θs is 0.43 and 0.38
    assert read("depth,theta\n0,0.42\n50,0.37\n", {"layers": layers}).initial.theta(0) == 0.42
    with pytest.raises(InputError, match=r"rows 2 and 3: .* 0\.395 at depth 50"):
        read("depth,theta\n0,0.42\n100,0.37\n", {"layers": layers})


def test_elements_take_fewer_rows(read):
    text = "depth,theta\n" + "".join(f"{n / 4},0.2\n" for n in range(limits.BREAKS + 2))
    with pytest.raises(InputError, match=r"201 are past their limit.*cells"):
        read(text).with_settings({"space.method": "elements"})


def test_a_file_past_the_limit_in_bytes(read, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 10)
    with pytest.raises(InputError, match="limit of 10 bytes"):
        read("depth,theta\n0,0.2\n")
