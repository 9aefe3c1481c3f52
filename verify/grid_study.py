"""The observed order, Richardson's extrapolation and the grid convergence index, from any program's results.

The procedure is that of Celik et al., Journal of Fluids Engineering 130 (2008), 078001.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import InputError

_SAFETY = 1.25  # Celik's factor for three grids
_ITERATIONS = 10_000
_FAILED = "an order cannot be read from it"


@dataclass(frozen=True, kw_only=True)
class GridStudy:
    """What the three finest grids show. What they cannot show is None."""

    order: float | None
    extrapolated: float | None = None  # the limit of a result
    gci: float | None = None  # the uncertainty of the finest result, as a share of it
    behaviour: str  # converging, oscillating, diverging or constant
    remarks: tuple[str, ...] = ()
    spacings: tuple[float, ...] = ()  # from the coarsest to the finest
    distances: tuple[float, ...] = ()  # the errors, or how far each result lies from the limit

    def meets(self, expected: float) -> bool:
        """Whether it converges without oscillation, at that order less 0.1 or faster."""
        return self.behaviour == "converging" and self.order is not None and self.order >= expected - 0.1


def grid_study(
    *,
    cells: Iterable[float] | None = None,
    spacings: Iterable[float] | None = None,
    values: Iterable[float] | None = None,
    errors: Iterable[float] | None = None,
    dimension: int = 1,
) -> GridStudy:
    """Give the grids as `cells` or as `spacings`, and the results as `values` or as `errors`, in any order.

    Values have an unknown limit. Errors tend to 0. `cells` counts all the cells of a grid in this
    `dimension`.
    """
    if (cells is None) == (spacings is None) or (values is None) == (errors is None):
        raise InputError("give either cells or spacings, and either values or errors.")
    if dimension not in (1, 2, 3):
        raise InputError(f"the dimension is {dimension}. Use 1, 2 or 3.")
    grids = np.array(list(spacings if cells is None else cells), dtype=float)  # pyright: ignore
    results = np.array(list(errors if values is None else values), dtype=float)  # pyright: ignore
    _check(grids, results, counted=cells is not None)
    h = grids if cells is None else grids ** (-1 / dimension)
    coarse_first = np.argsort(-h)
    return (_of_errors if values is None else _of_values)(h[coarse_first], results[coarse_first])


def _check(grids: NDArray[np.float64], results: NDArray[np.float64], counted: bool) -> None:
    if grids.shape != results.shape or not np.isfinite([grids, results]).all():
        raise InputError(
            "each grid needs one finite result. Fill in what is missing, or leave that grid out."
        )
    if grids.size < 3:
        raise InputError(
            f"there are too few rows: {grids.size}. An order needs the results of three grids or more."
        )
    if grids.min() <= 0 or np.unique(grids).size < grids.size:
        raise InputError("the grids' sizes must be positive, and differ. Give one row for each grid.")
    if counted and (grids % 1).any():
        raise InputError("the cells are not whole numbers. If these are lengths, call them h, or spacings.")


def _of_errors(h: NDArray[np.float64], errors: NDArray[np.float64]) -> GridStudy:
    sizes = np.abs(errors[-3:])
    shown: dict[str, Any] = {"spacings": tuple(h.tolist()), "distances": tuple(np.abs(errors).tolist())}
    if not sizes.all():
        return GridStudy(
            order=None, behaviour="constant", remarks=(f"An error is 0, so {_FAILED}.",), **shown
        )
    earlier, order = (np.diff(np.log(sizes)) / np.diff(np.log(h[-3:]))).tolist()
    behaviour, remarks = "converging", []
    if order <= 0:
        behaviour, remarks = (
            "diverging",
            ["The error does not fall from the last grid but one to the finest."],
        )
    elif earlier <= 0 or np.ptp(np.sign(errors[-3:])):
        behaviour, remarks = (
            "oscillating",
            ["The error changes its sign or its trend, so the order is doubtful."],
        )
    elif order < 0.2:
        remarks = ["It hardly falls. Is this a result, and not an error? Or has it reached a floor?"]
    return GridStudy(
        order=order, behaviour=behaviour, remarks=(*remarks, *_unsettled(earlier, order)), **shown
    )


def _of_values(h: NDArray[np.float64], values: NDArray[np.float64]) -> GridStudy:
    behaviour, order = _celik(h[-3:], values[-3:])
    spacings, (middle, fine) = tuple(h.tolist()), values[-2:].tolist()
    if order is None:
        remark = {
            "constant": f"Two grids give the same result, so {_FAILED}.",
            "diverging": "The changes do not shrink as the grid does, so there is no limit to extrapolate "
            "to.",
            "oscillating": f"The results oscillate, and {_FAILED}.",
        }[behaviour]
        return GridStudy(order=None, behaviour=behaviour, remarks=(remark,), spacings=spacings)
    correction = (fine - middle) / float(np.expm1(min(order * log(h[-2] / h[-1]), 700)))
    remarks = _unsettled(_celik(h[-4:-1], values[-4:-1])[1] if h.size > 3 else None, order)
    if behaviour == "oscillating":
        remarks.append(
            "The results oscillate, so the order is only apparent. Trust their range before the limit."
        )
    if min(h[-3:-1] / h[-2:]) < 1.3:
        remarks.append(
            "Two grids differ by less than 1.3 times, so other errors may pass for that of the grid."
        )
    return GridStudy(
        order=order,
        extrapolated=fine + correction,
        gci=_SAFETY * abs(correction / fine) if fine else None,
        behaviour=behaviour,
        remarks=tuple(remarks),
        spacings=spacings,
        distances=tuple(np.abs(values - fine - correction).tolist()),
    )


def _celik(h: NDArray[np.float64], values: NDArray[np.float64]) -> tuple[str, float | None]:
    """The p with |ε₃₂/ε₂₁| = r₂₁ᵖ·(r₃₂ᵖ − s)/(r₂₁ᵖ − s), where s is the sign of that ratio of changes."""
    from scipy.optimize import brentq  # slow to import

    (coarse_change, fine_change), (coarse_step, fine_step) = np.diff(values), -np.diff(np.log(h))
    if not coarse_change or not fine_change:
        return "constant", None
    ratio = coarse_change / fine_change
    sign = np.sign(ratio)

    def shift(p: float) -> float:
        """Celik's q, written so that nothing overflows."""
        fine, coarse = (step * p + np.log1p(-sign * np.exp(-step * p)) for step in (fine_step, coarse_step))
        return float(fine - coarse)

    def defect(p: float) -> float:
        return p * fine_step - log(abs(ratio)) - shift(p)

    if defect(1e-6) < 0:
        return "converging" if sign > 0 else "oscillating", float(brentq(defect, 1e-6, 1e5, xtol=1e-14))  # pyright: ignore
    if sign > 0:
        return "diverging", None
    # Swings that grow have no such p. Celik's absolute value gives them an apparent order all the same.
    order = 1.0
    for _ in range(_ITERATIONS):
        order, before = abs(log(abs(ratio)) + shift(order)) / fine_step, order
        if not 1e-6 < order < 100:
            break
        if abs(order - before) < 1e-13:
            return "oscillating", order
    return "oscillating", None


def _unsettled(earlier: float | None, order: float) -> list[str]:
    if earlier is None or abs(earlier - order) <= 0.2:
        return []
    return [f"Coarser grids gave the order {earlier:.2f}, so it has not settled."]
