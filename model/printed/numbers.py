"""The numbers of a printed table, and how far printing may have rounded them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..tables.sheet.values import TableColumn, read_numbers
from .notation import is_blank, plain_number
from .tables import PrintedTable

_DIGITS = re.compile(r"[-+]?(\d*)[.,]?(\d*)(?:[eE]([-+]?\d{1,4}))?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def read_columns(table: PrintedTable, places: Sequence[int]) -> list[NDArray[np.float64]]:
    """NaN where a cell has no number. One column may show which decimal mark another has."""
    for number, cells in table.rows:
        if len(cells) <= max(places):
            raise InputError(
                f"row {number} has fewer cells than there are headings, and none under "
                f"{table.headings[max(places)]}. Fill it in, or mark each missing number with a dash."
            )
    columns = [[_plain(cell) for cell in table.column(place)] for place in places]
    if table.separator != ";" and any("." in cell for column in columns for cell in column):
        columns = [[_ungrouped(cell) for cell in column] for column in columns]
    if table.separator != ";":
        try:
            return [np.array([float(cell or "nan") for cell in column]) for column in columns]
        except ValueError:
            pass  # decimal commas, units or a fault, which the reader of spreadsheets knows
    numbers = [number for number, _ in table.rows]
    given = [
        TableColumn(table.headings[place], "", "", numbers, column, {})
        for place, column in zip(places, columns, strict=True)
    ]
    return [np.array(each.values, dtype=float) for each in read_numbers(table.separator, *given)]


def _plain(cell: str) -> str:
    return plain_number(cell) or ("" if is_blank(cell) else cell)


def _ungrouped(cell: str) -> str:
    return cell.replace(",", "") if _THOUSANDS.fullmatch(cell) else cell


def rounding(cells: Sequence[str]) -> NDArray[np.float64]:
    """Half a unit of each number's last digit.

    Programs drop trailing zeros, so 0.5 among numbers such as 0.4375 is good to four digits too. The column
    shows the most decimals and the most significant digits that its format can have kept.
    """
    last_place = np.zeros(len(cells))
    digits = np.zeros(len(cells))
    for row, cell in enumerate(cells):
        whole, decimals, exponent = _DIGITS.match(plain_number(cell) or cell).groups("")  # pyright: ignore
        last_place[row] = int(exponent or 0) - len(decimals)
        digits[row] = len((whole + decimals).lstrip("0"))
    if not digits.any():
        return digits
    finest = last_place[digits > 0].min()
    by_digits = np.where(digits > 0, last_place + digits - digits.max(), finest)
    return 0.5 * 10.0 ** np.maximum(finest, by_digits).clip(-300, 300)
