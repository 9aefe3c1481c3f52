"""The data of a case: the initial state, the boundary, the source and the emitters."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Discriminator, Field, InstanceOf, PlainValidator, Tag, model_validator

from ..formula import Formula
from ..parsing import parse_formula
from ..schema import BadKey, FormulaKey, NotNegative, Number, Numbers, Section, one_of
from ..tables.key import reads_tables
from ..tables.profile.profiles import Profile
from ..tables.record.records import Record, Series

InTime = Annotated[
    Formula | Series,
    PlainValidator(lambda value: value if isinstance(value, Series) else parse_formula(value)),
]
LIMITS = ("min_head", "max_head", "evaporation", "storage")  # these act on a flux
EXPONENTIAL = ("rate", "decay", "level")


class Initial(Section):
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


class BoundaryCondition(Section):
    """What is given at an end of a column, or on a wall or a crack. A flux is positive into the soil."""

    theta: InTime | None = None
    head: InTime | None = None
    flux: InTime | None = None
    file: InstanceOf[Record] | None = None
    min_head: InTime | None = None
    max_head: Number | None = None

    @property
    def kind(self) -> str:
        """The one key among the alternatives that is given."""
        return next(key for key in self.alternatives if getattr(self, key) is not None)

    @property
    def holds_a_value(self) -> bool:
        """A Dirichlet condition. The others give a flux, as Neumann's does."""
        return bool(self.theta or self.head)

    @property
    def formula(self) -> Formula | Series | None:
        return self.theta or self.head or self.flux

    @property
    def highest_head(self) -> Fraction | None:
        """A surface that stores water ponds at 0, unless it is told otherwise."""
        stores = vars(self).get("storage") is not None
        return Fraction(0) if stores and self.max_head is None else self.max_head

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for key in LIMITS if self.holds_a_value else ():
            if vars(self).get(key) is not None:
                what = "limits rain" if key == "max_head" else "acts on a flux"
                raise BadKey(key, f"it {what}, so it needs flux or file. Remove it, or give one of those.")
        return self


class Exposed(BoundaryCondition):
    """A surface from which water may evaporate, and on which it may stand."""

    alternatives: ClassVar = ("theta", "head", "flux", "file")

    evaporation: InTime | None = None
    storage: NotNegative | None = None


class OnWall(BoundaryCondition):
    """In a plane, it may hold on a stretch of its wall only."""

    start: Number | None = Field(default=None, alias="from")
    stop: Number | None = Field(default=None, alias="to")


class Top(Exposed, OnWall):
    """The top, or a side of a plane."""


class Bottom(OnWall):
    alternatives: ClassVar = ("theta", "head", "flux", "file", "drainage")

    drainage: Annotated[str, one_of("free", "exponential")] | None = None
    rate: NotNegative | None = None
    decay: NotNegative | None = None
    level: Number | None = None

    @model_validator(mode="after")
    def _check_drainage(self) -> Self:
        for key in EXPONENTIAL:
            if self.drainage == "exponential" and getattr(self, key) is None:
                raise BadKey(key, "missing. The outflow is rate·exp(−decay·|h − level|), so give all three.")
            if self.drainage != "exponential" and getattr(self, key) is not None:
                raise BadKey(key, 'it belongs to drainage = "exponential". Remove it, or ask for that.')
        return self


class Source(Section):
    rate: InTime


class Emitter(Section):
    """A point source: an area of water per time in a plane, and a length per time in a column."""

    x: Number | None = None
    depth: Number
    rate: InTime


def with_defaults(section: Any) -> Any:
    """An empty section is none, and evaporation alone has no rain beside it."""
    evaporates = isinstance(section, Mapping) and section.get("evaporation") is not None
    if evaporates and not {*Top.alternatives} & {*section}:
        return {"flux": 0, **section}
    return None if isinstance(section, Mapping | list | tuple) and not section else section


READS_RECORDS = reads_tables(
    file="flux", flux="flux", head="head", theta="theta", min_head="head", evaporation="evaporation"
)
InitialSection = Annotated[Initial, reads_tables(file="profile")]
_TopSection = Annotated[Top, BeforeValidator(with_defaults), READS_RECORDS]
_BottomSection = Annotated[Bottom, BeforeValidator(with_defaults), READS_RECORDS]
_BY_FORM = Discriminator(lambda given: "<list>" if isinstance(given, list | tuple) else "<table>")
_TopWall = Annotated[_TopSection, Tag("<table>")] | Annotated[tuple[_TopSection, ...], Tag("<list>")]
_BottomWall = Annotated[_BottomSection, Tag("<table>")] | Annotated[tuple[_BottomSection, ...], Tag("<list>")]
TopOrNone = Annotated[Annotated[_TopWall, _BY_FORM] | None, BeforeValidator(with_defaults)]
BottomOrNone = Annotated[Annotated[_BottomWall, _BY_FORM] | None, BeforeValidator(with_defaults)]
EmitterSection = Annotated[Emitter, reads_tables(rate="rate")]
SourceOrNone = Annotated[Source | None, BeforeValidator(with_defaults), reads_tables(rate="rate")]
