"""A source as a Chebyshev series in time at each depth."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import InputError
from .interpolation import Array, chebyshev

_OVERSHOOT = 1e-9  # a clock that adds up its steps passes the end by their round-off
_GRIDS_KEPT = 8


@dataclass(frozen=True, eq=False)
class Source:
    """S(z, t) for arrays that broadcast, within about tolerance · scale. It can be pickled."""

    depth: float
    end: float
    tolerance: float
    scale: float  # the size of the larger of ∂θ/∂t and L
    series: Callable[[Array], Array] = field(repr=False)  # depths to coefficients[depth, degree in time]
    _grids: dict[bytes, Array] = field(default_factory=dict, init=False, repr=False)

    def __call__(self, z: ArrayLike, t: ArrayLike) -> Array:
        z, t = np.asarray(z, dtype=float), np.asarray(t, dtype=float)
        t = _within(t, self.end, "time")
        coefficients = self._coefficients(z.ravel())
        count = coefficients.shape[1]
        polynomials = chebyshev(2 * t / self.end - 1, count)
        if z.ndim == 1 and t.ndim == 0:
            return coefficients @ polynomials
        if z.ndim == 1 and t.shape[-1] == 1:
            return polynomials[..., 0, :] @ coefficients.T
        return np.einsum("...k,...k->...", coefficients.reshape(*z.shape, count), polynomials)

    def _coefficients(self, z: Array) -> Array:
        """A solver asks for the same depths at every step, so the last few grids are remembered."""
        key = z.tobytes()
        coefficients = self._grids.get(key)
        if coefficients is None:
            if len(self._grids) >= _GRIDS_KEPT:
                self._grids.clear()
            coefficients = self._grids[key] = self.series(_within(z, self.depth, "depth"))
        return coefficients


def _within(values: Array, limit: float, name: str) -> Array:
    if values.ndim == 0 and 0 <= float(values) <= limit:
        return values
    inside = np.clip(values, 0, limit)
    stray = values[~(np.abs(values - inside) <= _OVERSHOOT * limit)]
    if stray.size:
        raise InputError(f"the source has no value at {name} {stray[0]:.10g}. Stay within 0 to {limit:.10g}.")
    return inside
