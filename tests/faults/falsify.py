"""The faults: wrong values for each kind of key, and for each field of a solution."""

import re
from collections.abc import Callable
from dataclasses import fields, replace
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from keys import Key, holders, keys_of
from peririchards.model import Case, Formula, InputError
from peririchards.model.methods import SPACE_KEYS, TIME_KEYS
from peririchards.model.settings import apply_settings
from peririchards.model.tables.profile.profiles import Profile
from peririchards.model.tables.record.records import Record, Series
from peririchards.solver import History, Water

SLIGHTLY = Fraction(99, 100)  # below 1, so that no depth or time leaves its range
METHODS = [pair for pair in product(SPACE_KEYS, TIME_KEYS) if pair[0] != "printed"]
_DATA = ("initial", "top", "bottom", "source")  # each method reads these in its own way
_NORMALISED = {"weight": "r/100", "density": "z/1000"}  # scaling these changes nothing
_CELLS = [pair for pair in METHODS if pair[0] == "cells"]
_METHODS_WITH = {
    "runoff": _CELLS,
    "evaporation": _CELLS,
    "uptake": _CELLS[1:],
    "pond": _CELLS[1:],
    **dict.fromkeys(("left", "right", "cracks"), _CELLS[1:2]),
    "x": [("chebyshev", "forward-euler"), ("chebyshev", "adaptive"), *_CELLS],
}  # the others' are 0, or None
_COMPANIONS = {"s-shaped": {"roots.h50": -100, "roots.p": 3}}  # without which a swapped word is no case
_GROSS = ("negated", "ignored", "swapped")  # these may well stop a run. The others must be measured


class Fault(NamedTuple):
    subject: str
    name: str
    method: tuple[str, str] | None  # in space and in time; None for any
    key: Key | None = None
    wrong_value: Callable | None = None
    wrong_solution: Callable | None = None

    def __str__(self):
        return f"{self.subject} {self.name}" + (f", under {' and '.join(self.method)}" if self.method else "")

    @property
    def gross(self):
        return self.name in _GROSS

    def concerns(self, case):
        on_its_method = self.method in (None, (case.space.method, case.time.method))
        return on_its_method and (not self.key or bool(holders(case, self.key)))


def _times(factor):
    def scaled(value):
        match value:
            case Formula():
                return f"({factor})*({value.text})"
            case Record():
                return replace(value, fluxes=scaled(value.fluxes))
            case Series():
                return Series(scaled(value.record))
            case Profile():
                return replace(value, values=scaled(value.values))
            case tuple():
                return tuple(map(scaled, value))
        return factor * value

    return scaled


def _frozen(value):
    if isinstance(value, Series):
        return Series(_frozen(value.record))
    if isinstance(value, Record):
        return replace(value, fluxes=value.fluxes[:1] * len(value.fluxes))
    return re.sub(r"\bt\b", "0", value.text)


def _late(record):
    return replace(record, fluxes=record.fluxes[:1] + record.fluxes[:-1])


def _swapped(words):
    return lambda word: [other for other in words if other != word]


def _wrong_values(key, words):
    """By name, what to make of the key's value. None drops the key, and a list offers several values."""
    scaled = {"scaled": _times(SLIGHTLY)}
    signed = scaled | {"negated": _times(-1)}
    varying = {} if key.table == "initial" else {"frozen in time": _frozen}
    if key.name in _NORMALISED:
        return {"tilted": lambda formula: f"({formula.text})*(1 + {_NORMALISED[key.name]})"}
    by_kind = {
        Fraction: {"loosened": _times(1000)} if key.name == "tolerance" else signed,
        Formula: signed | varying,
        Record: signed | varying | {"a row late": _late},
        Profile: scaled,
        tuple: scaled,
        int: {"one off": lambda value: [value + 1, value - 1]},
        bool: {},
        datetime: {"an hour late": lambda start: start + timedelta(hours=1)},
        str: {"swapped": _swapped(words)} if len(words) > 1 else {},
    }
    # A loaded soil already holds the numbers that its name stands for, so dropping the name is no fault.
    optional = not key.required and key.name != "name"
    return by_kind[key.kind] | ({"ignored": lambda _: None} if optional else {})


def input_faults(cases):
    """The words that a key may be swapped for are those that the claims' cases give it."""
    every = list(keys_of())
    for key in every:
        namesakes = [each for each in every if (each.table, each.name) == (key.table, key.name)]
        tables = [table for case in cases for each in namesakes for _, table in holders(case, each)]
        words = sorted({getattr(table, key.name) for table in tables}) if key.kind is str else ()
        for name, wrong in _wrong_values(key, words).items():
            for method in METHODS if key.table in _DATA and key.kind is not tuple else [None]:
                yield Fault(str(key), name, method, key, wrong)


def _scaled_field(part, name):
    def wrong(solution):
        holder = getattr(solution, part) if part else solution
        if getattr(holder, name) is None:
            return solution
        changed = replace(holder, **{name: float(SLIGHTLY) * getattr(holder, name)})
        return replace(solution, **{part: changed}) if part else changed

    return wrong


def output_faults():
    places = [("", name) for name in ("times", "depths", "theta", "head", "x")]
    places += [("water", field.name) for field in fields(Water)]
    places += [("history", field.name) for field in fields(History)]
    for part, name in places:
        subject = ".".join(filter(None, ("solution", part, name)))
        methods = _CELLS[1:2] if (part, name) == ("history", "head") else _METHODS_WITH.get(name, METHODS)
        for method in methods:
            yield Fault(subject, "scaled", method, wrong_solution=_scaled_field(part, name))


def falsified(case, fault):
    """The case with the key wrong in its first table that allows it. None if the schema refuses them all."""
    key, result = fault.key, None
    for place, holder in holders(case, key):
        wrong = fault.wrong_value(getattr(holder, key.name))
        for value in wrong if isinstance(wrong, list) else [wrong]:
            try:
                result = _with_value(case, key, place, value)
            except InputError:
                continue
            if result != case:
                return result
    return result


def _with_value(case, key, place, value):
    name = key.owner.key_of(key.name)
    if place is None:
        return case.with_settings({f"{key.table}.{name}": value} | _COMPANIONS.get(str(value), {}))
    tables, like = case.as_given(), "soil" if key.table == "layers" else "top"
    # A table in a list changes as it would alone, where one key may displace others.
    alone = apply_settings({like: tables[key.table][place]}, {f"{like}.{name}": value})[like]
    kept = {name: each for name, each in tables[key.table][place].items() if name == "bottom"}
    tables[key.table][place] = kept | alone
    return Case(**tables)
