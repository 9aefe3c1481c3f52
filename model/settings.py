"""Changes to a case's sections, written section.key=value."""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from .errors import InputError, excerpt
from .methods import SPACE_KEYS, TIME_KEYS, foreign_keys
from .physics.conditions import EXPONENTIAL, LIMITS, Bottom, Initial, Top
from .physics.kernels import SHAPES
from .physics.roots import STRESS_KEYS
from .tables.key import spelt_out

_ALTERNATIVES = {"initial": Initial.alternatives, "top": Top.alternatives, "bottom": Bottom.alternatives}
_ALTERNATIVES |= {"left": Top.alternatives, "right": Top.alternatives}
_EITHER = {"soil": "layers", "layers": "soil"}
_METHOD_KEYS = {"space": SPACE_KEYS, "time": TIME_KEYS}


def parse_setting(text: str) -> tuple[str, object]:
    """The value is TOML if it reads as TOML, and plain text otherwise, so formulas need no inner quotes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(f"cannot read the setting {excerpt(text)}. Write table.key=value: space.degree=64.")
    if key == "title":
        return key, value
    try:
        return key, tomllib.loads(f"value = {value}", parse_float=Decimal)["value"]
    except (ValueError, ArithmeticError, RecursionError):
        return key, value


def apply_settings(sections: Mapping[str, Any], settings: Mapping[str, object]) -> dict[str, Any]:
    """New sections. None removes a key or a section, and a key replaces those that it excludes."""
    result = dict(sections)
    for path, value in settings.items():
        name, _, key = path.partition(".")
        if key:
            old = result.get(name) or {}
            if not isinstance(old, Mapping):
                raise InputError(f"{path}: {name} is not a table. Set {name} as a whole.")
            key, _, inner = key.partition(".")
            if inner:  # how to read a table: top.file.column
                given = spelt_out(old[key]) if key in old else {}
                value = {each: said for each, said in (given | {inner: value}).items() if said is not None}
            replaced = (
                _replaced_by(name, key, value, old) - _keys_set(name, settings) if value is not None else ()
            )
            section = {each: old[each] for each in old if each not in replaced} | {key: value}
            value = {each: section[each] for each in section if section[each] is not None}
        result[name] = value
        if value is not None and (other := _EITHER.get(name)) and other not in settings:
            result.pop(other, None)
    _drop_late_outputs(result, settings)
    return {name: value for name, value in result.items() if value is not None}


def _replaced_by(name: str, key: str, value: object, old: Mapping[str, Any]) -> set[str]:
    if (name, key) == ("soil", "name"):
        return set(old)
    if (name, key) == ("soil", "model") and value != old.get("model", "van-genuchten"):
        return set(old) - {"theta_r", "theta_s", "alpha", "k_s"}
    if (name, key) == ("kernel", "shape") and str(value) in SHAPES:
        return set(old) - set(SHAPES[str(value)].model_fields)
    if (name, key) == ("kernel", "weight"):
        return {"shape", "delta", "scale"}
    if (name, key) == ("roots", "stress"):
        return foreign_keys(STRESS_KEYS, value)
    if name == "space" and key in ("count", "tolerance") and old.get("method") == "cells":
        return {"count", "tolerance", *(["totals_only"] if key == "count" else [])}
    if key == "method" and name in _METHOD_KEYS:
        return foreign_keys(_METHOD_KEYS[name], value) if value != old.get("method") else set()
    alternatives = _ALTERNATIVES.get(name, ())
    if name != "initial" and key in alternatives:
        limits = LIMITS if key in ("theta", "head") else ()
        is_exponential = isinstance(value, str) and value == "exponential"  # it may be a data frame
        return {*alternatives, *limits, *(() if is_exponential else EXPONENTIAL)}
    return set(alternatives) if key in alternatives else set()


def _keys_set(name: str, settings: Mapping[str, object]) -> set[str]:
    return {path.removeprefix(f"{name}.") for path in settings if path.startswith(f"{name}.")}


def _drop_late_outputs(sections: dict[str, Any], settings: Mapping[str, object]) -> None:
    """Whoever shortens a run does not want the file's later output times."""
    if "time.end" in settings and not {"output", "output.times"} & settings.keys():
        try:
            times = [time for time in sections["output"]["times"] if time <= sections["time"]["end"]]
        except (KeyError, TypeError, ArithmeticError):
            return  # nothing to drop, or malformed, which validation will explain
        sections["output"] = {**sections["output"], "times": times}
