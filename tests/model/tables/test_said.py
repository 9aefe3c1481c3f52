"""Real stations' forms of table, and the keys that say how to read them."""

import datetime
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas
import pytest
from columns import column
from peririchards.model import InputError, load_case
from peririchards.model.writing import case_text
from peririchards.report.run.summary import describe_tables
from peririchards.solver import solve

DATA = Path(__file__).parent / "data" / "records"


def load(name, end=3, start=None, **said):
    return load_case(
        DATA / "case.toml", {"top.file": {"path": name, **said}, "time.end": end, "time.start": start}
    )


@pytest.mark.parametrize(
    ("name", "said", "total"),
    [
        ("q-is-discharge.csv", {"column": "P_obs"}, 1.55),
        ("station-with-legend.txt", {"column": "RH", "unit": "0.1 mm"}, 1.55),
        ("daily-running-total.csv", {"cumulative": True, "end": 0.2}, 0.6),
        ("tenths-in-legend.txt", {"unit": "0.1 mm"}, 1.55),
        ("tenths-in-heading.txt", {}, 1.55),
        ("bare-heading.csv", {"unit": "mm"}, 1.55),
        ("end-stamped.csv", {"stamp": "end", "end": 10}, 2),
        ("legend-above-headings.txt", {}, 1.55),
        ("blank-first-heading.csv", {}, 1.55),
        ("float-year-day.csv", {}, 1.55),
        ("yyyymmdd.csv", {"time": "YYYYMMDD"}, 1.55),
        ("yyyymmdd.csv", {"start": "2021-06-02T12:00", "end": 1}, 0.775),
        ("yyyymmdd.csv", {"start": "2021-06-01", "stamp": "end", "end": 1}, 1.2),
        ("header-block.csv", {"column": "PRECTOTCORR", "unit": "mm"}, 1.55),
        ("trailing-comma.csv", {}, 1.5),
        ("trace.csv", {}, 1.524),
        ("missing-first-value.csv", {"start": datetime.date(2021, 6, 1)}, 1.55),
    ],
)
def test_the_total_is_right_and_is_shown(name, said, total, tmp_path):
    case = load(name, **said)
    assert solve(case).water.top == pytest.approx(total, abs=1e-10)
    assert f"total {total:g} cm" in describe_tables(case)[0]
    assert case.table_warnings == [] or name == "end-stamped.csv"
    (tmp_path / "again.toml").write_text(case_text(case), encoding="utf-8")
    assert load_case(tmp_path / "again.toml") == case


@pytest.mark.parametrize(
    ("name", "said", "message"),
    [
        ("q-is-discharge.csv", {}, 'P_obs.*path = "q-is-discharge.csv", column ='),
        ("station-with-legend.txt", {}, "'RH'.*column ="),
        ("station-with-legend.txt", {"column": "RH"}, "states the unit 0.1mm"),
        ("station-with-legend.txt", {"column": "RR"}, "no heading 'RR'.*'RH'"),
        ("daily-running-total.csv", {"end": 0.2}, "cumulative = true"),
        ("tenths-in-legend.txt", {}, "states the unit 0.1mm"),
        ("end-stamped.csv", {"end": 10}, 'stamp = "end"'),
        ("header-block.csv", {}, "row 4.*PRECTOTCORR"),
        ("missing-first-value.csv", {}, "row 2.*time.start"),
        ("yyyymmdd.csv", {"start": "2021-05-01"}, "Set time.start"),
        ("yyyymmdd.csv", {"start": "2022-05-01"}, "before the run starts"),
        ("yyyymmdd.csv", {"start": "May"}, "not a date"),
        ("yyyymmdd.csv", {"stamp": "middle"}, "file.stamp"),
        ("yyyymmdd.csv", {"colum": "rain"}, "Did you mean column"),
    ],
)
def test_what_has_two_readings_is_refused(name, said, message):
    with pytest.raises(InputError, match=message):
        load(name, **said)


def test_ranges_of_depth_are_constant():
    case = load_case(DATA / "case.toml", {"initial.file": "depth-ranges.csv"})
    assert solve(case).water.initial == pytest.approx(21, abs=1e-12)


def test_a_workbook_and_arrays_give_the_same_record(tmp_path):
    days, rain, book = (
        [datetime.datetime(2021, 6, day) for day in (1, 2, 3)],
        [0, 12, 3.5],
        openpyxl.Workbook(),
    )
    for row in [("Station 901",), ("date", "rain (mm)"), *zip(days, rain, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "rain.xlsx")
    arrays = {"date": np.array(days, "datetime64[ns]"), "rain (mm)": np.array(rain)}
    for given in (tmp_path / "rain.xlsx", arrays, ([0, 1, 2], [0, 1.2, 0.35])):
        assert column(top={"file": given}).top.file == load("yyyymmdd.csv").top.file
    (tmp_path / "rain.xlsx").write_bytes((tmp_path / "rain.xlsx").read_bytes()[:900])
    with pytest.raises(InputError, match="workbook cannot be read"):
        column(top={"file": tmp_path / "rain.xlsx"})


def test_tables_that_start_on_different_days_need_a_start():
    rain, later = ({"date": [f"2021-06-0{day}", f"2021-06-0{day + 1}"], "value": [1, 2]} for day in (1, 2))
    with pytest.raises(InputError, match=r"time\.start: missing"):
        column(top={"file": rain, "evaporation": later})


@pytest.mark.parametrize(
    "time", [{"method": "adaptive"}, {"method": "backward-euler", "step": 0.25}, {"step": 1e-3}]
)
def test_a_source_and_a_head_may_be_tables(time):
    tables = {"source": {"rate": ([0, 0.5], [0.01, -0.004])}, "bottom": {"head": ([0, 0.5], [-100, -90])}}
    run = solve(column(**tables, time={"end": 1, **time}, output={"times": [0.25], "depths": [100]}))
    assert run.water.source == pytest.approx(0.3, abs=1e-12) and run.head.ravel().tolist() == [-100, -90]


def record(text, tmp_path, end=1, start=None, **said):
    (tmp_path / "rain.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return load(tmp_path / "rain.csv", end, start, **said)


@pytest.mark.parametrize(("heading", "clock"), [("Time", datetime.time), ("Hour", int), ("HH", int)])
def test_a_workbooks_date_does_not_hide_the_hour(heading, clock, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(("Date", heading, "Rain (mm)"))
    for hour in range(24):
        book.active.append((datetime.date(2021, 6, 1), clock(hour), hour % 2))
    book.save(tmp_path / "rain.xlsx")
    assert load(tmp_path / "rain.xlsx", 1).top.file.total(1) == pytest.approx(1.2)


def test_a_data_frame_may_be_a_setting_and_have_its_dates_as_the_index():
    frame = pandas.DataFrame({"rain (mm)": [0, 12, 3.5]}, pandas.date_range("2021-06-01", periods=3))
    case = load("yyyymmdd.csv")
    for given in (frame, frame.rename_axis("date").reset_index()):
        assert case.with_settings({"top.file": given}).top.file == case.top.file


RUNNING, DAYS = {"cumulative": True}, "day,rain (mm) / 152,10 / 153,12 / 154,3.5"


@pytest.mark.parametrize(
    ("text", "said", "message"),
    [
        ("date,U,rain (mm) / 2021-06-01,1,2 / 2021-06-01,2,2 / 2021-06-01,3,2", {}, "3 rows share.*`hour`"),
        ("date,U,rain (mm) / 2021-06-01,1,2 / 2021-06-01,2,3 / 2021-06-02,1,2", {}, "disagree.*`hour`"),
        (
            "date,rain (mm) / 2021-06-01,0 / 2021-06-02,10 / 2021-06-04,12 / 2021-06-05,12",
            RUNNING | {"end": 4},
            "rows 3 and 4.*with the total before them",
        ),
        ("date,rain (mm) / 2021-06-01,0 / 2021-06-02,12 / 2021-06-03,T", RUNNING, "'T'.*not a number"),
        (DAYS, {"stamp": "end"}, "starts at 151 d.*start of the first interval"),
        (DAYS, RUNNING, "starts at 152 d.*from the first row"),
        ("ID;MESS_DATUM;R1 / 44;20210601;1 / 44;20210602;2", {}, "'MESS_DATUM', 'R1'.*time = .*column = "),
    ],
)
def test_no_advice_leads_to_a_wrong_total(text, said, message, tmp_path):
    with pytest.raises(InputError, match=message):
        record(text, tmp_path, **said)


@pytest.mark.parametrize(
    ("text", "said", "warning"),
    [
        ("day,rain (mm) / 0,0 / 1,10.2 / 2,10.1 / 3,1", RUNNING, "dips in row 4\\."),
        (
            "date,rain (mm) / 2021-06-01T02:00+02:00,1 / 2021-06-02T02:00+02:00,0",
            {"start": "2021-06-01"},
            "UTC",
        ),
        ("day,Irrigation (mm),PRECTOTCORR (mm),U (m/s2) / 0,0,3,1 / 1,20,12,1", {}, "alone.*PRECTOTCORR"),
        ("day,RH / 0,0 / 1,120", {"column": "RH"}, "no unit"),
        ("day,RH / 0,-4 / 1,120", {"column": "RH", "unit": "0.1 mm"}, "negative values.*`zero`"),
    ],
)
def test_a_doubtful_reading_draws_a_warning(text, said, warning, tmp_path):
    (found,) = record(text, tmp_path, **said).table_warnings
    assert re.search(warning, found)
