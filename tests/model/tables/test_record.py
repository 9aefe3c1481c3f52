import re
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from columns import column
from peririchards.model import InputError, limits

DATA = Path(__file__).parent / "data"
FLUXES = (0, Fraction("1.2"), Fraction("0.35"))
TOA5 = """"TOA5","Plot4","CR1000","1234","CR1000.Std.32","CPU:rain.CR1","5678","Daily"
"TIMESTAMP","RECORD","BattV_Min","Rain_mm_Tot"
"TS","RN","Volts","mm"
"","","Min","Tot"
"2021-06-30 00:00:00",0,12.6,0
"2021-07-01 00:00:00",1,"NAN",12
"2021-07-02 00:00:00",2,12.5,3.5
"""


@pytest.fixture
def read(tmp_path):
    def case_of(text, end=0.01):
        (tmp_path / "r.csv").write_text(text, encoding="utf-8")
        return column({"top.file": tmp_path / "r.csv", "time.end": end})

    return case_of


def numbers(case):
    return case.top.file.starts, case.top.file.fluxes, case.top.file.end


def table(heading, *times):
    return f"{heading},rain (mm)\n" + "".join(
        f"{time},{rain}\n" for time, rain in zip(times, (0, 12, 3.5, 1, 2, 3), strict=False)
    )


@pytest.mark.parametrize("name", ["clean", "dates", "logger"])
def test_a_sample_holds_each_value_until_the_next_row(name):
    case = column({"top.file": DATA / f"rain-{name}.csv", "time.end": 5})
    assert (case.top.file.starts, case.table_warnings) == ((0, 1, 2, 3, 4), [])
    times = np.array([0, 0.999, 1, 2.5, 3, 4, 5])
    assert case.top.file(times).tolist() == [0, 0, 1.2, 0.35, 0, 0.8, 0.8]


@pytest.mark.parametrize(
    "text",
    [
        TOA5,
        "time (h),Rain rate (mm d⁻¹)\n0,0\n24,12\n48,3.5\n",
        "t_min;precip_mm_per_day\n2880;3,5\n0;0\n1440;12\n",
        "Day,Daily rainfall [l/m²],P (hPa)\n0,0,1013\n1,12,1009\n2,3.5,1011\n",
        "time,flux\nmin,-\n0,0\n1440,1.2\n2880,0.35\n",
        "time,flux (m/d)\n0,0\n1,0.012\n2,0.0035\n",
        "date rain (mm)\n2021-06-30 06:00 0\n2021-07-01 06:00 12\n2021-07-02 06:00 3.5\n",
        table("date", "30/06/2021", "01/07/2021", "02/07/2021"),
        table("date", "6/30/21", "7/1/21", "7/2/21"),
        table("date", "28.06.21", "29.06.21", "30.06.21"),
        table("date (dd/mm/yyyy)", "01/07/2021", "02/07/2021", "03/07/2021"),
        table("Date [MM/DD/YYYY hh:mm]", "07/01/2021 0:00", "07/02/2021 0:00", "07/03/2021 0:00"),
        table("date", "30-Jun-21", "1-Jul-21", "2-Jul-21"),
        table("date", '"Wed, June 30th, 2021"', '"Jul 1, 2021"', "2 July 2021"),
        table("date", "2020/02/28", "2020/02/29", "2020/03/01"),
        table("date (hh:mm dd/mm/yyyy)", "01/07/2021", "02/07/2021", "03/07/2021"),
        table('"Date Time, GMT+02:00"', "06/30/21 01:00:00 PM", "07/01/21 13:00", "07/02/21 1:00 PM"),
        table("Day,T_min,T_max", "0,0,9", "1,3,8", "2,1,9"),
        table("timestamp", 1625011200, 1625097600, 1625184000),
        "time,rain (mm per interval)\n0,0\n1,12\n2,3.5\n",
        table("date", "20210630.0", "2.0210701E+07", "20210702.0"),
        table("date", 44377, 44378, 44379),
        table("time", "2021-06-30T00:00:00Z", "2021-07-01T02:00:00.000+02:00", "2021-07-01T19:00-0500"),
        table("time", "6/30/2021 12:00 AM", "6/30/2021 24:00", "7/2/2021 12:00:00 am"),
        table("TIMESTAMP_START", 202106301230, 202107011230, 202107021230),
        table("Date,Time", "2021-06-30,9:00", "2021-07-01,09:00", "2021-07-02,09:00:00"),
        table("Date,T", "2021-06-30,21", "2021-07-01,18", "2021-07-02,19"),
        table("Year,Month,Day,Hour", "2021,6,30,9", "2021,7,1,9", "2021,7,2,9"),
        table("time", "0:00", "24:00", "48:00"),
        table("date", "01.06.2021", "02.06.2021", "03.06.2021"),
        table("date (mm.dd.yyyy)", "06.01.2021", "06.02.2021", "06.03.2021"),
        table("Year,DOY", "2020,365", "2020,366", "2021,1"),
        table("Year,Day of year,Hour", "2021,180,2400", "2021,182,0", "2021,182,2400"),
        table("Date,Time", "2021-06-30,0930", "2021-07-01,0930", "2021-07-02,0930"),
        "Rain in mm\n" + table("day", 0, 1, 2),
        "A 30 cm core, 120 m up. By: M. Roe (mm/dd/yyyy)\nflux in cm/d\ntime,flux\n0,0\n1,1.2\n2,0.35\n",
        ",mm\ntime,rain\n0,0\n1,12\n2,3.5\n",
        "time,rain,P\n,mm,kPa\n0,0,99\n1,12,99\n2,3.5,99\n",
        "time,rain (cm),flag\n0,0,1\n1,1.2\n2,0.35,1\n",
        *(
            f"Timestamps,{heading}\n2021-06-01,0\n2021-06-02,12\n2021-06-03,3.5\n"
            for heading in ("mm Precipitation", "Gauge rainfall (mm)", '"Rain, mm (LGR S/N: 1, SEN S/N: 4)"')
        ),
    ],
)
def test_rain_as_people_save_it(read, text):
    case = read(text)
    assert (numbers(case), case.table_warnings) == (((0, 1, 2), FLUXES, 3), [])


def test_an_amount_is_spread_over_its_own_interval(read):
    uneven = read("time (h),rain (in)\n0,1\n8,1\n9,0.5\n")
    inch = Fraction("2.54")
    assert numbers(uneven) == (
        (0, Fraction(1, 3), Fraction(3, 8)),
        (3 * inch, 24 * inch, 12 * inch),
        Fraction(5, 12),
    )
    monthly = read(table("date", "2021-01-01", "2021-02-01", "2021-03-01"))
    assert numbers(monthly) == ((0, 31, 59), (0, FLUXES[1] / 28, FLUXES[2] / 28), 87)


def test_dates_within_one_day_need_no_order(read):
    assert read(table("date", "01/02/2021 00:00", "01/02/2021 12:00")).top.file.starts == (0, Fraction(1, 2))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("time", 0, 10, 10.01, 25), None),
        (table("time", 0, 0.042, 0.083, 0.125, 0.167), None),
        (table("from", 0, 1, 2, 4, 5, 6), None),
        (table("from", "2021-06-28", "2021-06-29", "2021-07-05"), None),
        ("date,flux\n2021-06-28 00:00,0\n2021-06-28 06:00,5\n2021-06-28 06:30,0\n", None),
        (table("date", "2021-06-28 00:00", "2021-06-28 06:00", "2021-06-28 06:30"), "rows 2 and 3"),
        (table("time", 0, 1, 3, 4), "rows 3 and 4.*If that is a gap"),
        (table("time", 0, 1, 2, 3, 10), "rows 5 and 6"),
        (table("time", 0, 1) + "1,12\n", "skipped row 4"),
        (table("time", 0, 1) + "Total,12\n", "skipped row 4"),
    ],
)
def test_uneven_times_that_are_no_gap(read, text, warning):
    warnings = read(text).table_warnings
    assert len(warnings) == bool(warning)
    assert all(re.search(warning, each) for each in warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("date", "2021-06-28", "2021-06-29", "2021-07-01"), "gap.*rows 3 and 4.*'2021-06-29'"),
        (table("date", "2021-01-01", "2021-02-01", "2021-04-01"), "gap.*rows 3 and 4"),
        (table("date", *(f"2021-06-28 {hour}:00" for hour in (0, 1, 3, 4))), "gap.*rows 3 and 4"),
        (table("time", 0, 1, 2, 4, 5), "gap.*rows 4 and 5.*2 times"),
        *(
            (f"time,flux\n0,0\n1,{code}\n2,0\n", "gap.*row 3")
            for code in ("", "NA", "-9999", "-99.9", "999.9", "32767", "-32767", "-32768")
        ),
        (table("time", 0, "", 2), "row 3.*missing time"),
        (table("time", 0, -9999, 2), "row 3.*missing time"),
        (table("date", "01/07/2021", "02/07/2021"), "both day-first and month-first.*dd/mm/yyyy"),
        (table("date", "13/07/2021", "14/07/2021", "07/15/2021"), "row 4.*not a day-first date"),
        (table("date", "2021-02-28", "2021-02-29"), "row 3.*not a date"),
        (table("date", "2021-02-27 23:00", "2021-02-27 25:00"), "row 3.*time of day"),
        (table("date", "2021-02-27T00:00Z", "2021-02-28T00:00"), "row 3.*time zone"),
        (table("date", 0, 1), "row 2.*not a date"),
        (table("time", "23:00", "00:00"), "row 3.*Add a column `date`"),
        (table("time (mm:ss)", "00:00", "00:30"), "unit 'mm:ss'"),
        (table("time", 0, 1, 1), "rows 3 and 4 disagree"),
        (table("time", 0), "only one"),
        (table("time", 1, 2), r"starts at 1 d \(row 2\).*stamp"),
        (table("time (min)", 0, 1), "ends at 0.001388888889 d.*set time.end to"),
        (table("date,time", "2021-06-28,0", "2021-06-29,1"), "'date' and 'time' could both"),
        (table("time,duration", "0,1", "5,1"), "list of events"),
        ("time,rain,flux\n0,0,0\n1,0,0\n", "'rain' and 'flux' could both"),
        *(
            (f"time,{rain},Irrigation (mm)\n0,1,0\n1,0,0\n", "and 'Irrigation .mm.' could both")
            for rain in ("P (mm)", "RR (0.1 mm)", "P", "Effective rain (mm)")
        ),
        *(
            (f"{title}\ntime,rain\n0,0\n1,0\n", "row 1 states the unit .* 'rain' has none")
            for title in ("Daily rainfall in mm", "Precipitation (in)", "# Rain, mm/d", "Units: l/m2")
        ),
        ("time,flux\n0,0\n1,0\nAll times in hours\n", "row 4 states the unit hours"),
        ("Timestamps,Corrected rain\n0,0\n1,0\n", "not known: 'Corrected rain'"),
        ("Rain\ntime\tcorrected rain\n0\t0\n1\t0\n", "row 2.*not known: 'corrected rain'"),
        ("time,cum_rain\n0,0\n1,0\n", "cumulative = true"),
        (table("DOY,Hour", "180,0", "180,1"), "no year"),
        (table("Year,DOY", "2021,365", "2021,366"), "row 3.*not a year and a day"),
        (
            table("date", "01/06/2021 00:00", "01/06/2021 12:00", "02/06/2021 00:00", "02/06/2021 12:00"),
            "both day-first and month-first",
        ),
        ("time,rain (tips)\n0,0\n1,0\n", "unit 'tips'.*mm/d"),
        ("time,rain rate (mm)\n0,0\n1,0\n", "called a rate"),
        ("time,cumulative rain (mm)\n0,0\n1,0\n", "cumulative = true"),
        ("time,rain\n0,0\n1,-1\n", "row 3.*negative rain"),
        pytest.param(
            "time,flux\n" + "0,0\n" * (limits.RECORD_ROWS + 300), "limit of 600,000 rows", id="rows"
        ),
    ],
)
def test_a_doubtful_record_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"top.file: .*r.csv: .*{message}"):
        read(text, end=1000)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("DATE,PRCP\n2021-06-01,0\n2021-06-02,12\n", "'PRCP' has no unit, so it was read in cm/d"),
        ("time,rain (mm),temp\n0,0\n1,3,5\n", "row 3: read '3,5' as two cells"),
        ("time,rain (mm),note\n0,0,0\n1,3,5\n", "row 2: read '0,0' as two cells"),
        ("time,rain (mm),temp\n0,0,4\n1,3,5\n", None),
        ("time,rain (mm)\n0,12\n1,999\n", "row 3: '999'.*looks like a code"),
        ("time,rain (in)\n0,0\n1,99.99\n", "row 3: '99.99'.*looks like a code"),
        ("time,rain (mm)\n0,80\n1,99\n", None),
        (table("date", "01.01.2021", "01.02.2021", "01.03.2021"), "dotted dates day-first"),
    ],
)
def test_what_was_assumed_draws_a_warning(read, text, warning):
    warnings = read(text).table_warnings
    assert len(warnings) == bool(warning)
    assert all(re.search(warning, each) for each in warnings)


@pytest.mark.parametrize("rest", ["3,NA\n4,1\n", "4,1\n5,1\n6,NA\n"])
def test_a_gap_matters_only_if_the_run_reaches_it(read, rest):
    text = table("time", 0, 1, 2) + rest
    case = read(text, end=3)
    assert numbers(case) == ((0, 1, 2), FLUXES, 3) and "ends before the gap" in case.table_warnings[0]
    with pytest.raises(InputError, match="has a gap"):
        case.with_settings({"time.end": 3.001})


@pytest.mark.parametrize(
    ("heading", "stamp"),
    [
        ("time (d)", lambda i: f"{i / 24:.4f}"),
        ("date", lambda i: f"{44375 + i / 24:.4f}"),
        ("date", lambda i: f"{i // 24 + 1:02}.06.2021 {i % 24:02}:00"),
        ("date,hour", lambda i: f"2021-06-{i // 24 + 1:02},{i % 24 + 1:02}00"),
    ],
)
def test_five_days_of_hourly_rain(read, heading, stamp):
    case = read(f"{heading},rain (mm)\n" + "".join(f"{stamp(i)},1\n" for i in range(120)), end=5)
    assert (numbers(case), case.table_warnings) == (((0,), (Fraction("2.4"),), 5), [])


@pytest.mark.parametrize("times", [("0.042", "0.084", "0.126"), ("0.042", "0.083", "0.126")])
def test_times_that_rounding_does_not_explain_stay_as_written(read, times):
    assert read(table("time", 0, *times)).top.file.starts == (0, *map(Fraction, times))


def test_a_run_may_end_where_the_message_says(read):
    assert read(table("time (min)", 0, 1), end=0.001388888889).top.file.end == Fraction(1, 720)


def test_a_record_may_start_before_the_run(read):
    top = read("time,flux\n-2,5\n-1,-0.5\n1,-0.5\n2.5,3\n").top
    assert top.file.starts[1:] == (2.5,) and top.file(np.zeros(1)) == -0.5


def test_a_year_of_hourly_rain_adds_up_exactly(read):
    tenths = np.random.default_rng(0).integers(0, 3, 8760).tolist()
    rows = (
        f"{datetime(2021, 1, 1) + timedelta(hours=i):%d/%m/%Y %H:%M},0.{n}\n" for i, n in enumerate(tenths)
    )
    starts, fluxes, end = numbers(read("date,rain (mm)\n" + "".join(rows)))
    water = sum(flux * (b - a) for flux, a, b in zip(fluxes, starts, (*starts[1:], end), strict=True))
    assert (water, end) == (Fraction(sum(tenths), 100), 365)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_unknown_headings_are_listed_without_their_quotes(read, separator):
    rows = [('"When, UTC"', '"Gauge A"'), ("0", "1"), ("1", "2")]
    with pytest.raises(InputError, match=r"are 'When, UTC', 'Gauge A'\. Say .* time = .* column = "):
        read("\n".join(map(separator.join, rows)))
