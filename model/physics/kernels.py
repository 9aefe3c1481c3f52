"""The parameters of a kernel. The solver and the oracle each have their own γ."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any

from pydantic import BeforeValidator

from ..errors import InputError
from ..schema import Positive, Table, choose, number, whole_number


class Distributed(Table):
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


class Centred(Table):
    """γ(ξ) = c · φ(r)/|ξ|^power on r = |ξ|/horizon ≤ 1, with ½∫γξ² = 1.

    The shape names φ: docs/model.md lists them.
    """

    shape: str
    horizon: Annotated[Fraction, number(lambda x: x >= 0, "Use a length, or 0 for the classical equation.")]
    power: Annotated[int, whole_number(0, 2)] = 1

    def support(self, depth: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(0), self.horizon

    @property
    def pole(self) -> Fraction:
        """The classical equation asks as much of a state as power 2."""
        return Fraction(self.power if self.horizon else 2)


Kernel = Distributed | Centred
SHAPES: dict[str, type[Kernel]] = {
    "distributed": Distributed,
    "uniform": Centred,
    "triangular": Centred,
    "gaussian": Centred,
}
CENTRED_SHAPES = tuple(shape for shape, kind in SHAPES.items() if kind is Centred)


def _make_kernel(table: Any) -> Kernel:
    if isinstance(table, Kernel):
        return table
    if not isinstance(table, Mapping):
        raise InputError(
            'write the kernel as a table, such as [kernel] with shape = "uniform" and horizon = 1.'
        )
    shape = choose(
        table.get("shape", "uniform" if "horizon" in table else "distributed"), *SHAPES, key="shape"
    )
    return SHAPES[shape].model_validate({**table, "shape": shape})


KernelTable = Annotated[Kernel, BeforeValidator(_make_kernel)]
