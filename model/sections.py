"""The sections of a case, and what follows from them."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PlainValidator, ValidationInfo, field_validator

from .coverage import reach_warnings
from .errors import InputError, excerpt
from .formula import Formula
from .methods import SPACE_METHODS, Output, Space, Time
from .numbers import ROUNDING
from .physics.conditions import (
    BottomOrNone,
    BoundaryCondition,
    EmitterSection,
    InitialSection,
    OnWall,
    SourceOrNone,
    TopOrNone,
)
from .physics.cracks import CrackSection
from .physics.kernels import Distributed, KernelSection
from .physics.roots import RootsOrNone
from .physics.soils import Layer, LayerSection, SoilSection
from .schema import Positive, Section
from .tables.record.records import Record, Series
from .units import CENTIMETRES, Units

FORMAT = 1


def _known_format(value: object) -> int:
    if str(value) != str(FORMAT):
        raise InputError(
            f"this release reads format {FORMAT}, not {excerpt(value)}. If newer, upgrade peririchards."
        )
    return FORMAT


class Column(Section):
    depth: Positive
    width: Positive | None = None  # makes it a plane


class Stretch(NamedTuple):
    """A part of a wall with one condition. It runs in x along the top and the bottom, and in z on a side."""

    name: str  # as in the case file
    side: str
    condition: OnWall
    start: Fraction
    stop: Fraction


class Sections(Section):
    """Each is valid by itself. A `Case` also checks that they suit each other."""

    format: Annotated[int, PlainValidator(_known_format)] = FORMAT
    title: str = ""
    units: Units = Units.model_construct()
    column: Column
    layers: tuple[LayerSection, ...] = ()
    soil: SoilSection = Field(default=None, validate_default=True)  # pyright: ignore[reportAssignmentType]
    kernel: KernelSection
    time: Time  # before the records, whose dates count from its start
    initial: InitialSection
    top: TopOrNone = None
    bottom: BottomOrNone = None
    source: SourceOrNone = None
    space: Space = Space.model_construct()
    roots: RootsOrNone = None
    output: Output = Output.model_construct()
    left: TopOrNone = None  # a side with no section reflects: no water crosses it
    right: TopOrNone = None
    cracks: tuple[CrackSection, ...] = ()
    emitters: tuple[EmitterSection, ...] = ()

    @field_validator("soil", mode="before")
    @classmethod
    def _soil_or_top_layer(cls, soil: Any, info: ValidationInfo) -> Any:
        layers = info.data.get("layers")
        if (soil is None) != bool(layers) and layers is not None:
            raise InputError("give either [soil] or [[layers]].")
        # If the layers are faulty, their error is enough.
        return soil if soil is not None else layers[0].soil if layers else {"name": "loam"}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Pydantic would also copy the cached properties, which an update outdates."""
        copy = super().model_copy(update=update, deep=deep)
        for name in vars(copy).keys() - type(self).model_fields.keys():
            del vars(copy)[name]
        return copy

    @property
    def kernel_scale(self) -> Fraction:
        """The distributed kernel's factor in the case's units: by default 1 per cm², or cm³ in a plane."""
        given = self.kernel.scale if isinstance(self.kernel, Distributed) else None
        return given or CENTIMETRES[self.units.length] ** (3 if self.column.width else 2)

    @cached_property
    def kernel_support(self) -> tuple[Fraction, Fraction]:
        """The distances between which γ is not zero."""
        return self.kernel.support(self.column.depth)

    @cached_property
    def strata(self) -> tuple[Layer, ...]:
        """The layers from the top down; a single one if the case has a `soil`. That is the top one's."""
        return self.layers or (Layer.model_construct(bottom=self.column.depth, soil=self.soil),)

    @property
    def interfaces(self) -> tuple[Fraction, ...]:
        """The depths between layers."""
        return tuple(layer.bottom for layer in self.layers[:-1])

    @property
    def steps_the_head(self) -> bool:
        """Only such a run can hold saturated soil under pressure."""
        return SPACE_METHODS[self.space.method].can_step_the_head and self.time.method != "forward-euler"

    @cached_property
    def output_times(self) -> tuple[Fraction, ...]:
        every, listed = self.output.every or Fraction(0), (*self.output.times, self.time.end)
        return tuple(sorted({*(n * every for n in range(self._regular_outputs)), *listed}))

    @property
    def output_floats(self) -> NDArray[np.float64]:
        """The same, each correctly rounded. A long run has too many to make them all as fractions."""
        above, below = (self.output.every or Fraction(0)).as_integer_ratio()
        regular = [n * above / below for n in range(self._regular_outputs)]
        return np.array(sorted({*regular, *map(float, (*self.output.times, self.time.end))}))

    @property
    def _regular_outputs(self) -> int:
        # A multiple that misses the end only by the rounding of a decimal is the end.
        return ceil(self.time.end / self.output.every * (1 - ROUNDING)) if self.output.every else 0

    @property
    def across(self) -> int:
        """The nodes in x. Unless given, they are about as far apart as those in depth."""
        if not self.column.width:
            return 1
        in_depth = self.space.count if self.space.method == "cells" else self.space.degree
        return self.space.across or max(2, round(in_depth * self.column.width / self.column.depth))

    @property
    def unknowns(self) -> int | None:
        """None if the solver chooses them."""
        return self.space.unknowns and self.space.unknowns * self.across

    @cached_property
    def stretches(self) -> list[Stretch]:
        found, width = [], self.column.width or Fraction(0)
        for side in ("top", "bottom", "left", "right"):
            given, length = getattr(self, side), width if side in ("top", "bottom") else self.column.depth
            for name, each in _named(side, given).items():
                stop = length if each.stop is None else each.stop
                found.append(Stretch(name, side, each, each.start or Fraction(0), stop))
        return found

    @cached_property
    def conditions(self) -> dict[str, BoundaryCondition]:
        """Those of the walls and of the cracks' faces, each under its name in a case file."""
        faces = {name: crack for name, crack in _named("cracks", self.cracks).items() if not crack.is_closed}
        return {**{each.name: each.condition for each in self.stretches}, **faces}

    @property
    def openings(self) -> list[float]:
        """The times within the run at which cracks open."""
        return sorted({float(crack.opens) for crack in self.cracks if 0 < crack.opens < self.time.end})

    @cached_property
    def forcing(self) -> dict[str, Formula | Series | Record]:
        """All that may vary in time, each under its key."""
        sections = self.conditions | {"source": self.source, "roots": self.roots}
        sections |= _named("emitters", self.emitters)
        return {
            f"{name}.{key}": value
            for name, section in sections.items()
            if section
            for key, value in vars(section).items()
            if isinstance(value, (Formula, Series, Record)) and key != "density"
        }

    @cached_property
    def records(self) -> dict[str, Record]:
        found = {key: each.record if isinstance(each, Series) else each for key, each in self.forcing.items()}
        return {key: each for key, each in found.items() if isinstance(each, Record)}

    @property
    def table_warnings(self) -> list[str]:
        """What was skipped or assumed in reading the case's files."""
        found = [(key, record.saved.name, record.warnings) for key, record in self.records.items()]
        if profile := self.initial.file:
            warnings = (*profile.warnings, *reach_warnings(profile, self.column.depth))
            found.insert(0, ("initial.file", profile.saved.name, warnings))
        return [f"{key}: {name}: {each}" for key, name, warnings in found for each in warnings]


def _named(key: str, given: Any) -> dict[str, Any]:
    if isinstance(given, tuple):
        return {f"{key}[{number}]": section for number, section in enumerate(given, start=1)}
    return {key: given} if given else {}
