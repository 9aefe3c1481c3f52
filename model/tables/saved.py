"""A table's text, read once, so that a case needs neither its file nor the working directory again."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError, excerpt
from ..text import read_text

_SHOWN = 5
_WORKBOOKS = (".xlsx", ".xlsm")


class Reading(NamedTuple):
    """What the user says of a table. The rest is guessed, where only one reading is possible."""

    time: str | None = None
    column: str | None = None
    unit: str | None = None
    stamp: str | None = None
    cumulative: bool | None = None

    @property
    def rows_end_intervals(self) -> bool:
        return bool(self.cumulative) or self.stamp == "end"

    def as_given(self) -> dict[str, Any]:
        return {key: value for key, value in self._asdict().items() if value is not None}


@dataclass(frozen=True)
class Saved:
    name: str
    text: str = field(repr=False)
    reading: Reading = field(default_factory=Reading)


def open_table(path: str | os.PathLike[str]) -> Saved:
    name = os.fspath(path)
    place = Path(os.path.expanduser(name))
    if not os.path.exists(place):
        raise InputError(
            "no such file. Check the name: a case file's tables are looked for beside it, "
            "and others in the working directory."
        )
    if place.suffix.lower() in _WORKBOOKS:
        return Saved(name, _as_text(_first_sheet(place)))
    return Saved(name, read_text(place, limits.TABLE_BYTES).content)


def from_arrays(columns: Mapping[Any, Any]) -> Saved:
    """Each heading, with its values. The headings count as row 1."""
    arrays = {heading: np.asarray(values) for heading, values in columns.items()}
    if len({array.shape for array in arrays.values()}) != 1 or any(a.ndim != 1 for a in arrays.values()):
        raise InputError("the arrays differ in shape. Give each one value for each row.")
    return Saved("arrays", _as_text([list(arrays), *zip(*arrays.values(), strict=True)]))


def from_frame(frame: Any) -> Saved:
    """An index counts as a column if it has a name, or holds dates."""
    columns, index = {heading: frame[heading] for heading in frame.columns}, getattr(frame, "index", None)
    if index is not None and (index.name or index.dtype.kind == "M"):
        columns = {index.name or "date": index} | columns
    return from_arrays(columns)


def _as_text(rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return value.isoformat(" ") if isinstance(value, datetime) else "" if value is None else str(value)

    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def _first_sheet(path: Path) -> list[Sequence[object]]:
    from zipfile import ZipFile

    from openpyxl import load_workbook  # slow to import

    most_rows = 2 * limits.RECORD_ROWS + limits.TITLE_ROWS + 2  # so that the limit on rows is seen
    try:
        with path.open("rb") as file:
            if sum(part.file_size for part in ZipFile(file).infolist()) > 10 * limits.TABLE_BYTES:
                raise InputError(f"unpacked, it is past {10 * limits.TABLE_BYTES:,} bytes. Shorten it.")
            sheet: Any = load_workbook(file, read_only=True, data_only=True).worksheets[0]
            sheet.reset_dimensions()  # which some programs write wrongly
            rows = list(islice(sheet.iter_rows(values_only=True), most_rows))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its part's parser does
        raise InputError(
            f"the workbook cannot be read ({excerpt(error)}). Open it, and save it again or as CSV."
        ) from None
    width = max(map(len, rows), default=0)
    return [(*row, *[None] * (width - len(row))) for row in rows]


def name_rows(rows: Sequence[int]) -> str:
    """Rows are the file's lines, counted from 1."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    shown = [str(row) for row in sorted(rows)[:_SHOWN]]
    last = f"{len(rows) - _SHOWN:,} more" if len(rows) > _SHOWN else shown.pop()
    return f"rows {', '.join(shown)} and {last}"
