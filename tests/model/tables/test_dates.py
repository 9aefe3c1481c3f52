"""Dates in any columns and forms, time.start, running totals and codes for a trace."""

import pickle
from datetime import datetime
from pathlib import Path

import pytest
from peririchards.model import InputError, load_case
from peririchards.model.settings import parse_setting
from peririchards.model.writing import case_text

CASE = Path(__file__).parent / "data" / "records" / "case.toml"
RAIN = (0, 12, 3, 0, 7, 1)  # mm a day from 1 March, so 1 cm in the three days from the 3rd


@pytest.fixture
def load(tmp_path):
    def case_of(text, start=None, end=3, **said):
        (tmp_path / "r.csv").write_text(text, encoding="utf-8")
        table = {"path": tmp_path / "r.csv", **said}
        return load_case(CASE, {"top.file": table, "time.start": start, "time.end": end})

    return case_of


def table(headings, form, rain=RAIN, heading="rain (mm)", month=3):
    rows = (f"{datetime(2021, month, day):{form}},{each}\n" for day, each in enumerate(rain, 1))
    return f"{headings},{heading}\n" + "".join(rows)


def total(case):
    return pytest.approx(case.top.file.total(float(case.time.end)), rel=1e-14)  # a sum of a few floats


@pytest.mark.parametrize(
    ("headings", "form", "said"),
    [
        ("DD,MM,YYYY", "%d,%m,%Y", {}),
        ("MM,YY,DD", "%m,%y,%d", {}),
        ("year,day", "%Y,%j", {}),
        ("DOY,yy", "%j,%y", {}),
        ("year,doy,DD", "%Y,%j,270", {}),
        ("year,month,day,hour,mm", "%Y,%m,%d,0,0", {}),
        ("DD,MM,YYYY", "%d,%m,%Y", {"time": ["DD", "MM", "YYYY"]}),
        ("year,day", "%Y,%j", {"time": ["year", "day"]}),
        ("Tag,Monat,Jahr", "%d,%m,%Y", {"time": ["Jahr", "Monat", "Tag"]}),
        ("Tag,Monat,Jahr", "%d,%m,%Y", {"time": ["Tag", "Monat", "Jahr"], "format": "%d %m %Y"}),
        ("YY,MM,DD,hh,mm", "%y,%m,%d,0,0", {"time": "YY MM DD hh mm".split(), "format": "%y %m %d %H %M"}),  # noqa: SIM905
        ("@DATE", "%y%j", {"time": "@DATE", "format": "%y%j"}),
        ("DATE", "%Y%j", {"format": "%Y%j"}),
        ("date", "%Y-%j", {"format": "%Y-%j"}),
        ("from", "%Y-%j", {"format": "%Y-%j"}),
        ("date", "%d/%m/%Y", {"time": ["date"], "format": "%d/%m/%Y"}),
        ("date,time", "%m/%d/%y,00:00", {"format": "%m/%d/%y"}),
        ("time", "%Y%m%d 02h%%+0200", {"format": "%Y%m%d %Hh%%%z"}),
    ],
)
def test_the_start_picks_the_period_and_the_keys_are_kept(load, tmp_path, headings, form, said):
    case = load(table(headings, form), "2021-03-03", **said)
    assert total(case) == 1
    (tmp_path / "again.toml").write_text(case_text(case), encoding="utf-8")
    assert load_case(tmp_path / "again.toml") == case
    (tmp_path / "r.csv").unlink()
    assert total(pickle.loads(pickle.dumps(case)).with_settings({"time.start": "2021-03-02"})) == 1.5


def test_the_keys_as_settings(load):
    case = load(table("date,J,N", "%Y-%m-%d,%y,%j", (0, 12, 3, -3, 7, 1), "flux (mm)"), "2021-03-03")
    texts = ('top.file.time=["J", "N"]', "top.file.format=%y %j", "top.file.zero=-3.0")
    assert (total(case), total(case.with_settings(dict(map(parse_setting, texts))))) == (0.7, 1)


def test_days_of_a_year_that_end_their_intervals(load):
    assert total(load(table("year,day", "%Y,%j", month=1), "2021-01-03", stamp="end")) == 0.8


def test_days_that_are_no_days_of_a_year_count_from_the_runs_start(load):
    assert total(load("year,day,rain (mm)\n2021,0,1\n2021,1,2\n2021,2,4\n")) == 0.7


def test_numbers_and_times_of_day_may_begin_at_the_start(load):
    assert total(load("day,mm\n0,1\n1,2\n2,4\n", "2021-03-03", column="mm", unit="mm")) == 0.7
    assert total(load("time,rain (mm)\n6:00,1\n18:00,2\n", "2021-03-03T06:00", end=1)) == 0.3


@pytest.mark.parametrize(
    ("text", "said", "message"),
    [
        (table("@DATE", "%y%j"), {"time": "@DATE"}, '`format`.*"%y%j"'),
        (table("DATE", "%y%j"), {}, '`format`.*"%y%j"'),
        (table("date", "%Y-%j"), {}, '`format`.*"%Y-%j"'),
        (table("date", "%Y-%j"), {"format": "%Y%j"}, "row 2.*not a date of the form"),
        (table("date", "%Y-%j"), {"format": "%Y-%Y"}, "row 2.*not a date of the form"),
        (table("date", "%d/%m"), {"format": "%d/%m"}, "has no year"),
        (table("date", "%Y %j 130"), {"format": "%Y %j %H%M"}, "not a date of the form"),
        ("date,rain\n2021-365,0\n2021-366,0\n", {"format": "%Y-%j"}, "row 3"),
        (table("a,b,c", "%d,%m,%Y"), {"time": ["a", "b", "c"]}, "ambiguous.*`format`"),
        (table("a,b,c", "%d,%m,%Y"), {"time": ["a", "b", "d"]}, "0 columns are headed 'd'"),
        (table("date", "%F"), {"time": []}, "file.time"),
        (table("date", "%F"), {"zero": True}, "file.zero"),
        (table("date", "%F"), {"sheet": "2021"}, "no workbook"),
        (table("DD", "%d"), {}, "no heading for time"),
        (table("year,day", "%Y,%j", month=1), {"time": "day", "stamp": "end"}, "time.start cannot"),
        (table("doy", "%j", month=1), {"time": "doy", "stamp": "end"}, "no year"),
        (table("MM,DD", "%m,%d"), {"stamp": "end"}, "time.start cannot"),
        ("time,rain (mm)\n6:00,1\n18:00,2\n", {}, "do not begin at time.start"),
    ],
)
def test_doubtful_dates_are_refused(load, text, said, message):
    with pytest.raises(InputError, match=message):
        load(text, "2021-03-03", **said)


@pytest.mark.parametrize(
    "heading", ["Total rain (mm)", "rain_sum_mm", "cum_rain (mm)", "Accumulated rain (mm)"]
)
def test_a_column_that_never_falls_may_be_a_running_total(load, heading):
    text = table("date", "%F", (0, 2, 5, 5, 9, 14, 15, "NA", 16), heading)
    with pytest.raises(InputError, match="cumulative = true"):
        load(text, end=6)
    assert [total(load(text, end=6, cumulative=each)) for each in (True, False)] == [1.5, 3.5]


@pytest.mark.parametrize(
    ("heading", "others"),
    [
        ("Total rain (mm)", ""),
        ("rain (mm),cum_rain (mm)", ",5"),
        ("precipitation_sum (mm),precipitation_hours (h)", ",5"),
        ("rain (mm),rain_minutes", ",5"),
    ],
)
def test_the_rain_is_told_from_its_sums_and_its_hours(load, heading, others):
    assert total(load(table("date", "%F", [f"{each}{others}" for each in RAIN], heading))) == 1.5


def test_hours_of_rain_alone_are_no_rain(load):
    with pytest.raises(InputError, match="no heading for flux"):
        load(table("date", "%F", heading="precipitation_hours (h)"), unit="mm")


@pytest.mark.parametrize(("code", "zero"), [("-1", -1), ("−1.0", -1), ("-0.10", -0.1), ("Tr", "tr")])
def test_a_code_for_a_trace(load, code, zero):
    text = table("date", "%F", (code, 120, code, code, 30, code), "RH")
    case = load(text, end=6, column="RH", unit="0.1 mm", zero=zero)
    assert (total(case), case.table_warnings) == (1.5, [])
    with pytest.raises(InputError, match="not a number" if code == "Tr" else f"zero = {zero}"):
        load(text, column="RH", unit="0.1 mm")
