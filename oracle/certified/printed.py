"""The paper's printed formula in Arb, at the node on the surface:

    scale/2 · [C(KH) + K·C(H) − H·C(K) − βKH],  C f = F⁻¹(Fφ̄ · Ff),

with F the discrete Chebyshev transform and φ̄(x) = φ(|x|)/|x|.
"""

from fractions import Fraction

from ...model import Case
from ...model.physics.kernels import Distributed
from .enclosure import Enclosure
from .numbers import Arb, Unbounded, acb, arb, ball, bounds, flint, working_bits
from .operator import bits_for, state_of
from .soil import Stretch


def _transform(values: list[Arb]) -> list[Arb]:
    """Chebyshev coefficients, by the Fourier transform of the even extension."""
    degree = len(values) - 1
    sums = acb.dft(values + values[-2:0:-1])
    return [sums[k].real / (degree if 0 < k < degree else 2 * degree) for k in range(degree + 1)]


def printed_at_surface(case: Case, degree: int, digits: int) -> Enclosure:
    """Proven bounds on the formula's value for the initial state, with δ < 1."""
    with working_bits(2 * bits_for(digits)):
        try:
            return Enclosure.of(Fraction(0), bounds(_formula(case, degree)), digits)
        except Unbounded:
            return Enclosure.of(Fraction(0), None, digits)


def _formula(case: Case, degree: int) -> Arb:
    assert isinstance(case.kernel, Distributed)
    state, delta, gap = state_of(case), ball(case.kernel.delta), ball(1 - case.kernel.delta)
    conductivity, potential, weights = [], [], []
    for j in range(degree + 1):
        x = arb.cos_pi_fmpq(flint.fmpq(j, degree))
        cosines = bounds(x)
        assert cosines is not None
        deepest, shallowest = ((1 - cosine) * case.column.depth / 2 for cosine in cosines)
        stretch = Stretch(state, shallowest, deepest)
        k, h = stretch.ranges()
        conductivity.append(k)
        potential.append(h - stretch.reading.interval)
        weights.append((1 - gap / abs(x).max(gap)) / delta)
    spectrum = _transform(weights)

    def convolved(values: list[Arb]) -> Arb:
        """Every Tₖ is 1 at the surface."""
        return sum((a * b for a, b in zip(spectrum, _transform(values), strict=True)), arb(0))

    products = [k * h for k, h in zip(conductivity, potential, strict=True)]
    beta = 2 * (1 + gap / delta * gap.log())
    total = (
        convolved(products) + conductivity[0] * convolved(potential) - potential[0] * convolved(conductivity)
    )
    return ball(case.kernel_scale / 2) * (total - beta * products[0])
