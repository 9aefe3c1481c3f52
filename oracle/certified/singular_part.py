"""The part of L from next to the depth itself, where a kernel of power 1 or 2 is singular.

On each side, F = (K + K′)/2 · (H′ − H) is a Taylor series in the distance. Its constant term is 0 as H is
continuous, and with power 2 the linear terms of the two sides cancel. Both facts are proved from the formula,
not from balls. The other terms are integrated one by one. At horizon 0, L is twice the quadratic term.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from ...model.physics.kernels import Centred
from ..physics.existence import check_not_an_end, too_rough
from .formulas import at_depth
from .kernel import Kernel
from .numbers import COMPLEX, SERIES, Arb, Unbounded, acb, arb, arb_series, ball, flint, within
from .panels import MAX_GROWTH, RADIUS
from .soil import GivenState, Stretch


class Core(NamedTuple):
    length: Fraction  # the longest bond that is counted
    value: Arb
    size: Arb  # roughly that of its terms, before they cancel


def core(state: GivenState, kernel: Kernel, z: Fraction, k: Arb, potential: Arb, bits: int) -> Core:
    case, given = state.case, state.case.kernel
    assert isinstance(given, Centred)
    if kernel.power == 2 and given.horizon:
        check_not_an_end(case, z)
    depth = case.column.depth
    length = min(kernel.width, *(abs(z - edge) for edge in (0, *case.interfaces, depth) if edge != z))
    signs = [side for side, end in ((-1, 0), (1, depth)) if z != end]
    scale = k * (abs(potential) + ball(depth))
    for _ in range(flint.ctx.prec):
        sides = {side: Stretch(state, *sorted((z, z + side * length))) for side in signs}
        if all(stretch.reading.decided for stretch in sides.values()):
            if not _exists(state, given, z, list(sides.values())):
                raise too_rough(given, z)
            try:
                parts = [
                    _series(each, z, side * length, k, potential, scale, bits) for side, each in sides.items()
                ]
            except Unbounded:
                pass
            else:
                if not given.horizon:
                    return Core(length, 2 * parts[0][0][2] / ball(length**2), scale / ball(depth**2))
                value = sum((_integral(kernel, length, *part) for part in parts), arb(0))
                return Core(length, value, scale * kernel.peak * ball(length))
        cuts = [abs(each.reading.cut - z) for each in sides.values() if each.reading.cut is not None]
        length = min(cuts, default=length / 2)
    raise Unbounded


def _exists(state: GivenState, kernel: Centred, z: Fraction, sides: list[Stretch]) -> bool:
    point, first, last = Stretch(state, z, z), sides[0], sides[-1]
    if any(at_depth(side.reading.term, z) != point.reading.term for side in sides):
        return False
    if kernel.horizon and kernel.power == 1:
        return state.is_head or first.soil == last.soil
    smooth = first.soil == last.soil and first.reading.term == last.reading.term
    return smooth and (kernel.horizon > 0 or first.saturated == last.saturated)


def _series(
    stretch: Stretch, z: Fraction, step: Fraction, k: Arb, potential: Arb, scale: Arb, bits: int
) -> tuple[list[Arb], Arb]:
    """The coefficients of F(z + step·x), and by Cauchy's estimate a bound on the sum of all the others."""
    box = acb(ball(z) + within(ball(RADIUS * step)), within(ball(RADIUS * step)))
    k_there, h_there = stretch.branch(box, COMPLEX)
    largest = ((k + k_there) * (h_there - box - potential)).abs_upper() / 2
    if not largest < MAX_GROWTH * scale:
        raise Unbounded
    terms = math.ceil((bits + math.log2(MAX_GROWTH)) / math.log2(RADIUS))
    depths = arb_series([ball(z), ball(step)], prec=terms)
    try:
        k_there, h_there = stretch.branch(depths, SERIES)
    except (ValueError, ZeroDivisionError):  # flint cannot tell a divisor from zero
        raise Unbounded from None
    rise = h_there - depths
    rise[0] = 0
    series = (k_there + k) * rise / 2
    if series.prec < terms:
        raise Unbounded
    return [series[j] for j in range(terms)], largest * ball(Fraction(RADIUS, (RADIUS - 1) * RADIUS**terms))


def _integral(kernel: Kernel, length: Fraction, coefficients: list[Arb], tail: Arb) -> Arb:
    p, kept = kernel.power, coefficients[kernel.power :]
    total = within(kernel.slack * kernel.peak * arb(kernel.outer**p) * sum(map(abs, kept), tail))
    for i, factor in enumerate(kernel.numerator.coeffs()):
        total += factor * ball(length**i) * sum((a / (i + j + 1) for j, a in enumerate(kept)), within(tail))
    return total * ball(length ** (1 - p))
