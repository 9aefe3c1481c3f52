"""A table's text, read once, so that a case needs neither its file nor the working directory again."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..text import read_text
from .workbook import sheet_rows

_SHOWN = 5


class Reading(NamedTuple):
    """What the user says of a table. The rest is guessed, where only one reading is possible."""

    time: str | tuple[str, ...] | None = None
    column: str | None = None
    unit: str | None = None
    stamp: str | None = None
    cumulative: bool | None = None
    format: str | None = None
    sheet: str | None = None
    zero: str | float | Decimal | None = None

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
    workbook: bytes = field(default=b"", repr=False)  # kept, since a setting may choose another sheet

    def read_as(self, reading: Reading) -> "Saved":
        if reading.sheet and not self.workbook:
            raise InputError("it is no workbook, so it has no sheets. Remove the key `sheet`.")
        is_unread = self.workbook and (not self.text or reading.sheet != self.reading.sheet)
        text = _as_text(sheet_rows(self.workbook, reading.sheet)) if is_unread else self.text
        return Saved(self.name, text, reading, self.workbook)


def open_table(path: str | os.PathLike[str]) -> Saved:
    name, place = os.fspath(path), Path(os.path.expanduser(path))
    if not os.path.exists(place):
        raise InputError("no such file. It is looked for beside the case file, or in the working directory.")
    if place.suffix.lower() in (".xlsx", ".xlsm") and os.path.isfile(place) and os.access(place, os.R_OK):
        with place.open("rb") as file:  # a longer one is cut short, and so refused
            return Saved(name, "", workbook=file.read(min(place.stat().st_size, 10 * limits.TABLE_BYTES)))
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
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


def name_rows(rows: Sequence[int]) -> str:
    """Rows are the file's lines, counted from 1."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    shown = [str(row) for row in sorted(rows)[:_SHOWN]]
    last = f"{len(rows) - _SHOWN:,} more" if len(rows) > _SHOWN else shown.pop()
    return f"rows {', '.join(shown)} and {last}"
