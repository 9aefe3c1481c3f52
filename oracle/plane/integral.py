"""Gauss rules of rising order on each patch, until two in a row agree far beyond the digits asked for."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..arithmetic import gauss
from ..arithmetic.numbers import Fast, Real, from_fast, gmpy2, mp, to_fast, to_real
from ..arithmetic.systems import SUMS
from .patches import Patch, Point
from .state import Branch, State, branch_at, is_resolved

_ORDERS = (6, 10, 14, 20, 28, 40, 56, 80, 112)
_SAFETY = 4  # times the last change, which covers even the slow convergence at a water table
_MOST_HALVINGS, _MOST_PATCHES = 30, 600


class Estimate(NamedTuple):
    value: Real
    error: Real
    size: Real  # the integral of the terms' magnitudes, without the pole, before they cancel


UNKNOWN = Estimate(mp.zero, mp.inf, mp.zero)


class Centre(NamedTuple):
    state: State
    point: Point
    k: Fast
    potential: Fast


class _Part(NamedTuple):
    patch: Patch
    branch: Branch
    rung: int  # of _ORDERS
    value: Real
    error: Real
    size: Real
    noise: Real


@lru_cache(maxsize=64)
def _rule(n: int, exponent: Fraction, bits: int) -> list[tuple[Fast, Fast]]:
    """For ∫f on [0, 1], where f is s^exponent times an analytic function."""
    power = exponent % 1 - (exponent < 0)
    nodes, weights = gauss.rule_from_zero(n, power)
    return [(s, w / s ** SUMS.number(power)) for s, w in zip(nodes, weights, strict=True)]


def in_soil(centre: Centre) -> Callable[[Fast, Fast], tuple[Fast, Fast]]:
    """From ξ to the point of the soil that lies there, or whose mirror image does."""
    x, z = map(SUMS.number, centre.point)
    width = SUMS.number(centre.state.case.column.width or Fraction(1))
    return lambda across, down: (abs((x + across + width) % (2 * width) - width), z + down)


def _polar(radius: Real, angle: Real) -> tuple[Real, Real]:
    return radius * mp.cos(angle), radius * mp.sin(angle)


def _resolved(centre: Centre, patch: Patch, budget: list[int]) -> Iterator[tuple[Patch, Branch | None]]:
    """The patch, or its parts, each with the state's branch there. None if that cannot be had."""
    case, (x, z), middle = centre.state.case, map(to_real, centre.point), sum(patch.angles) / 2
    across, down = _polar(sum(patch.ray(middle)) / 2, middle)
    beyond_a_side = (case.left and x + across < 0) or (case.right and x + across > to_real(case.column.width))  # pyright: ignore
    if beyond_a_side or not 0 < z + down < to_real(case.column.depth):
        return
    rim = (_polar(r, angle) for angle in (*patch.angles, middle) for r in patch.ray(angle))
    radius = 1.1 * max(mp.hypot(a - across, b - down) for a, b in rim)
    place_x, place_z = map(from_fast, in_soil(centre)(to_fast(across), to_fast(down)))
    branch, budget[0] = branch_at(centre.state, place_x, place_z), budget[0] - 1
    if is_resolved(centre.state, branch, place_x, place_z, radius):
        yield patch, branch
    elif patch.halvings >= _MOST_HALVINGS or budget[0] < 0:
        yield patch, None
    else:
        for quarter in patch.quarters():
            yield from _resolved(centre, quarter, budget)


def _sum(centre: Centre, patch: Patch, branch: Branch, n: int) -> tuple[Real, Real, Real]:
    """The integral, its size, and the same with the pole, which sets the rounding."""
    pole = centre.state.case.kernel.pole
    power = SUMS.number(pole)
    reach = SUMS.number(centre.state.case.kernel_support[1])
    place = in_soil(centre)
    first, last = map(to_fast, patch.angles)
    value = size = with_pole = gmpy2.mpfr(0)
    for u, angular in _rule(n, Fraction(0), mp.prec):
        angle = first + u * (last - first)
        sine, cosine = gmpy2.sin_cos(angle)
        near, far = map(to_fast, patch.ray(from_fast(angle)))
        for r, radial in _along_ray(near, far, n, pole):
            k, potential = branch.at(*place(r * cosine, r * sine))
            weight = angular * (last - first) * radial * r * patch.span.value(r) * (centre.k + k) / 2
            magnitude = weight * (abs(potential) + abs(centre.potential) + reach)
            singular = r**-power
            value += weight * singular * (potential - centre.potential)
            size += magnitude
            with_pole += magnitude * singular
    return from_fast(value), from_fast(size / reach**power), from_fast(with_pole)


def _along_ray(near: Fast, far: Fast, n: int, pole: Fraction) -> list[tuple[Fast, Fast]]:
    """Radii and their weights."""
    if not near:
        # From the point itself, γ·r·(H′ − H) is r^(2 − power) times an analytic function, or r^(1 − power).
        return [(s * far, w * far) for s, w in _rule(n, (1 if pole < 2 else 2) - pole, mp.prec)]
    log_ratio = gmpy2.log(far / near)
    radii = [(near * gmpy2.exp(s * log_ratio), w) for s, w in _rule(n, Fraction(0), mp.prec)]
    return [(r, w * r * log_ratio) for r, w in radii]


def _first(centre: Centre, patch: Patch, branch: Branch) -> _Part:
    rough = _sum(centre, patch, branch, _ORDERS[0])[0]
    return _raised(centre, _Part(patch, branch, 0, rough, mp.inf, mp.zero, mp.zero))


def _raised(centre: Centre, part: _Part) -> _Part:
    value, size, with_pole = _sum(centre, part.patch, part.branch, _ORDERS[part.rung + 1])
    # No rule converges in the sliver about a kink of the weight, so all of it counts as error.
    change = _SAFETY * abs(value - part.value) if part.patch.span.radius else with_pole
    return _Part(part.patch, part.branch, part.rung + 1, value, change, size, 1024 * mp.eps * with_pole)


def integral(centre: Centre, patches: list[Patch], digits: int, zero: int) -> Estimate:
    """To `digits` of L, or to `zero` digits of its terms, or as near as a bounded number of samples gets."""
    budget = [len(patches) + _MOST_PATCHES]
    pieces = [piece for patch in patches for piece in _resolved(centre, patch, budget)]
    if not all(branch for _, branch in pieces):
        return UNKNOWN
    parts = [_first(centre, patch, branch) for patch, branch in pieces if branch]
    samples = 200_000 + 40 * digits**2
    while parts:
        value, error, size, noise = (mp.fsum(column) for column in list(zip(*parts, strict=True))[3:])
        wanted = max(abs(value) * mp.mpf(10) ** -digits, size * mp.mpf(10) ** -zero, noise)
        if error <= wanted or samples < 0:
            return Estimate(value, error + noise, size)
        worst = parts.pop(max(range(len(parts)), key=lambda number: parts[number].error))
        if _ORDERS[worst.rung] < digits + 12 and worst.rung + 1 < len(_ORDERS):
            parts.append(_raised(centre, worst))
            samples -= _ORDERS[worst.rung + 1] ** 2
        else:
            parts += [_first(centre, quarter, worst.branch) for quarter in worst.patch.quarters()]
            samples -= 4 * (_ORDERS[0] ** 2 + _ORDERS[1] ** 2)
    return Estimate(mp.zero, mp.zero, mp.zero)
