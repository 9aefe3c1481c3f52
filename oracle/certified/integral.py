"""L from the panels' polynomials, which are integrated against the kernel in closed form."""

from bisect import bisect_right

from .kernel import Kernel
from .numbers import Arb, Rational, Unbounded, arb, within
from .panels import Panel


def flow(
    kernel: Kernel, panels: list[Panel], z: Rational, k: Arb, potential: Arb, inner: Rational
) -> tuple[Arb, Arb]:
    """L from beyond `inner` at a depth with this K and H, and roughly the size of its terms."""
    total, size = arb(0), arb(0)
    for top, bottom in ((z - kernel.outer, z - inner), (z + inner, z + kernel.outer)):
        first, last = (bisect_right(panels, end, key=lambda panel: panel.a) for end in (top, bottom))
        for a, b, models in panels[max(0, first - 1) : last]:
            start, end = max(a, top), min(b, bottom)
            if start >= end:
                continue
            if models is None:
                raise Unbounded
            (k_there, k_error), (h_there, h_error), (product, product_error) = models
            # (K′ + K)(H′ − H), multiplied out.
            p = product - k_there * potential + h_there * k - k * potential
            error = product_error + k_error * abs(potential) + h_error * k
            middle, half = (a + b) / 2, (b - a) / 2
            low, high, origin = ((depth - middle) / half for depth in (start, end, z))
            weight = kernel.integral_bound(*sorted((abs(start - z), abs(end - z))))
            total += kernel.integral(p, low, high, origin, half) + within(error * weight)
            # The size tells what counts as zero, so it must not grow without bound towards the pole.
            weight = kernel.peak * arb(end - start)
            size += weight * (k + k_there[0]) * (abs(potential) + abs(h_there[0]) + arb(half))
    return total / 2, size / 2
