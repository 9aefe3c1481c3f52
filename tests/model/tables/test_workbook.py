"""A workbook is read as its user sees it."""

import tracemalloc
from datetime import date, timedelta
from fractions import Fraction
from zipfile import ZipFile

import openpyxl
import pytest
from columns import column
from openpyxl.styles import PatternFill
from peririchards.model import InputError, load_case
from peririchards.model.settings import parse_setting
from peririchards.model.writing import case_text

DAYS = [date(2021, 3, day) for day in (1, 2, 3)]


def rain(values=(2, 12, 3), times=DAYS, heading="date"):
    return [(heading, "rain (mm)"), *zip(times, values, strict=True)]


@pytest.fixture
def save(tmp_path):
    def saved(sheets, formats=(), hidden=(), coloured=(), edits=()):
        book, path = openpyxl.Workbook(), tmp_path / "site.xlsx"
        book.remove(book.active)
        for name, rows in (sheets if isinstance(sheets, dict) else {"data": sheets}).items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
            for row in rows:
                sheet.append(row)
        for letter in formats:
            for cell in sheet[letter][1:]:
                cell.number_format = formats[letter]
        for place in coloured:
            sheet[place].fill = PatternFill("solid", "FFFF00")
        book.save(path)
        with ZipFile(path) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        with ZipFile(path, "w") as archive:
            for name, text in parts.items():
                text = text.replace("<v></v>", "<v />").replace("<v/>", "<v />")
                for old, new in edits:
                    text = text.replace(old, new)
                archive.writestr(name, text)
        return path

    return saved


def load(path, **said):
    return column({"top.file": {"path": path, **said}, "time.end": 3})


def total(case):
    return pytest.approx(case.top.file.total(3), rel=1e-14)  # a sum of three floats


def test_the_first_sheet_in_view_or_the_one_that_is_named(save, tmp_path):
    path = save({"old": rain((1, 1, 1)), "2021": rain(), "2022": rain((5, 0, 1))}, hidden=["old"])
    case, named = load(path), load(path, sheet="old")
    assert (total(case), total(named)) == (1.7, 0.3)
    (tmp_path / "again.toml").write_text(case_text(named), encoding="utf-8")
    assert load_case(tmp_path / "again.toml") == named
    path.unlink()
    assert total(case.with_settings(dict([parse_setting("top.file.sheet=2022")]))) == 0.6
    assert total(named.with_settings({"top.file.sheet": None})) == 1.7
    with pytest.raises(InputError, match=r"no sheet '2020'.*'old', '2021', '2022'"):
        case.with_settings({"top.file.sheet": "2020"})


@pytest.mark.parametrize(
    ("heading", "values", "form"),
    [
        ("VWC (%)", (0.2, 0.3), "0%"),
        ("theta", (0.2, 0.3), "0.0%"),
        ("theta (m3/m3)", (0.2, 0.3), "0.00%"),
        ("VWC (%)", (20, 30), '0"%"'),
        ("VWC (%)", (20, 30), "0\\%"),
    ],
)
def test_a_percentage_is_divided_by_100_once(save, heading, values, form):
    path = save({"rain": rain(), "soil": [("depth", heading), (0, values[0]), (50, values[1])]}, {"B": form})
    case = column({"initial.file": {"path": path, "sheet": "soil"}})
    assert case.initial.file.values == (Fraction(1, 5), Fraction(3, 10))


def test_a_fraction_among_percentages_is_refused(save):
    with pytest.raises(InputError, match=r"row 2.*may be a fraction"):
        column({"initial.file": save([("depth", "VWC (%)"), (0, "0.2"), (50, 0.3)], {"B": "0%"})})


def test_a_first_sheet_without_the_table_brings_up_the_key(save):
    with pytest.raises(InputError, match="`sheet`"):
        load(save({"notes": [("Station 901",)], "rain": rain()}))


@pytest.mark.parametrize(("form", "days"), [("[hh]:mm:ss", 1), ("[h]:mm", 50), ("h:mm", 1), ("h:mm", 50)])
def test_durations_go_past_a_day(save, form, days):
    record = load(save(rain(times=(0, days, 2 * days), heading="time"), {"A": form})).top.file
    assert record.starts == (0, days, 2 * days) and record.total(3 * days) == pytest.approx(1.7)


def test_a_duration_beside_a_date_is_its_time_of_day(save):
    rows = [(DAYS[0], timedelta(hours=hours), hours) for hours in (0, 36)]
    with pytest.raises(InputError, match="no valid time of day"):
        load(save([("date", "time", "rain (mm)"), *rows]))


@pytest.mark.parametrize(
    ("rows", "edits"),
    [
        (rain((2, "=4*3", 3)), ()),
        (rain((2, "=4*3", 3)), [("<v />", "<v>0</v>")]),
        (rain(times=(0, 1, "=A3+1"), heading="day"), ()),
    ],
)
def test_a_formula_with_no_stored_value_is_refused(save, rows, edits):
    with pytest.raises(InputError, match=r"row [34]: the formulas have no stored values"):
        load(save(rows, edits=edits))


def test_formulas_that_are_stored_or_not_read(save):
    assert total(load(save(rain((2, "=4*3", 3)), edits=[("<v />", "<v>12</v>")]))) == 1.7
    worked_out = [("<v />", "<v>0</v>"), ('fullCalcOnLoad="1"', "")]
    assert total(load(save(rain((2, "=4*0", 3)), edits=worked_out))) == 0.5
    assert total(load(save([*((*row, "=1+1") for row in rain()), ("Total", "=SUM(B2:B4)")]))) == 1.7


def test_a_coloured_cell_far_from_the_data_takes_no_room(save):
    path = save(rain(), coloured=["XFD1000"])
    load(path)  # the imports
    tracemalloc.start()
    try:
        case, (_, peak) = load(path), tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert total(case) == 1.7 and peak < 16_384 * 1000  # under a byte for each cell up to that one
