"""The parameters of a kernel. The solver and the oracle each have their own γ."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, PlainValidator

from ..errors import InputError
from ..formula import Formula
from ..numbers import exact, show
from ..parsing import formula_in
from ..schema import Positive, Section, choose, number


class Distributed(Section):
    """γ(ξ) = scale · φ(r)/|ξ| with r = 2|ξ|/Z, and φ = (r − 1 + δ)/δ on 1 − δ ≤ r ≤ 1."""

    shape: str
    # Below 1e-6 the support is too narrow for floats to place to ten digits.
    delta: Annotated[Fraction, number(lambda x: Fraction(1, 10**6) <= x <= 1, "Use a value from 1e-6 to 1.")]
    scale: Positive | None = None

    def support(self, depth: Fraction) -> tuple[Fraction, Fraction]:
        """The distances between which γ is not zero, in a column of this depth."""
        return (1 - self.delta) * depth / 2, depth / 2

    @property
    def pole(self) -> Fraction:
        """γ grows as |ξ|^−pole at ξ = 0."""
        return Fraction(0)


def _power(value: object) -> int | Fraction:
    power = exact(value)
    if not 0 <= power < 3:
        raise InputError(
            f"{show(power)} is out of range. Use 0 or more, but under 3, where ∫γξ² is infinite."
        )
    return int(power) if power.denominator == 1 else power


class Centred(Section):
    """γ(ξ) = c · φ(r)/|ξ|^power on r = |ξ|/horizon ≤ 1, with ½∫γξ² = 1.

    The shape names φ: docs/model.md lists them.
    """

    shape: str
    horizon: Annotated[Fraction, number(lambda x: x >= 0, "Use a length, or 0 for the classical equation.")]
    power: Annotated[int | Fraction, PlainValidator(_power)] = 1

    def support(self, depth: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(0), self.horizon

    @property
    def pole(self) -> Fraction:
        """The classical equation asks as much of a state as power 2."""
        return Fraction(self.power if self.horizon else 2)


def _weight(value: object) -> Formula:
    weight, r = formula_in({"r": "z"}, value), np.linspace(0, 1, 20_001)
    values = weight(r)
    if not np.isfinite(values).all():
        raise InputError(
            f"it is not finite at r = {r[~np.isfinite(values)][0]:g}. Make it so from 0 to 1. "
            "A pole at 0 belongs in kernel.power."
        )
    if values.min() < -1e-14 * values.max():  # less is rounding
        raise InputError(
            f"it is negative at r = {r[values.argmin()]:g}, where water would flow towards the higher "
            "potential. Keep it at 0 or above."
        )
    if not values.max() > 0:
        raise InputError("it is 0 everywhere, so it cannot be normalised. Give one such as 1 - r**2.")
    return weight


class Weighted(Centred):
    """φ is the user's formula in r. In the formula's tree, r stands as z."""

    weight: Annotated[Formula, PlainValidator(_weight)]


Kernel = Distributed | Centred
SHAPES: dict[str, type[Kernel]] = {
    "distributed": Distributed,
    "uniform": Centred,
    "triangular": Centred,
    "gaussian": Centred,
    "formula": Weighted,
}
CENTRED_SHAPES = tuple(shape for shape, kind in SHAPES.items() if kind is Centred)


def _make_kernel(section: Any) -> Kernel:
    if isinstance(section, Kernel):
        return section
    if not isinstance(section, Mapping):
        raise InputError(
            'write the kernel as a table, such as [kernel] with shape = "uniform" and horizon = 1.'
        )
    usual = "formula" if "weight" in section else "uniform" if "horizon" in section else "distributed"
    shape = choose(section.get("shape", usual), *SHAPES, key="shape")
    return SHAPES[shape].model_validate({**section, "shape": shape})


KernelSection = Annotated[Kernel, BeforeValidator(_make_kernel)]
