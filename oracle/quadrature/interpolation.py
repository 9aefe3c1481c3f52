"""One set of samples of K and H for all the depths whose support ends inside the same panel."""

import math
from dataclasses import replace

from ..arithmetic import balls, chebyshev
from ..arithmetic.balls import Ball
from ..arithmetic.numbers import Fast, gmpy2
from .panels import REACH, Hydraulics, Panel

_RHO = REACH + math.sqrt(REACH**2 - 1)  # the Bernstein ellipse inside a panel's disc
_MAX_DEGREE = 150  # beyond this a series is no cheaper than the soil curves
_LEBESGUE = 5  # at most 1 + (2/π) log(degree + 1): how far interpolation magnifies the samples' errors


def interpolated(panel: Panel, tolerance: Fast) -> Panel:
    """The panel, sampled through Chebyshev series whose error is added to that of a sample.

    Degree n errs by at most 4Mρ⁻ⁿ/(ρ − 1), where M bounds the function's change over the ellipse:
    Trefethen, Approximation Theory and Approximation Practice, Theorem 8.2.
    """
    half = (panel.b - panel.a) / 2
    width = balls.number(half).mid
    allowed = tolerance * panel.typical.conductivity.size, tolerance * (panel.typical.potential.size + width)
    if not panel.bound.bounded or not all(allowed):
        return panel
    excess = max(part.rad / limit for part, limit in zip(panel.bound, allowed, strict=True))
    degree = max(2, math.ceil(gmpy2.log(excess) / math.log(_RHO)))
    if degree > _MAX_DEGREE:
        return panel
    nodes, centre = chebyshev.points(degree), balls.number(panel.a + half).mid
    columns = zip(*(panel.sample(centre + width * x) for x in nodes), strict=True)
    both, typical = [], []
    for column, bound, middle, limit in zip(columns, panel.bound, panel.typical, allowed, strict=True):
        series = chebyshev.coefficients(list(column), nodes)
        series, dropped = chebyshev.chopped(series, limit / 4)
        truncation = 4 * bound.rad * gmpy2.mpfr(_RHO) ** -degree / (_RHO - 1)
        rounding = degree**2 * balls.rounding(bound.size)
        both.append(series)
        typical.append(Ball(middle.mid, _LEBESGUE * middle.rad + truncation + dropped + rounding, True))
    conductivity, potential = both

    def sample(z: Fast) -> tuple[Fast, Fast]:
        x = (z - centre) / width
        return chebyshev.value(conductivity, x), chebyshev.value(potential, x)

    return replace(panel, typical=Hydraulics(*typical), sample=sample)
