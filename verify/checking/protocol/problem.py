"""What a checked solver is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....manufactured import Source
from ...references.kernels import Kernel
from ...references.soils import Soil

Array = NDArray[np.floating]

_MARGIN = 1e-4  # of the run: room for a difference quotient in time, and far less than any step


@dataclass(frozen=True, eq=False)
class Problem:
    """∂θ/∂t = L + source with closed ends, from t = 0 to `end`. Functions take numbers or arrays."""

    depth: float
    end: float
    kernel: Kernel
    soil: Soil
    start: Callable[[ArrayLike], Array] = field(repr=False)
    forcing: Source = field(repr=False)
    offset: float = 0.0  # added to the initial state

    @property
    def kernel_breaks(self) -> Array:
        """The sorted distances at which the kernel starts, bends or ends."""
        breaks = np.array(self.kernel.breaks)
        breaks.flags.writeable = False
        return breaks

    def head(self, theta: ArrayLike) -> Any:
        return self.soil.head(theta)

    def conductivity(self, theta: ArrayLike) -> Any:
        return self.soil.conductivity(theta)

    def initial(self, z: ArrayLike) -> Any:
        return self.start(z) + self.offset

    def source(self, z: ArrayLike, t: ArrayLike) -> Any:
        forcing, t = self.forcing, np.asarray(t, dtype=float)
        if t.ndim == 0 and 0 <= t <= forcing.end:
            return forcing(z, t)
        inside = np.clip(t, 0, forcing.end)
        if 0 < np.abs(t - inside).max(initial=0) <= _MARGIN * forcing.end:
            return 2 * forcing(z, inside) - forcing(z, 2 * inside - t)
        return forcing(z, t)
