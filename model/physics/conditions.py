"""The data of a case: the initial state, the ends of the column and the source."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, InstanceOf, model_validator

from ..formula import Formula
from ..schema import BadKey, FormulaKey, Number, Numbers, Table, one_of
from ..tables.key import reads_file
from ..tables.profile.profiles import Profile, read_profile
from ..tables.record.records import Record, read_record


class Initial(Table):
    alternatives: ClassVar = ("theta", "head", "file")

    theta: FormulaKey | None = None
    head: FormulaKey | None = None
    file: InstanceOf[Profile] | None = None
    breaks: Numbers = ()

    @model_validator(mode="after")
    def _show_profile_as_formula(self) -> Self:
        if self.file:  # not as a key that was given, so that a copy has only `file` again
            vars(self)[self.file.quantity] = self.file.formula
        return self


class BoundaryCondition(Table):
    """What is given at one end of the column. A flux is positive into it."""

    theta: FormulaKey | None = None
    head: FormulaKey | None = None
    flux: FormulaKey | None = None
    file: InstanceOf[Record] | None = None

    @property
    def kind(self) -> str:
        """The one key among the alternatives that is given."""
        return next(key for key in self.alternatives if getattr(self, key) is not None)

    @property
    def holds_a_value(self) -> bool:
        return bool(self.theta or self.head)

    @property
    def formula(self) -> Formula | None:
        return self.theta or self.head or self.flux

    @property
    def changes(self) -> tuple[Fraction, ...]:
        """The times at which a record's flux changes."""
        return self.file.starts[bisect_right(self.file.starts, 0) :] if self.file else ()


class Top(BoundaryCondition):
    alternatives: ClassVar = ("theta", "head", "flux", "file")

    max_head: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_head is not None and self.holds_a_value:
            raise BadKey(
                "max_head", "it limits rain, so it needs flux or file. Remove it, or give one of those."
            )
        return self


class Bottom(BoundaryCondition):
    alternatives: ClassVar = ("theta", "head", "flux", "file", "drainage")

    drainage: Annotated[str, one_of("free")] | None = None


class Source(Table):
    rate: FormulaKey


def _none_if_empty(table: object) -> object:
    return None if isinstance(table, Mapping) and not table else table


InitialTable = Annotated[Initial, reads_file(read_profile)]
TopOrClosed = Annotated[Top | None, BeforeValidator(_none_if_empty), reads_file(read_record)]
BottomOrClosed = Annotated[Bottom | None, BeforeValidator(_none_if_empty), reads_file(read_record)]
SourceOrNone = Annotated[Source | None, BeforeValidator(_none_if_empty)]
