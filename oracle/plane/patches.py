"""Cut the disc about a point into patches in which no ray meets a wall, a crack, a mirror or a switch.

The geometry is in exact fractions, with the point at the origin, until an angle is needed.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, pairwise
from math import floor
from typing import NamedTuple

from ...model import Case
from ..arithmetic.numbers import Real, mp, to_real
from ..physics.kernels import Span
from .state import Line

Point = tuple[Fraction, Fraction]


class Edge(NamedTuple):
    """The points a + s·along, for s from 0 to 1."""

    a: Point
    along: Point
    kind: str  # "wall" and "crack" cut the bonds; "mirror" and "switch" only part the formulas

    @property
    def nearest(self) -> Point:
        return self.at(min(max(self._foot, Fraction(0)), Fraction(1)))

    @property
    def _foot(self) -> Fraction:
        return -_dot(self.a, self.along) / _dot(self.along, self.along)

    def at(self, s: Fraction) -> Point:
        return self.a[0] + s * self.along[0], self.a[1] + s * self.along[1]

    def curve(self) -> "Curve":
        foot = self.at(self._foot)
        return Curve(mp.sqrt(to_real(_dot(foot, foot))), _angle(foot))

    def angles_at(self, radius: Fraction) -> Iterator[Real]:
        """Where it meets that circle."""
        foot = self.at(self._foot)
        if (square := (radius**2 - _dot(foot, foot)) / _dot(self.along, self.along)) >= 0:
            for step in (-mp.sqrt(to_real(square)), mp.sqrt(to_real(square))):
                if 0 <= to_real(self._foot) + step <= 1:
                    yield mp.atan2(*(to_real(foot[n]) + step * to_real(self.along[n]) for n in (1, 0)))


class Curve(NamedTuple):
    """A circle; or a line at that distance, in the direction `normal`."""

    distance: Real
    normal: Real | None = None

    def radius(self, angle: Real) -> Real:
        return self.distance if self.normal is None else self.distance / mp.cos(angle - self.normal)


class Patch(NamedTuple):
    """Its radii run from `inner` to `outer` as s goes from 0 to 1: evenly from the point, else by ratios."""

    angles: tuple[Real, Real]
    inner: Curve
    outer: Curve
    span: Span
    s: tuple[Real, Real]
    halvings: int = 0

    def ray(self, angle: Real) -> tuple[Real, Real]:
        inner, outer = self.inner.radius(angle), self.outer.radius(angle)
        near, far = (inner * (outer / inner) ** s if inner else s * outer for s in self.s)
        return near, far

    def quarters(self) -> list["Patch"]:
        return [
            self._replace(angles=angles, s=s, halvings=self.halvings + 1)
            for angles in _halves(self.angles)
            for s in _halves(self.s)
        ]


def _halves(ends: tuple[Real, Real]) -> list[tuple[Real, Real]]:
    return [(ends[0], sum(ends) / 2), (sum(ends) / 2, ends[1])]


def _dot(a: Point, b: Point) -> Fraction:
    return a[0] * b[0] + a[1] * b[1]


def _cross(a: Point, b: Point) -> Fraction:
    return a[0] * b[1] - a[1] * b[0]


def _angle(point: Point) -> Real:
    return mp.atan2(to_real(point[1]), to_real(point[0]))


def edges_near(case: Case, lines: Iterable[Line], point: Point, reach: Fraction) -> list[Edge]:
    """A mirror repeats the cracks and the lines, and the wall on the other side."""
    (x, z), width, one, zero = point, case.column.width or Fraction(1), Fraction(1), Fraction(0)
    images = range(floor((x - reach) / width), floor((x + reach) / width) + 1)
    endless = {(zero, one, -depth, "wall") for depth in (zero, case.column.depth)}
    endless |= {
        (one, zero, -n * width, "wall" if (case.right if n % 2 else case.left) else "mirror")
        for n in (*images, images.stop)
    }
    edges, lines = [], set(lines)
    for n in images:
        shift, sign = (n + n % 2) * width, -1 if n % 2 else 1  # the image of x is shift + sign·x
        endless |= {(a * sign, b, c - a * sign * shift, "switch") for a, b, c in lines}
        for (a, b), (c, d) in (
            segment for crack in case.cracks if not crack.opens for segment in crack.segments
        ):
            edges.append(Edge((shift + sign * a - x, b - z), (sign * (c - a), d - b), "crack"))
    for a, b, c, kind in sorted(endless):
        to_foot, half = -(a * x + b * z + c) / (a * a + b * b), 2 * reach / max(abs(a), abs(b))
        edges.append(
            Edge((a * to_foot + b * half, b * to_foot - a * half), (-2 * b * half, 2 * a * half), kind)
        )
    return [edge for edge in edges if _dot(edge.nearest, edge.nearest) < reach**2]


def _corners(edges: list[Edge], radii: list[Fraction]) -> list[Real]:
    """The angles at which a ray's list of edges and circles changes, and the four of the axes."""
    points = [edge.at(Fraction(end)) for edge in edges for end in (0, 1)]
    for first, second in combinations(edges, 2):
        if turn := _cross(first.along, second.along):
            between = (second.a[0] - first.a[0], second.a[1] - first.a[1])
            s, t = _cross(between, second.along) / turn, _cross(between, first.along) / turn
            points += [first.at(s)] if 0 <= s <= 1 and 0 <= t <= 1 else []
    angles = [_angle(point) for point in points if 0 < _dot(point, point) <= radii[-1] ** 2]
    angles += [angle for edge in edges for radius in radii if radius for angle in edge.angles_at(radius)]
    return sorted([*angles, *(mp.pi * n / 2 for n in range(-2, 3))])


def patches_of(edges: list[Edge], spans: list[Span]) -> Iterator[Patch]:
    """Up to the first wall or crack on each ray. Those beyond a wall through the point are left in."""
    radii, sliver = [spans[0].near, *(span.far for span in spans)], 64 * mp.eps
    for angles in pairwise(_corners(edges, radii)):
        if angles[1] - angles[0] < sliver:
            continue
        middle = sum(angles) / 2
        met = [(curve.radius(middle), curve, edge.kind) for edge in edges if (curve := _met(edge, middle))]
        met += [(to_real(radius), Curve(to_real(radius)), "circle") for radius in radii]
        end = min([to_real(radii[-1]), *(r for r, _, kind in met if kind in ("wall", "crack"))])
        met = sorted((each for each in met if to_real(radii[0]) <= each[0] <= end), key=lambda each: each[0])
        for (near, inner, _), (far, outer, _) in pairwise(met):
            if far - near > sliver * far:
                span = next(span for span in spans if (near + far) / 2 < to_real(span.far))
                yield from _graded(Patch(angles, inner, outer, span, (mp.zero, mp.one)))


def _met(edge: Edge, angle: Real) -> Curve | None:
    curve, (cosine, sine) = edge.curve(), mp.cos_sin(angle)
    start, stop = (cosine * to_real(z) - sine * to_real(x) for x, z in (edge.a, edge.at(Fraction(1))))
    return curve if curve.distance and start * stop < 0 and mp.cos(angle - curve.normal) > 0 else None


def _graded(patch: Patch) -> Iterator[Patch]:
    """A line's radius has a pole where the ray runs along it. Keep each patch its own width from that."""
    normals = [curve.normal for curve in (patch.inner, patch.outer) if curve.normal is not None]
    width = patch.angles[1] - patch.angles[0]
    if all(mp.cos(angle - normal) >= width * 0.6 for normal in normals for angle in patch.angles):
        yield patch
    else:
        for angles in _halves(patch.angles):
            yield from _graded(patch._replace(angles=angles))
