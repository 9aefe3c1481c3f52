"""The key `file` of a case's table."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BeforeValidator, ValidationInfo

from ..errors import InputError, excerpt
from ..schema import BadKey
from ..units import Units
from .profile.profiles import Profile
from .record.records import Record
from .saved import Saved, open_table

Loaded = Profile | Record
_TABLES = ("initial", "top", "bottom")


def reads_file(read: Callable[[Saved, Units], Profile | Record]) -> BeforeValidator:
    """Put the data in place of the path. Data that are already loaded follow a change of units."""

    def validate(table: Any, info: ValidationInfo) -> Any:
        if not isinstance(table, Mapping) or (file := table.get("file")) is None:
            return table
        units = (info.data or {}).get("units") or Units()
        if isinstance(file, Profile | Record):
            name, file = file.saved.name, file if file.units == units else file.saved
        elif isinstance(file, str | os.PathLike) and os.fspath(file):
            name = os.fspath(file)
        else:
            raise BadKey("file", f'{excerpt(file)} is not a path. Write one in quotes: file = "table.csv".')
        try:
            if not isinstance(file, Profile | Record):
                file = read(file if isinstance(file, Saved) else open_table(file), units)
        except InputError as error:
            raise BadKey("file", f"{name}: {error}") from None
        return {key: value for key, value in table.items() if value is not None} | {"file": file}

    return BeforeValidator(validate)


def beside(tables: Mapping[str, Any], folder: Path, *, if_not_here: bool = False) -> dict[str, Any]:
    """The tables with their paths taken from a folder; or only those that the working directory lacks."""
    result = dict(tables)
    for name in _TABLES:
        table = tables.get(name)
        if isinstance(table, Mapping) and isinstance(file := table.get("file"), str) and file:
            path = folder / os.path.expanduser(file)
            if not if_not_here or (not os.path.exists(file) and os.path.exists(path)):
                result[name] = {**table, "file": path}
    return result
