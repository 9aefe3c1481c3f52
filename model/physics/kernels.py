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


class Centred(Table):
    """γ(ξ) = c · φ(r)/|ξ|^power on r = |ξ|/horizon ≤ 1, with ½∫γξ² = 1.

    φ is 1 (uniform) or 1 − r (triangular).
    """

    shape: str
    horizon: Annotated[Fraction, number(lambda x: x >= 0, "Use a length, or 0 for the classical equation.")]
    power: Annotated[int, whole_number(0, 2)] = 1


Kernel = Distributed | Centred
SHAPES: dict[str, type[Kernel]] = {"distributed": Distributed, "uniform": Centred, "triangular": Centred}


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
