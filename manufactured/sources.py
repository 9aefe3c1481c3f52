"""The source that makes a solution exact, from the oracle at each depth and interpolated in time."""

from dataclasses import dataclass, field

import numpy as np

from ..model import Case, InputError
from .interpolation import MOST_POINTS, Array, fit, leja_points, misfit, stack
from .sampling import Sampler
from .series import Source
from .solution import Manufactured

_TIGHTEST = 1e-14  # interpolation magnifies the samples' round-off some tens of times
_FIRST_POINTS = 6
_MEND = "Make θ smooth in time, shorten the run or loosen the tolerance."


def source(case: Case, solution: Manufactured, tolerance: float = _TIGHTEST) -> Source:
    """S = ∂θ/∂t − L(θ). The oracle works on each depth when it is first asked for."""
    sampler = Sampler(case, solution, checked_tolerance(tolerance))
    depth, end = float(case.column.depth), float(case.time.end)
    return Source(depth, end, tolerance, sampler.scale, TimeSeries(sampler))


def checked_tolerance(tolerance: float) -> float:
    if not _TIGHTEST <= tolerance <= 1e-2:
        raise InputError(f"the tolerance {tolerance} is out of range. Use a value from {_TIGHTEST} to 0.01.")
    return tolerance


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """Depths to Chebyshev coefficients in time. Each depth is fitted once, whatever its neighbours."""

    sampler: Sampler
    known: dict[float, Array] = field(default_factory=dict)

    def __call__(self, z: Array) -> Array:
        depths, places = np.unique(z, return_inverse=True)
        if new := [depth for depth in depths if depth not in self.known]:
            self._fit(np.array(new))
        return stack([self.known[depth] for depth in depths])[places]

    def _fit(self, z: Array) -> None:
        """Add times until the fit at each depth predicts the oracle's newest values."""
        sampler = self.sampler
        if sampler.is_steady:
            self.known.update(zip(z, sampler(z, 0.0)[:, None], strict=True))
            return
        if sampler.fewest_times > MOST_POINTS:
            raise InputError(f"{sampler.solution.name} changes too abruptly for {MOST_POINTS} times. {_MEND}")
        allowed = sampler.tolerance * sampler.scale
        values, errors = np.empty((0, len(z))), np.full(len(z), np.inf)
        for t in float(sampler.case.time.end) * (1 + leja_points()) / 2:
            values = np.vstack([values, sampler(z, t)])
            if len(values) < max(_FIRST_POINTS, sampler.fewest_times):
                continue
            errors = misfit(values)
            done = errors <= allowed
            self.known.update(zip(z[done], fit(values[:, done]).T, strict=True))
            z, values, errors = z[~done], values[:, ~done], errors[~done]
            if not z.size:
                return
        raise InputError(
            f"the source of {sampler.solution.name} cannot be interpolated in time at depth "
            f"{z[errors.argmax()]:.10g}: after {MOST_POINTS} times it is off by {errors.max():.1e}, and "
            f"{allowed:.1e} is allowed. {_MEND}"
        )
