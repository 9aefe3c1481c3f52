"""How a measured step limit scales, and where an estimate outgrows it beyond what was measured."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, floor, log
from typing import NamedTuple

from ...judge import measure_order

_DOUBT = 0.1  # of an exponent: limits that are good to 2% leave 0.06 between two neighbours
_EXCESS = 2  # of an estimate over an extrapolated limit, whose constant may still drift
_DECADES = 30  # so that a small constant cannot hide a wrong power
_TILT = 3  # added to an exponent, since the judge reads only series that fall


class Measured(NamedTuple):
    """The longest stable step in one experiment."""

    values: Mapping[str, float]  # of dz, D and beta
    stable: float
    unstable: float  # just longer, or infinite


class Excess(NamedTuple):
    name: str
    value: float
    times: float  # the estimate over the limit, where the variable has that value


def exponent_of(name: str, series: Sequence[Measured]) -> float | None:
    """The p of limit ≈ C·nameᵖ, from experiments in which that variable is changed."""
    if len({each.values[name] for each in series}) < len(series):  # a solver may round two grids to one
        return None
    limits = {
        each.values[name] / series[0].values[name]: each.unstable / series[0].unstable for each in series
    }
    order = measure_order(limits, [limit * x**_TILT for x, limit in limits.items()], spacings=True).order
    return None if order is None else order - _TILT


def first_excess(
    estimate: Callable[[Mapping[str, float]], float],
    name: str,
    series: Sequence[Measured],
    exponent: float,
    largest: float,
) -> Excess | None:
    """The nearest value, from 0 to `largest`, at which the estimate is well over the extrapolated limit.

    The exponent is rounded to a half in the estimate's favour, so that a logarithm counts as a constant.
    """
    ordered = sorted(series, key=lambda each: each.values[name])
    downwards = (ordered[0], 0.1, floor(2 * (exponent + _DOUBT)) / 2)
    upwards = (ordered[-1], 10.0, ceil(2 * (exponent - _DOUBT)) / 2)
    least, most = ordered[0].values, ordered[-1].values
    # Where the horizon sets beta, the cells shrink with it. They go on doing so.
    dz_power = log(most["dz"] / least["dz"]) / log(most[name] / least[name])
    for decades in range(1, _DECADES + 1):
        for start, factor, power in (downwards, upwards):
            value = min(start.values[name] * factor**decades, max(largest, start.values[name]))
            change = value / start.values[name]
            values = {**start.values, "dz": start.values["dz"] * change**dz_power, name: value}
            times = estimate(values) / (start.unstable * change**power)
            if times > _EXCESS:
                return Excess(name, value, times)
    return None
