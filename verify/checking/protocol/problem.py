"""What a checked solver is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike, NDArray

from ....manufactured import Source
from ...references.kernels import Kernel
from ...references.soils import Soil

Array = NDArray[np.floating]

KINDS = ("closed", "flux", "head", "free")  # their places are their codes in a program's file
_MARGIN = 1e-4  # of the run: room for a difference quotient in time, and far less than any step
_CHIRP = 1e5  # so fast that on any grid the values look random


@dataclass(frozen=True, eq=False)
class End:
    """The condition at one end of the column."""

    kind: str = "closed"
    series: Chebyshev = field(default_factory=lambda: Chebyshev([0.0]), repr=False)

    def value(self, t: ArrayLike) -> Any:
        """The head, or the flux into the column. It is 0 for a closed end and for free drainage."""
        return self.series(np.asarray(t, dtype=float))


@dataclass(frozen=True, eq=False)
class Wall:
    """The condition at the top or the bottom of a plane."""

    kind: str
    data: Callable[[ArrayLike, ArrayLike], Array] = field(repr=False)

    def value(self, s: ArrayLike, t: ArrayLike) -> Any:
        """The head, or the flux into the soil, at x = s. It is 0 if the wall is closed or drains freely."""
        return self.data(s, t)


@dataclass(frozen=True, eq=False)
class Problem:
    """∂θ/∂t = L + source, from t = 0 to `end`. Functions take numbers or arrays.

    With layers, each curve of the soil takes the depth too. A depth on an interface belongs to the layer
    below.
    """

    depth: float
    end: float
    kernel: Kernel | None  # None for the classical equation
    soil: Soil  # the top one
    start: Callable[[ArrayLike], Array] = field(repr=False)
    forcing: Source = field(repr=False)
    offset: float = 0.0  # added to the initial state
    top: End = End()
    bottom: End = End()
    interfaces: tuple[float, ...] = ()
    soils: tuple[Mapping[str, Any], ...] = ()  # each layer's keys and values, as in a case file
    width: float | None = None  # of a plane
    tolerance: float | None = field(default=None, kw_only=True)  # for a solver that chooses its own steps
    lower_soils: tuple[Soil, ...] = field(default=(), repr=False)
    breaks: tuple[float, ...] = field(default=(), repr=False)  # of the initial state, besides the interfaces
    roughness: float = field(default=0.0, repr=False)  # the size of a disturbance of the initial state
    # Where θ does not tell the head: under a water table, and to few digits in dry soil.
    start_head: Callable[..., Array] | None = field(default=None, repr=False, kw_only=True)

    @property
    def horizon(self) -> float:
        """The length of the longest bond. It is 0 for the classical equation."""
        return self.kernel.breaks[-1] if self.kernel else 0.0

    @property
    def kernel_breaks(self) -> Array:
        """The sorted distances at which the kernel starts, bends or ends."""
        breaks = np.array(self.kernel.breaks if self.kernel else ())
        breaks.flags.writeable = False
        return breaks

    def head(self, theta: ArrayLike, z: ArrayLike | None = None) -> Any:
        return self._curve("head", theta, z)

    def conductivity(self, theta: ArrayLike, z: ArrayLike | None = None) -> Any:
        return self._curve("conductivity", theta, z)

    def water_content(self, head: ArrayLike, z: ArrayLike | None = None) -> Any:
        return self._curve("water_content", head, z)

    def capacity(self, head: ArrayLike, z: ArrayLike | None = None) -> Any:
        """dθ/dh."""
        return self._curve("capacity", head, z)

    def conductivity_at_head(self, head: ArrayLike, z: ArrayLike | None = None) -> Any:
        return self._curve("conductivity_at_head", head, z)

    def _curve(self, name: str, values: ArrayLike, z: ArrayLike | None) -> Any:
        if not self.interfaces:
            return getattr(self.soil, name)(values)
        if z is None:
            raise TypeError(f"with layers, problem.{name} takes the depth as a second argument")
        values, layers = np.broadcast_arrays(values, np.searchsorted(self.interfaces, z, side="right"))
        result = np.empty(values.shape, np.result_type(values, float))
        for layer, soil in enumerate((self.soil, *self.lower_soils)):
            result[layers == layer] = getattr(soil, name)(values[layers == layer])
        return result[()]

    def initial(self, z: ArrayLike) -> Any:
        theta = self.start(z) + self.offset
        if not self.roughness:
            return theta
        return theta + self.roughness * np.sin(_CHIRP * np.divide(z, self.depth) ** 2)

    def initial_head(self, z: ArrayLike) -> Any:
        return self.start_head(z) if self.start_head else self.head(self.initial(z), z)

    def source(self, z: ArrayLike, t: ArrayLike) -> Any:
        forcing, t = self.forcing, np.asarray(t, dtype=float)
        if t.ndim == 0 and 0 <= t <= forcing.end:
            return forcing(z, t)
        inside = np.clip(t, 0, forcing.end)
        if 0 < np.abs(t - inside).max(initial=0) <= _MARGIN * forcing.end:
            return 2 * forcing(z, inside) - forcing(z, 2 * inside - t)
        return forcing(z, t)


@dataclass(frozen=True, eq=False)
class PlaneProblem(Problem):
    """Its sides are mirrors, through which nothing flows. Its data take x first, and its ends are `Wall`s."""

    def initial(self, x: ArrayLike, z: ArrayLike) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return cast(Any, self.start)(x, z) + self.offset

    def initial_head(self, x: ArrayLike, z: ArrayLike) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self.start_head(x, z) if self.start_head else self.head(self.initial(x, z))

    def source(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return cast(Any, self.forcing)(x, z, t)
