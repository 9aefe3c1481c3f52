"""The parameters of a kernel. The solver and the oracle each have their own γ."""

from fractions import Fraction
from typing import Annotated

from .schema import Positive, Table, number, one_of


class Distributed(Table):
    """γ(ξ) = scale · φ(r)/|ξ| with r = 2|ξ|/Z, and φ = (r − 1 + δ)/δ on 1 − δ ≤ r ≤ 1."""

    shape: Annotated[str, one_of("distributed")] = "distributed"
    # Below 1e-6 the support is too narrow for floats to place to ten digits.
    delta: Annotated[Fraction, number(lambda x: Fraction(1, 10**6) <= x <= 1, "Use a value from 1e-6 to 1.")]
    scale: Positive | None = None


Kernel = Distributed
