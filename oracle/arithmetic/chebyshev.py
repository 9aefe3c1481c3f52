"""Chebyshev series through the points cos(jπ/n)."""

from .numbers import Fast, gmpy2


def points(degree: int) -> list[Fast]:
    return [gmpy2.cos(gmpy2.const_pi() * j / degree) for j in range(degree + 1)]


def coefficients(values: list[Fast], nodes: list[Fast]) -> list[Fast]:
    """The series that takes these values at `points`."""
    n = len(values) - 1
    cosines = nodes + nodes[-2:0:-1]
    halved = [values[0] / 2, *values[1:-1], values[-1] / 2]
    sums = [sum([v * cosines[j * k % (2 * n)] for j, v in enumerate(halved)]) for k in range(n + 1)]
    return [gmpy2.mpfr(total) * (2 if 0 < k < n else 1) / n for k, total in enumerate(sums)]


def chopped(series: list[Fast], tolerance: Fast) -> tuple[list[Fast], Fast]:
    """The series without its last terms under the tolerance, and the most that this changes it by."""
    keep = len(series)
    while keep > 1 and abs(series[keep - 1]) <= tolerance:
        keep -= 1
    return series[:keep], sum(map(abs, series[keep:]))


def value(series: list[Fast], x: Fast) -> Fast:
    """Clenshaw's recurrence."""
    twice, last, before = 2 * x, 0, 0
    for coefficient in series[:0:-1]:
        last, before = twice * last - before + coefficient, last
    return series[0] + x * last - before
