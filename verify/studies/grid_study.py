"""The observed order, Richardson's extrapolation and the grid convergence index, from any program's results.

The limit and the index are those of Celik et al., Journal of Fluids Engineering 130 (2008), 078001.
The order of an error, and every verdict, is the judge's.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import InputError
from ..claim import Verdict
from ..judge import Convergence, Order, Shape, judge_order, measure_order

Array = NDArray[np.float64]

_SAFETY = 1.25  # Celik's factor for three grids
_ITERATIONS = 10_000
_FAILED = "an order cannot be read from it"
_FLOOR = 1e-14  # as in `converges`; of a result, this share of its size
_CREDIBLE = (0.3, 8.0)  # the orders of methods in use, from a singular solution's to a high degree's


class _Evidence(NamedTuple):
    """What the judge is given."""

    levels: Array
    errors: Array
    are_spacings: bool
    floor: float = _FLOOR
    objection: str = ""  # why these errors, estimated from results, can support no order


@dataclass(frozen=True, kw_only=True)
class GridStudy:
    """What the grids show. What they cannot show is None."""

    order: float | None
    extrapolated: float | None = None  # the limit of a result, from the three finest grids
    gci: float | None = None  # the uncertainty of the finest result, as a share of it
    behaviour: str  # converging, oscillating, diverging or constant
    remarks: tuple[str, ...] = ()
    spacings: tuple[float, ...] = ()  # from the coarsest to the finest
    distances: tuple[float, ...] = ()  # the errors, or how far each result lies from the limit
    _evidence: _Evidence | None = field(default=None, repr=False, compare=False)

    def meets(self, expected: Order) -> bool:
        """Whether `converges` would support that order, or "spectral". Oscillating results meet none."""
        return judge_study(self, expected).verdict == Verdict.SUPPORTED


def judge_study(study: GridStudy, expected: Order) -> Convergence:
    if study._evidence is None:  # a study that was made by hand
        return judge_order(study.spacings, study.distances, expected, floor=_FLOOR, spacings=True)
    levels, errors, are_spacings, floor, objection = study._evidence
    found = judge_order(levels, errors, expected, floor=floor, spacings=are_spacings)
    # Any three results that close in on each other have an order, so a far higher one may be chance.
    is_far_higher = expected == "spectral" or (found.order or 0) > max(_CREDIBLE[1], expected + 1)
    if not objection and study.extrapolated is not None and len(study.spacings) == 3 and is_far_higher:
        objection = "Three results cannot show so high an order. Add a finer grid."
    if objection and found.verdict != Verdict.REFUTED:
        return replace(found, verdict=Verdict.INCONCLUSIVE, reason=objection)
    return found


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
    levels = grids if cells is None else grids ** (1 / dimension)
    study = _of_errors if values is None else _of_values
    return study(h[coarse_first], levels[coarse_first], results[coarse_first], are_spacings=cells is None)


def _check(grids: Array, results: Array, counted: bool) -> None:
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


def _of_errors(h: Array, levels: Array, errors: Array, are_spacings: bool) -> GridStudy:
    sizes = np.abs(errors)
    seen = measure_order(levels, sizes, floor=_FLOOR, spacings=are_spacings)
    remarks = [seen.reason]
    finest = errors[: 1 + int(np.abs(levels - (seen.levels or levels)[-1]).argmin())]  # short of round-off
    if seen.order is None:
        behaviour = "constant" if seen.at_round_off else "oscillating"
    elif seen.order <= 0 or seen.shape == Shape.GROWTH:
        behaviour = "diverging"
    elif np.ptp(np.sign(finest[-3:])) or (np.diff(np.abs(finest[-3:])) > 0).any():
        behaviour = "oscillating"
        remarks.append("The error changes its sign or its trend, so the order is doubtful.")
    else:
        behaviour = "converging"
    if seen.shape == Shape.STALL:
        remarks.insert(0, "It hardly falls. Is this a result, and not an error? Or has it reached a floor?")
    elif seen.shape == Shape.POWER and (seen.order or 0) > _CREDIBLE[1]:
        remarks.append("Few methods have so high an order. Check the grids' column and the dimension.")
    return GridStudy(
        order=seen.order,
        behaviour=behaviour,
        remarks=tuple(remarks),
        spacings=tuple(h.tolist()),
        distances=tuple(sizes.tolist()),
        _evidence=_Evidence(levels, sizes, are_spacings),
    )


def _of_values(h: Array, levels: Array, values: Array, are_spacings: bool) -> GridStudy:
    behaviour, order = _celik(h[-3:], values[-3:])
    spacings = tuple(h.tolist())
    evidence = _estimated_errors(h, levels, values, are_spacings)
    if order is None:
        remark = {
            "constant": f"Two grids give the same result, so {_FAILED}.",
            "diverging": "The changes do not shrink as the grid does, so there is no limit to extrapolate "
            "to.",
            "oscillating": f"The results oscillate, and {_FAILED}.",
        }[behaviour]
        return GridStudy(
            order=None, behaviour=behaviour, remarks=(remark,), spacings=spacings, _evidence=evidence
        )
    middle, fine = values[-2:].tolist()
    correction = (fine - middle) / float(np.expm1(min(order * log(h[-2] / h[-1]), 700)))
    remarks = []
    if not _CREDIBLE[0] <= order <= _CREDIBLE[1]:
        remarks.append(
            f"The order {order:.3g} is not credible for a method of fixed order, so do not trust the limit "
            "or the index. Check the grids' column and the dimension, and add a finer grid."
        )
    earlier = _celik(h[-4:-1], values[-4:-1])[1] if h.size > 3 else None
    if earlier is not None and abs(earlier - order) > 0.2:
        remarks.append(f"Coarser grids gave the order {earlier:.2f}, so it has not settled.")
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
        _evidence=evidence,
    )


def _estimated_errors(h: Array, levels: Array, values: Array, are_spacings: bool) -> _Evidence:
    """If the error is C·hᵖ, it is the change from the grid before over rᵖ − 1, where r is the grids' ratio.

    With equal ratios that factor is the same on every grid, and Celik's p has no say in the verdict.
    """
    floor = _FLOOR * float(np.abs(values).max())
    changes = np.diff(values)
    # Finer grids that change only the round-off say nothing of the trend.
    clear = max(int(np.flatnonzero(np.abs(changes) > 100 * floor).max(initial=0)) + 2, 3)
    behaviour, order = _celik(h[:clear][-3:], values[:clear][-3:])
    power = order if order and behaviour == "converging" else 1.0
    ratios = np.exp(np.minimum(-power * np.diff(np.log(h)), 700))  # of one error to the next
    errors = np.abs(changes) / (ratios - 1)
    if h.size == 3 and behaviour == "converging":  # two errors are too few, and the coarsest grid has one too
        errors = np.append(errors[0] * ratios[0], errors)
    objection = {
        "converging": "",
        "constant": "Two grids give the same result. Print more digits, or use coarser grids.",
        "diverging": "The changes between the finest grids do not shrink. Add a finer grid.",
        "oscillating": "The results oscillate, so their changes are not their errors. Add finer grids.",
    }[behaviour]
    return _Evidence(levels[-errors.size :], errors, are_spacings, floor, objection)


def _celik(h: Array, values: Array) -> tuple[str, float | None]:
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
    # Oscillations that grow have no such p. Celik's absolute value gives them an apparent order all the same.
    order = 1.0
    for _ in range(_ITERATIONS):
        order, before = abs(log(abs(ratio)) + shift(order)) / fine_step, order
        if not 1e-6 < order < 100:
            break
        if abs(order - before) < 1e-13:
            return "oscillating", order
    return "oscillating", None
