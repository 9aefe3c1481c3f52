"""L(z) = ∫ γ(z′ − z) · (K(z) + K(z′))/2 · (H(z′) − H(z)) dz′, with a bound on its error."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from . import balls, gauss, kernels
from .arithmetic import BOUNDS, VALUES
from .balls import Ball
from .numbers import Bound, Real, from_bound, gmpy2, mp, to_real
from .survey import REACH, Field, Panel, Survey

_MAX_RADIUS = 10**9  # in half-widths; two nodes are the fewest anyway


class Estimate(NamedTuple):
    value: Real
    error: Real
    size: Real  # roughly the integral of the terms' magnitudes, before they cancel


class _Stretch(NamedTuple):
    """A part of one panel, within the kernel's support on one side of the depth."""

    panel: Panel
    middle: Fraction
    half: Fraction


def _flow(gamma: Ball, here: Field, there: Field) -> Ball:
    """Twice the integrand."""
    return gamma * (here.conductivity + there.conductivity) * (there.potential - here.potential)


class Integral:
    """L of one surveyed state. Depths whose supports cover the same panel share its samples."""

    def __init__(self, survey: Survey, target: int) -> None:
        self._survey, self._tolerance = survey, gmpy2.exp10(-target)
        self._starts = [panel.a for panel in survey.panels]
        self._support, self._has_pole = kernels.support(survey.case), kernels.has_pole(survey.case)
        self._gamma = kernels.profile(survey.case, VALUES)
        self._gamma_bound = kernels.profile(survey.case, BOUNDS)
        self._samples: dict[tuple[Panel, int], list[tuple[Real, Real]]] = {}

    def __call__(self, z: Fraction) -> Estimate:
        here = self._survey.at(z)
        stretches = list(self._stretches(z))
        size = error = slivers = gmpy2.mpfr(0)
        for panel, middle, half in stretches:
            length = balls.number(half)  # half the width, for twice the integrand
            distance = balls.around(abs(middle - z), 0 if panel.sample else half, analytic=False)
            gamma = self._gamma_bound(distance)
            flow = length * _flow(gamma, here, panel.typical)
            if panel.sample:
                # Rounding is bounded at the panel's middle, and grows across it as the values do.
                growth = panel.bound.conductivity.size / panel.typical.conductivity.size
                error += 64 * growth * flow.rad
            else:
                slivers += flow.mid
                error += flow.rad
            conductivity = here.conductivity.mid + panel.typical.conductivity.mid
            potential = abs(here.potential.mid) + abs(panel.typical.potential.mid) + length.mid
            size += length.mid * gamma.size * conductivity * potential
        if not gmpy2.is_finite(error):
            return Estimate(mp.zero, mp.inf, mp.zero)
        smooth = [stretch for stretch in stretches if stretch.panel.sample]
        terms = [from_bound(slivers)]
        share = max(size * self._tolerance, error / 10) / max(1, len(smooth))
        for stretch in smooth:
            value, truncation = self._quadrature(z, here, stretch, share)
            terms.append(value)
            error += truncation
        return Estimate(mp.fsum(terms), from_bound(error), from_bound(size))

    def _stretches(self, z: Fraction) -> Iterator[_Stretch]:
        inner, outer = self._support
        panels = self._survey.panels
        for start, end in ((z - outer, z - inner), (z + inner, z + outer)):
            for panel in panels[
                max(0, bisect_right(self._starts, start) - 1) : bisect_right(self._starts, end)
            ]:
                parts = [(max(panel.a, start), min(panel.b, end))]
                while parts:
                    a, b = parts.pop()
                    middle, half = (a + b) / 2, (b - a) / 2
                    if self._has_pole and 4 * half > abs(middle - z):
                        parts += [(a, middle), (middle, b)]
                    elif half > 0:
                        yield _Stretch(panel, middle, half)

    def _quadrature(
        self, z: Fraction, here: Field, stretch: _Stretch, tolerance: Bound
    ) -> tuple[Real, Bound]:
        panel, middle, half = stretch
        distance = abs(middle - z)
        # The largest disc about the stretch that lies in the panel's disc and keeps clear of the pole.
        radius = min(
            (REACH * (panel.b - panel.a) - abs(2 * middle - panel.a - panel.b)) / 2, _MAX_RADIUS * half
        )
        if self._has_pole:
            radius = min(radius, distance * 3 / 4)
        gamma = self._gamma_bound(balls.around(distance, radius, analytic=True))
        largest = balls.number(half / 2).mid * _flow(gamma, here, panel.bound).size
        n, reduction = gauss.nodes_needed(float(radius / half), tolerance / largest)

        nodes, weights = gauss.rule(n)
        scale, centre = to_real(half), to_real(distance)
        offsets = [scale * x for x in nodes]
        k, h = from_bound(here.conductivity.mid), from_bound(here.potential.mid)
        below = middle > z
        flows = [
            self._gamma(centre + offset if below else centre - offset) * (k + k_there) * (h_there - h)
            for offset, (k_there, h_there) in zip(offsets, self._sampled(stretch, offsets), strict=True)
        ]
        return scale * mp.fdot(weights, flows) / 2, largest * reduction

    def _sampled(self, stretch: _Stretch, offsets: list[Real]) -> list[tuple[Real, Real]]:
        panel, middle, half = stretch
        whole, key = 2 * half == panel.b - panel.a, (panel, len(offsets))
        if whole and key in self._samples:
            return self._samples[key]
        assert panel.sample
        centre = to_real(middle)
        samples = [panel.sample(centre + offset) for offset in offsets]
        if whole:
            self._samples[key] = samples
        return samples
