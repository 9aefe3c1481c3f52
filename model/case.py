"""A case: everything that is to be solved, validated and exact."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import PlainValidator, ValidationError, model_validator

from .conditions import EndOrClosed, Initial, SourceOrNone
from .consistency import check_consistency
from .errors import InputError, excerpt
from .kernels import Kernel
from .methods import Output, Space, Time
from .schema import Positive, Table, explain
from .settings import apply_settings
from .soils import Soil
from .units import CENTIMETRES, Units

FORMAT = 1


def _known_format(value: object) -> int:
    if str(value) != str(FORMAT):
        raise InputError(
            f"this release reads format {FORMAT}, not {excerpt(value)}. If newer, upgrade peririchards."
        )
    return FORMAT


class Column(Table):
    depth: Positive


class Case(Table):
    """The tables of a case file. In Python, pass each as a dictionary: Case(column={"depth": 30}, …)."""

    format: Annotated[int, PlainValidator(_known_format)] = FORMAT
    title: str = ""
    units: Units = Units.model_construct()
    column: Column
    soil: Soil
    kernel: Kernel
    initial: Initial
    top: EndOrClosed = None
    bottom: EndOrClosed = None
    source: SourceOrNone = None
    space: Space = Space.model_construct()
    time: Time
    output: Output = Output.model_construct()

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise InputError(explain(error)) from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_consistency(self)
        return self

    @property
    def kernel_scale(self) -> Fraction:
        """The distributed kernel's factor in the case's units: 1 per cm² unless given."""
        return self.kernel.scale or CENTIMETRES[self.units.length] ** 2

    @property
    def output_times(self) -> tuple[Fraction, ...]:
        return tuple(sorted({*self.output.times, self.time.end}))

    def with_settings(self, settings: Mapping[str, object]) -> "Case":
        """A changed copy, as `--set` makes it: {"space.degree": 32, "top": None}."""
        return Case(**apply_settings(self.as_given(), settings))
