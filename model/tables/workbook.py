"""A workbook's sheet, as its user sees it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from io import BytesIO
from itertools import chain, islice
from typing import Any
from zipfile import ZipFile

from .. import limits
from ..errors import InputError, excerpt

NOT_STORED = "=formula with no stored value"
_LAST_ROW = 2**20  # of any sheet
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # of a cell's format, in which a % scales nothing


def sheet_rows(workbook: bytes, name: str | None) -> Iterator[list[object]]:
    """Only cells that hold something count towards the table's size."""
    rows: dict[int, dict[int, object]] = defaultdict(dict)
    try:
        archive = ZipFile(BytesIO(workbook))
        if sum(part.file_size for part in archive.infolist()) > 10 * limits.TABLE_BYTES:
            raise InputError(f"unpacked, it is past {10 * limits.TABLE_BYTES:,} bytes. Shorten it.")
        for cell in _cells(workbook, name, stored=False):
            rows[cell.row][cell.column] = NOT_STORED if cell.data_type == "f" else _shown(cell)
        if any(NOT_STORED in row.values() for row in rows.values()):
            # Some programs store 0 for every formula, and ask for all to be worked out on opening.
            is_stale = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            for cell in _cells(workbook, name, stored=True):
                if not (is_stale and cell.value == 0):
                    rows[cell.row][cell.column] = _shown(cell)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its part's parser does
        raise InputError(f"the workbook cannot be read ({excerpt(error)}). Save it again.") from None
    width, height = max(map(max, rows.values()), default=0), max(rows, default=0)
    if width > limits.TABLE_COLUMNS or width * len(rows) > limits.TABLE_BYTES:
        raise InputError(f"the sheet is too wide: it has a value in column {width:,}. Delete some columns.")
    return ([*map(rows[i].get, range(1, width + 1))] if i in rows else [] for i in range(1, height + 1))


def _cells(workbook: bytes, name: str | None, stored: bool) -> Iterator[Any]:
    """Those that are not empty. A formula may have stored an empty text."""
    from openpyxl import load_workbook  # slow to import

    sheets: list[Any] = load_workbook(BytesIO(workbook), read_only=True, data_only=stored).worksheets
    chosen = [each for each in sheets if (each.title == name if name else each.sheet_state == "visible")]
    if not chosen:
        titles = ", ".join(excerpt(each.title) for each in sheets[:30])
        raise InputError(f"it has no sheet {excerpt(name or 'in view')}. Set `sheet` to one of {titles}.")
    chosen[0].reset_dimensions()  # which some programs write wrongly
    cells = chain.from_iterable(islice(chosen[0].iter_rows(), _LAST_ROW))
    return (cell for cell in cells if cell.value is not None or cell.data_type == "str")


def _shown(cell: Any) -> object:
    value = cell.value
    if type(value) in (int, float) and "%" in _LITERALS.sub("", cell.number_format):
        return f"{Decimal(str(value)).scaleb(2):f}%"
    if isinstance(value, datetime) and value.year == 1900 and not re.search("[dyDY]", cell.number_format):
        value -= datetime(1899, 12, 31 if value.month < 3 else 30)  # h:mm past a day; 1900 counts as leap
    if isinstance(value, timedelta):
        hours, rest = divmod(value, timedelta(hours=1))
        return f"{hours}:{str(rest).removeprefix('0:')}"
    return value
