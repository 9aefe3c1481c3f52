"""Every key of a case, found by walking its schema."""

from datetime import datetime
from fractions import Fraction
from typing import NamedTuple, get_args, get_origin

from peririchards.model import Case, Formula
from peririchards.model.physics.kernels import SHAPES, Centred
from peririchards.model.physics.soils import SOILS, Soil
from peririchards.model.schema import Section
from peririchards.model.tables.profile.profiles import Profile
from peririchards.model.tables.record.records import Record

WITHOUT_EFFECT = {"format": "only its one value is accepted", "title": "it is only shown"}
_STANDS_FOR = {Soil: list(SOILS.values()), Centred: [Centred, SHAPES["formula"]]}
_KINDS = (Formula, Record, Profile, Fraction, bool, int, str, datetime)


class Key(NamedTuple):
    table: str  # as in a case file
    owner: type  # the class of the table, which tells one soil's alpha from another's
    name: str
    kind: type
    required: bool

    def __str__(self):
        owner = self.owner.__name__
        return f"{self.table}.{self.owner.key_of(self.name)}" + (
            "" if self.table.startswith(owner.lower()) else f" ({owner})"
        )


def _leaves(annotation):
    """The classes within unions, tuples and annotations."""
    if isinstance(annotation, type) and not get_origin(annotation):
        return _STANDS_FOR.get(annotation, [annotation])
    return [leaf for argument in get_args(annotation) for leaf in _leaves(argument)]


def _kind(field, where):
    if get_origin(field.annotation) is tuple:
        return tuple
    for kind in _KINDS:
        if kind in _leaves(field.annotation):
            return kind
    raise TypeError(f"{where} is of a new kind. Say in tests/faults/ how to falsify it.")


def keys_of(owner=Case, table=""):
    for name, field in owner.model_fields.items():
        if inner := dict.fromkeys(each for each in _leaves(field.annotation) if issubclass(each, Section)):
            for each in inner:
                yield from keys_of(each, table or name)
        elif table or name not in WITHOUT_EFFECT:
            yield Key(table, owner, name, _kind(field, f"{table}.{name}"), field.is_required())


def holders(case, key):
    """The tables of the case that have the key, each with its place in a list of tables, or None."""
    table = getattr(case, key.table)
    if key.table == "soil" and case.layers:  # it only mirrors the top layer's
        return []
    places = enumerate(table) if isinstance(table, tuple) else [(None, table)]
    return [
        (place, holder)
        for place, outer in places
        if outer is not None
        for holder in (outer, *(value for _, value in outer))
        if type(holder) is key.owner and key.name in holder.model_fields_set
        if getattr(holder, key.name) is not None
    ]
