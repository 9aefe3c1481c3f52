"""L(z) = ∫ γ(z′ − z) · (K(z) + K(z′))/2 · (H(z′) − H(z)) dz′, with a bound on its error."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...model import InputError
from ...model.physics.kernels import Centred
from ..arithmetic import balls, gauss
from ..arithmetic.balls import Ball
from ..arithmetic.numbers import Fast, Real, from_fast, gmpy2, mp
from ..arithmetic.systems import SUMS
from ..physics import kernels
from .interpolation import interpolated
from .panels import REACH, Hydraulics, Panel, PanelledState
from .sampled_state import FunctionState
from .singular_part import Core, core_at

_WORTH_SHARING = 5  # parts of one panel; its series costs as many samples as about three


class Estimate(NamedTuple):
    value: Real
    error: Real
    size: Real  # roughly the integral of the terms' magnitudes, before they cancel


_UNKNOWN = Estimate(mp.zero, mp.inf, mp.zero)


class _Stretch(NamedTuple):
    """A part of one panel, within the kernel's support on one side of the depth."""

    panel: Panel
    span: kernels.Span
    middle: Fraction
    half: Fraction
    radius: float  # of a disc about the middle in which the integrand is analytic, in half-widths
    largest: Fast  # |integrand| · half in that disc
    noise: Fast  # the integral's error if every sample is as wrong as it can be
    size: Fast


def classical(panelled: PanelledState, kernel: Centred, depths: list[Fraction]) -> Iterator[Estimate]:
    """d/dz (K dH/dz), to half the working digits, or a third if the state is a function."""
    order = 1 if isinstance(panelled.state, FunctionState) else 2  # a function may join two branches unseen
    for z in depths:
        core = core_at(panelled, kernel, z, panelled.at(z), None)
        yield Estimate(*map(from_fast, core.limit(panelled.case.column.depth, order))) if core else _UNKNOWN


class Integral:
    """L of one panelled state. Depths whose supports meet the same panel share its samples."""

    def __init__(self, panelled: PanelledState, target: int) -> None:
        self._panelled, self._tolerance = panelled, gmpy2.exp10(-target)
        self._starts = [panel.a for panel in panelled.panels]
        case = panelled.case
        self._spans, self._has_pole, self._power = (
            kernels.spans(case),
            kernels.has_pole(case),
            case.kernel.pole,
        )
        if self._power and not self._spans[0].radius:
            raise InputError(
                "kernel.weight: the oracle needs it to be analytic at r = 0. Write a factor such as sqrt(r) "
                "as a part of kernel.power."
            )
        whole = self._power.denominator == 1
        self._exponent = int(self._power) if whole else SUMS.number(self._power)
        factor = kernels.constant(case.kernel) if isinstance(case.kernel, Centred) else balls.number(1)
        self._doubt = factor.rad / factor.mid  # of the normalisation
        self._samples: dict[tuple[Panel, int], list[tuple[Fast, Fast]]] = {}

    def __call__(self, depths: list[Fraction]) -> Iterator[Estimate]:
        panelled, kernel = self._panelled, self._panelled.case.kernel
        fields = [panelled.at(z) for z in depths]
        cores = [
            core_at(panelled, kernel, z, here, self._spans[0])
            if self._power and isinstance(kernel, Centred)
            else None
            for z, here in zip(depths, fields, strict=True)
        ]
        parts = [list(self._parts(z, core)) for z, core in zip(depths, cores, strict=True)]
        cuts = Counter(panel for own in parts for panel, _, _, half in own if 2 * half < panel.b - panel.a)
        shared = {p: interpolated(p, self._tolerance / 10) for p, n in cuts.items() if n >= _WORTH_SHARING}
        for z, here, core, own in zip(depths, fields, cores, parts, strict=True):
            stretches = [
                self._stretch(z, here, shared.get(panel, panel), span, middle, half)
                for panel, span, middle, half in own
            ]
            yield _UNKNOWN if self._power and not core else self._estimate(z, here, core, stretches)

    def _estimate(
        self, z: Fraction, here: Hydraulics, core: Core | None, stretches: list[_Stretch]
    ) -> Estimate:
        near, error, size = core.integral(self._spans[0], self._tolerance) if core else [gmpy2.mpfr(0)] * 3
        error += sum(stretch.noise for stretch in stretches)
        if not gmpy2.is_finite(error):
            return _UNKNOWN
        size += sum(stretch.size for stretch in stretches)
        share = max(size * self._tolerance, error / 10) / max(1, len(stretches))
        terms = [near]
        for stretch in stretches:
            if not stretch.largest:  # a sliver, or the weight is 0 here
                continue
            n, reduction = gauss.nodes_needed(stretch.radius, share / stretch.largest)
            terms.append(self._quadrature(z, here, stretch, n))
            error += stretch.largest * reduction
        error += abs(gmpy2.fsum(terms)) * self._doubt
        return Estimate(from_fast(gmpy2.fsum(terms)), from_fast(error), from_fast(size))

    def _parts(
        self, z: Fraction, core: Core | None
    ) -> Iterator[tuple[Panel, kernels.Span, Fraction, Fraction]]:
        """The support outside the core, cut at the edges of panels and spans, and graded towards the pole."""
        if self._power and not core:
            return
        for span in self._spans:
            near = max(span.near, core.length) if core else span.near
            for start, end in ((z - span.far, z - near), (z + near, z + span.far)):
                first, last = max(0, bisect_right(self._starts, start) - 1), bisect_right(self._starts, end)
                for panel in self._panelled.panels[first:last]:
                    for middle, half in self._graded(z, max(panel.a, start), min(panel.b, end)):
                        yield panel, span, middle, half

    def _graded(self, z: Fraction, a: Fraction, b: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
        parts = [(a, b)]
        while parts:
            a, b = parts.pop()
            middle, half = (a + b) / 2, (b - a) / 2
            if self._has_pole and 4 * half > abs(middle - z):
                parts += [(a, middle), (middle, b)]
            elif half > 0:
                yield middle, half

    def _gamma_bound(self, span: kernels.Span, distance: Ball) -> Ball:
        numerator = span.bound(distance)
        return (
            numerator * kernels.raised(balls.number(1) / distance, self._power) if self._power else numerator
        )

    def _stretch(
        self,
        z: Fraction,
        here: Hydraulics,
        panel: Panel,
        span: kernels.Span,
        middle: Fraction,
        half: Fraction,
    ) -> _Stretch:
        distance, length = balls.number(abs(middle - z)), balls.number(half).mid
        # The largest disc about the stretch that lies in those of the panel and the span, and keeps clear of
        # the pole.
        room = (REACH * (panel.b - panel.a) - abs(2 * middle - panel.a - panel.b)) / 2
        radius = min(balls.number(min(room, span.room(abs(middle - z)))).mid, gauss.MAX_RADIUS * length)
        if self._has_pole:
            radius = min(radius, distance.mid * 3 / 4)
        if span.radius:
            gamma = self._gamma_bound(span, distance)
            largest_gamma = self._gamma_bound(span, Ball(distance.mid, radius, True)).size
        else:  # a sliver about a kink of the weight counts as an error, and has no value
            gamma = Ball(
                gmpy2.mpfr(0), self._gamma_bound(span, Ball(distance.mid, length, False)).size, False
            )
            largest_gamma = gmpy2.mpfr(0)
        largest_k = here.conductivity.size + panel.bound.conductivity.size
        largest_h = (panel.bound.potential - here.potential).size
        k, h = here.conductivity + panel.typical.conductivity, panel.typical.potential - here.potential
        noise = (
            largest_gamma * (k.rad * largest_h + largest_k * h.rad) + 8 * gamma.rad * largest_k * largest_h
        )
        # The size tells what counts as zero, so it must not grow without bound towards the pole.
        weight = gamma.mid * (distance.mid / SUMS.number(self._spans[-1].far)) ** self._exponent
        size = weight * k.mid * (abs(here.potential.mid) + abs(panel.typical.potential.mid) + length)
        largest = largest_gamma * largest_k * largest_h / 2
        return _Stretch(
            panel, span, middle, half, float(radius / length), length * largest, length * noise, length * size
        )

    def _quadrature(self, z: Fraction, here: Hydraulics, stretch: _Stretch, n: int) -> Fast:
        nodes, weights = gauss.rule(n)
        scale, centre = SUMS.number(stretch.half), SUMS.number(abs(stretch.middle - z))
        offsets = [scale * x for x in nodes]
        k, h = here.conductivity.mid, here.potential.mid
        distances = [centre + offset if stretch.middle > z else centre - offset for offset in offsets]
        flows = [
            stretch.span.value(distance) / distance**self._exponent * (k + k_there) * (h_there - h)
            for distance, (k_there, h_there) in zip(distances, self._sampled(stretch, offsets), strict=True)
        ]
        return scale * gmpy2.fsum([w * flow for w, flow in zip(weights, flows, strict=True)]) / 2

    def _sampled(self, stretch: _Stretch, offsets: list[Fast]) -> list[tuple[Fast, Fast]]:
        panel, _, middle, half, *_ = stretch
        whole, key = 2 * half == panel.b - panel.a, (panel, len(offsets))
        if whole and key in self._samples:
            return self._samples[key]
        centre = SUMS.number(middle)
        samples = [panel.sample(centre + offset) for offset in offsets]
        if whole:
            self._samples[key] = samples
        return samples
