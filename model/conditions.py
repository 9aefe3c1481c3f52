"""The data of a case: the initial state, the ends of the column and the source."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

from pydantic import BeforeValidator

from .schema import Field, Numbers, Table


class Initial(Table):
    alternatives: ClassVar = ("theta", "head")

    theta: Field | None = None
    head: Field | None = None
    breaks: Numbers = ()


class End(Table):
    """A value given at one end of the column."""

    alternatives: ClassVar = ("theta", "head")

    theta: Field | None = None
    head: Field | None = None


class Source(Table):
    rate: Field


def _none_if_empty(table: object) -> object:
    return None if isinstance(table, Mapping) and not table else table


EndOrClosed = Annotated[End | None, BeforeValidator(_none_if_empty)]
SourceOrNone = Annotated[Source | None, BeforeValidator(_none_if_empty)]
