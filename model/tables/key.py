"""The keys of a case that name a table: `file`, and any that may be a formula in t."""

import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import BeforeValidator, ValidationInfo

from ..errors import InputError, excerpt, suggestion
from ..schema import BadKey, choose
from ..units import Units
from .profile.profiles import Profile, read_profile
from .record.records import Record, Series, read_record
from .saved import Reading, Saved, from_arrays, from_frame, open_table

Loaded = Profile | Record | Series
_TABLE_TYPES = Mapping | os.PathLike | Loaded | Saved | tuple | list
_FILE_NAME = re.compile(r"\.(csv|tsv|txt|dat|xls[xm])\Z", re.IGNORECASE)  # no formula ends so
_KINDS = {"cumulative": (bool, "true or false"), "zero": (str | int | float | Decimal, "one number or word")}


def names_a_table(key: str, value: object) -> bool:
    if value is None or key == "file":
        return value is not None
    if isinstance(value, str):
        return bool(_FILE_NAME.search(value))
    return isinstance(value, _TABLE_TYPES) or hasattr(value, "columns")


def spelt_out(value: Any) -> dict[str, Any]:
    """Any way of naming a table, as a `path` with the keys that say how to read it."""
    if isinstance(value, Loaded):
        return {"path": value.saved, **value.saved.reading.as_given()}
    if isinstance(value, Mapping) and "file" in value:
        return spelt_out(value["file"]) | {key: each for key, each in value.items() if key != "file"}
    if isinstance(value, Mapping) and ("path" in value or not any(map(_is_array, value.values()))):
        return dict(value)
    return {"path": value}


def _is_array(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


def reads_tables(**quantities: str) -> BeforeValidator:
    """Put the data in place of each path. For each key, say what its table holds."""

    def validate(section: Any, info: ValidationInfo) -> Any:
        if not isinstance(section, Mapping):
            return section
        units, time = (info.data or {}).get("units") or Units(), (info.data or {}).get("time")
        loaded = {
            key: _load(key, section[key], quantity, units, time and time.start)
            for key, quantity in quantities.items()
            if names_a_table(key, section.get(key))
        }
        given = {key: value for key, value in section.items() if value is not None}
        return given | loaded if loaded else section

    return BeforeValidator(validate)


def _load(key: str, value: Any, quantity: str, units: Units, start: Any) -> Loaded:
    """Data that are already loaded follow a change of the units or of the start."""
    known = value.record if isinstance(value, Series) else value
    if isinstance(known, Profile) and known.units == units:
        return known
    wanted = (quantity, units, start)
    if not isinstance(known, Record) or (known.quantity, known.units, known.start) != wanted:
        given = spelt_out(value)
        reading, path = _reading(key, given, quantity), given["path"]
        try:
            saved = _saved(key, path).read_as(reading)
            if quantity == "profile":
                return read_profile(saved, units)
            known = read_record(saved, units, quantity, start)
        except BadKey:
            raise
        except InputError as error:
            name = path.name if isinstance(path, Saved) else path
            name = name if isinstance(name, str | os.PathLike) else "arrays"
            shown = "THE ARRAYS" if name == "arrays" else f'"{Path(name).name}"'
            line = f"{key} = {{ path = {shown},"
            message = f"{name}: {error}".replace("file = { path = …,", line)
            may_be_elsewhere = "heading" in str(error) and str(name).lower().endswith((".xlsx", ".xlsm"))
            raise BadKey(key, message + " Or name another sheet with `sheet`." * may_be_elsewhere) from None
    return known if key == "file" else Series(known)


def _saved(key: str, path: Any) -> Saved:
    if isinstance(path, Saved):
        return path
    if isinstance(path, str | os.PathLike) and os.fspath(path):
        return open_table(path)
    if isinstance(path, tuple | list) and len(path) == 2 and all(map(_is_array, path)):
        return from_arrays({"from": path[0], "value": path[1]})
    if isinstance(path, Mapping):
        return from_arrays(path)
    if hasattr(path, "columns"):
        return from_frame(path)
    raise BadKey(key, f'{excerpt(path)} is not a path. Write one in quotes: {key} = "table.csv".')


def _reading(key: str, given: Mapping[str, Any], quantity: str) -> Reading:
    known = ("path", "column", "unit", "sheet") if quantity == "profile" else ("path", *Reading._fields)
    said = {name: value for name, value in given.items() if name != "path"}
    for name, value in said.items():
        if name not in known:
            raise BadKey(f"{key}.{str(name)[:60]}", f"unknown key. {suggestion(str(name), known)}")
        kind, mend = _KINDS.get(name, (str, "text in quotes"))
        if name == "time" and isinstance(value, list | tuple) and {*map(type, value)} == {str}:
            said[name] = tuple(value) if value[1:] else value[0]
        elif name == "sheet" and type(value) is int:  # --set top.file.sheet=2021
            said[name] = str(value)
        elif not isinstance(value, kind) or isinstance(value, bool) != (kind is bool):
            raise BadKey(f"{key}.{name}", f"{excerpt(value)} cannot be used. Write {mend}.")
    if "path" not in given:
        raise BadKey(f"{key}.path", 'missing. Name the file: path = "table.csv".')
    choose(given.get("stamp", "start"), "start", "end", key=f"{key}.stamp")
    return Reading(**said)


def beside(sections: Mapping[str, Any], folder: Path, *, if_not_here: bool = False) -> dict[str, Any]:
    """The sections with their paths taken from a folder; or only those that the working directory lacks."""

    def moved(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {**value, **{name: moved(name, value[name]) for name in value.keys() - Reading._fields}}
        if isinstance(value, list):
            return [moved("", each) for each in value]
        if isinstance(value, str) and value and (key == "path" or names_a_table(key, value)):
            path = folder / os.path.expanduser(value)
            if not if_not_here or (not os.path.exists(value) and os.path.exists(path)):
                return path
        return value

    return {name: section if name == "title" else moved(name, section) for name, section in sections.items()}
