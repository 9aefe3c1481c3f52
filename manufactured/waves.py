"""Exact solutions of the classical equation with no source, for any soil.

If the downward flux is q = q₀ + c·θ(h), then h(z − ct) with dh/dζ = 1 − q/K(h) is a solution. That equation
is integrated here with the oracle's curves, to about 1e-11 of the head.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case, InputError
from ..oracle.physics.in_floats import FloatCurves
from .interpolation import Array
from .resting import single_soil

_TOLERANCE = 1e-12

Piece = Callable[[float], Array]


@dataclass(frozen=True, eq=False)
class Wave:
    """A profile of head that moves down at a constant speed. Depths and times broadcast."""

    case: Case
    speed: float  # c
    base_flux: float  # q₀
    joints: tuple[float, ...]  # the ζ between pieces
    pieces: tuple[Piece, ...]

    @cached_property
    def _curves(self) -> FloatCurves:
        return FloatCurves(self.case)

    def head(self, z: ArrayLike, t: ArrayLike = 0.0) -> Array:
        zeta = np.subtract(z, self.speed * np.asarray(t))
        return np.vectorize(lambda at: self.pieces[bisect_right(self.joints, at)](at)[0], otypes=[float])(
            zeta
        )

    def theta(self, z: ArrayLike, t: ArrayLike = 0.0) -> Array:
        return np.vectorize(self._curves.water_content, otypes=[float])(self.head(z, t), z)

    def flux(self, z: ArrayLike, t: ArrayLike = 0.0) -> Array:
        """Downwards."""
        return self.base_flux + self.speed * self.theta(z, t)


def wetting_front(case: Case, wet: float, dry: float, depth: float) -> Wave:
    """From the head `wet` far above to `dry` far below. Their mean starts at `depth`."""
    single_soil(case)
    if not dry < wet:
        raise InputError(f"a front's wet head, {wet:g}, must be above its dry head, {dry:g}. Swap them.")
    curves = FloatCurves(case)
    k_wet, k_dry = map(curves.conductivity, (wet, dry))
    theta_wet, theta_dry = map(curves.water_content, (wet, dry))
    speed = (k_wet - k_dry) / (theta_wet - theta_dry)
    base_flux = k_dry - speed * theta_dry
    extremes = -speed * float(case.time.end), float(case.column.depth)
    pieces = (_integrate(case, 0, speed, base_flux, (depth, end), (wet + dry) / 2) for end in extremes)
    return Wave(case, speed, base_flux, (depth,), tuple(pieces))


def front_through(case: Case, wetter: float, drier: float, slope: float) -> Wave:
    """The front that has this ∂h/∂z at two heads. The drier one starts at the bottom."""
    single_soil(case)
    curves = FloatCurves(case)
    k_wet, k_dry = map(curves.conductivity, (wetter, drier))
    theta_wet, theta_dry = map(curves.water_content, (wetter, drier))
    speed = (1 - slope) * (k_wet - k_dry) / (theta_wet - theta_dry)
    base_flux = (1 - slope) * k_dry - speed * theta_dry
    span = (float(case.column.depth), -speed * float(case.time.end))
    return Wave(case, speed, base_flux, (), (_integrate(case, 0, speed, base_flux, span, drier),))


def steady_flow(case: Case, flux: float, bottom_head: float) -> Wave:
    """Infiltration, or evaporation if the flux is negative. The head is continuous through layers."""
    edges = [0.0, *map(float, case.interfaces), float(case.column.depth)]
    pieces, head = [], bottom_head
    for top, bottom in zip(edges[-2::-1], edges[:0:-1], strict=True):
        pieces.append(_integrate(case, (top + bottom) / 2, 0, flux, (bottom, top), head))
        head = float(pieces[-1](top)[0])
    return Wave(case, 0.0, flux, tuple(edges[1:-1]), tuple(reversed(pieces)))


def _integrate(
    case: Case, soil_depth: float, speed: float, base_flux: float, span: tuple[float, float], head: float
) -> Piece:
    from scipy.integrate import solve_ivp  # slow to import

    curves = FloatCurves(case)

    def slope(_: float, h: Array) -> list[float]:
        flux = base_flux + (speed * curves.water_content(h[0], soil_depth) if speed else 0)
        return [1 - flux / curves.conductivity(h[0], soil_depth)]

    scale = _TOLERANCE * float(case.column.depth)
    try:
        run = solve_ivp(slope, span, [head], "DOP853", dense_output=True, rtol=_TOLERANCE, atol=scale)
        if run.success:
            return run.sol
    except ZeroDivisionError:
        pass
    raise InputError(
        "the soil dries out before it can carry this flux. Use a smaller one, or a wetter bottom."
    )
