"""Rain on Gardner soil over a water table: the classical equation's solution by Srivastava and Yeh (1991).

In cm and hours, with α = 1, u = exp(h) obeys a linear equation: (θs − θr) ∂u/∂t = −∂q/∂z, q = k_s (u − u′).
The Laplace transform of u's change is solved layer by layer, and inverted on Talbot's contour.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import InputError

Real, Complex = NDArray[np.float64], NDArray[np.complexfloating]

_K_S = {1: (1.0,), 2: (10.0, 1.0)}  # from the top down
_THICKNESS, _SPAN = 10.0, 0.40 - 0.06
_RAIN_BEFORE, _RAIN = 0.1, 0.9
_POINTS = 32  # the quadrature's error falls as 3.89⁻ᴺ, and its round-off grows as exp(0.17 N)
_TIMES = (1e-100, 1e100)  # those that a case can hold


def srivastava_yeh(depths: ArrayLike, time: float, *, layers: int = 1) -> Real:
    """The exact head in cm of the case `srivastava-yeh`, or with two layers of `srivastava-yeh-layers`.

    Depths are in cm, and the time in hours. The water content is 0.06 + 0.34·exp(head).
    """
    if layers not in _K_S:
        raise InputError(f"layers is {layers!r}. Use 1 or 2.")
    z, k_s = np.asarray(depths, dtype=float), _K_S[layers]
    if not ((z >= 0) & (z <= (bottom := len(k_s) * _THICKNESS))).all():
        raise InputError(f"a depth lies outside the column. Use depths from 0 to {bottom:g} cm.")
    if not (time == 0 or _TIMES[0] <= time <= _TIMES[1]):
        raise InputError(f"the time is {time}. Use 0, or from {_TIMES[0]:g} to {_TIMES[1]:g} hours.")
    layer = np.minimum(z // _THICKNESS, len(k_s) - 1).astype(int)
    below_top = np.asarray(z - layer * _THICKNESS)
    u = np.choose(layer, _steady(k_s, below_top))
    if time:
        s, weights = _talbot(float(time))
        u = np.array(u)
        for number, (mu, reflection, amplitude) in enumerate(_transformed_change(k_s, s)):
            y = below_top[layer == number, None]
            shape = np.exp((0.5 - mu) * y) * (1 + reflection * np.exp(2 * mu * (y - _THICKNESS)))
            u[layer == number] += (shape @ (amplitude * weights)).imag
    return np.log(u)


def _steady(k_s: tuple[float, ...], below_top: Real) -> list[Real]:
    """u in each layer under the earlier rain."""
    profiles, at_bottom = [], 1.0
    for k in reversed(k_s):
        far = _RAIN_BEFORE / k
        profiles.append(far + (at_bottom - far) * np.exp(below_top - _THICKNESS))
        at_bottom = far + (at_bottom - far) * np.exp(-_THICKNESS)
    return profiles[::-1]


def _transformed_change(k_s: tuple[float, ...], s: Complex) -> list[tuple[Complex, Complex, Complex]]:
    """For each layer: μ of its mode exp((½ − μ)z), the share reflected from below, and the amplitude.

    u and q are continuous, so their ratio is carried up from the water table, and then q down from the rain.
    """
    modes, ratio = [], 0.0
    for k in reversed(k_s):
        mu = np.sqrt(0.25 + _SPAN * s / k)
        forward, backward = k * (0.5 + mu), k * (0.5 - mu)  # q/u of each
        reflection = (ratio * forward - 1) / (1 - ratio * backward)
        returned = reflection * np.exp(-2 * mu * _THICKNESS)
        at_top = forward + returned * backward
        passed = np.exp((0.5 - mu) * _THICKNESS) * (forward + reflection * backward) / at_top
        modes.append((mu, reflection, at_top, passed))
        ratio = (1 + returned) / at_top
    changes, inflow = [], (_RAIN - _RAIN_BEFORE) / s
    for mu, reflection, at_top, passed in reversed(modes):
        changes.append((mu, reflection, inflow / at_top))
        inflow = inflow * passed
    return changes


def _talbot(time: float) -> tuple[Complex, Complex]:
    """f(time) = Im Σ weights·F(s): midpoints on the upper half of Weideman's (2006) contour."""
    angle = np.arange(1, _POINTS, 2) * np.pi / _POINTS
    cotangent = 1 / np.tan(0.6407 * angle)
    path = _POINTS * (0.5017 * angle * cotangent - 0.6122 + 0.2645j * angle)
    slope = 0.5017 * (cotangent - 0.6407 * angle * (1 + cotangent**2)) + 0.2645j
    return path / time, 2 * np.exp(path) * slope / time
