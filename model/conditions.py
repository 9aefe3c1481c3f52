"""The data of a case: the initial state, the ends of the column and the source."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, model_validator

from .formula import Formula
from .schema import BadKey, Field, Number, Numbers, Table, one_of


class Initial(Table):
    alternatives: ClassVar = ("theta", "head")

    theta: Field | None = None
    head: Field | None = None
    breaks: Numbers = ()


class End(Table):
    """What is given at one end of the column. A flux is positive into it."""

    theta: Field | None = None
    head: Field | None = None
    flux: Field | None = None

    @property
    def holds_a_value(self) -> bool:
        return bool(self.theta or self.head)

    @property
    def formula(self) -> Formula | None:
        return self.theta or self.head or self.flux

    def flux_at(self, depth: float, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """The flux that is given, or zeros."""
        return self.flux(depth, times) if self.flux else np.zeros_like(times)

    @property
    def changes(self) -> tuple[Fraction, ...]:
        """The times at which a record's flux changes."""
        return ()


class Top(End):
    alternatives: ClassVar = ("theta", "head", "flux")

    max_head: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_head is not None and self.holds_a_value:
            raise BadKey(
                "max_head", "it limits rain, so it needs flux or file. Remove it, or give one of those."
            )
        return self


class Bottom(End):
    alternatives: ClassVar = ("theta", "head", "flux", "drainage")

    drainage: Annotated[str, one_of("free")] | None = None


class Source(Table):
    rate: Field


def _none_if_empty(table: object) -> object:
    return None if isinstance(table, Mapping) and not table else table


TopOrClosed = Annotated[Top | None, BeforeValidator(_none_if_empty)]
BottomOrClosed = Annotated[Bottom | None, BeforeValidator(_none_if_empty)]
SourceOrNone = Annotated[Source | None, BeforeValidator(_none_if_empty)]
