"""A table's file, read once, so that a case needs neither it nor the working directory again."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .. import limits
from ..errors import InputError
from ..text import read_text

_SHOWN = 5


@dataclass(frozen=True)
class Saved:
    name: str
    text: str = field(repr=False)


def open_table(path: str | os.PathLike[str]) -> Saved:
    name = os.fspath(path)
    place = os.path.expanduser(name)
    if not os.path.exists(place):
        raise InputError(
            "no such file. Check the name: a case file's tables are looked for beside it, "
            "and others in the working directory."
        )
    return Saved(name, read_text(Path(place), limits.TABLE_BYTES).content)


def name_rows(rows: Sequence[int]) -> str:
    """Rows are the file's lines, counted from 1."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    shown = [str(row) for row in sorted(rows)[:_SHOWN]]
    last = f"{len(rows) - _SHOWN:,} more" if len(rows) > _SHOWN else shown.pop()
    return f"rows {', '.join(shown)} and {last}"
