"""The column and the length of run in which a solver with a kernel is tried."""

from fractions import Fraction

import numpy as np

from .... import oracle
from ....manufactured import steady
from ....manufactured.resting import prefers_resting_ends, working_heads, working_range
from ....model import Case, InputError
from ....model.numbers import show
from ....model.physics.kernels import Centred
from ...references import kernels as plain
from ...references.kernels import plain_kernel
from ...references.soils import plain_soil

_HORIZONS = 10  # in the column, so that the coarsest grid has four cells in each. On two, no order shows
_HEAD_RANGES = 4  # in the column. In a longer one, water at rest at both ends leaves the soil's range
_CLOSEST = 1 / 2000  # of the column: the end nodes of degree 70, or a third of the finest cell
_WORKS = 'For instance, berino works with kernel = {shape = "uniform", horizon = 3, power = 1}.'


def setting_of(case: Case) -> Case:
    """Only the column, the soil and the kernel count."""
    if len(case.strata) > 1:
        raise InputError("layers: check takes them at kernel.horizon = 0. With a kernel, give one [soil].")
    tables = {
        "units": case.units.as_given(),
        "column": {"depth": _depth(case)},
        "soil": case.soil.as_given(),
        "kernel": case.kernel.as_given(),
        "initial": {"theta": (case.soil.theta_r + case.soil.theta_s) / 2},
    }
    setting = Case(**tables, time={"end": 1, "step": 1})
    dz = _CLOSEST * float(setting.column.depth)
    return with_duration(setting, stable_step(setting, theta_range(setting), dz))


def with_duration(case: Case, duration: float) -> Case:
    end = Fraction(f"{duration:.1e}")
    return case.with_settings({"time": {"end": end, "step": end}})


def _depth(case: Case) -> Fraction:
    kernel = case.kernel
    if not isinstance(kernel, Centred):
        return case.column.depth
    depth = min(case.column.depth, _HORIZONS * kernel.horizon)
    if not prefers_resting_ends(case):
        return depth
    longest = Fraction(f"{_HEAD_RANGES * np.ptp(working_heads(case)):.1e}")
    if kernel.horizon > longest:
        raise InputError(
            f"kernel.horizon: with power {show(kernel.power)} in this soil, check takes at most "
            f"{show(longest)}. {_WORKS}"
        )
    return depth if depth <= longest else longest // kernel.horizon * kernel.horizon


def theta_range(case: Case) -> tuple[float, float]:
    """The water contents that the trials visit."""
    if not prefers_resting_ends(case):
        return working_range(case.soil)
    theta = steady(case).initial(np.linspace(0, float(case.column.depth), 65))
    return theta.min(), theta.max()


def stable_step(case: Case, thetas: tuple[float, float], dz: float, has_head: bool = False) -> float:
    """2/ρ on nodes that are dz apart, with ρ Gershgorin's bound on the Jacobian in that range of θ."""
    soil, kernel, depth = plain_soil(case.soil), plain_kernel(case), float(case.column.depth)
    theta = np.linspace(*thetas, 65)
    k, h = soil.conductivity(theta), soil.head(theta)
    dk, dh, fall = np.abs(np.gradient(k, theta)), np.gradient(h, theta), np.ptp(h) + depth
    if isinstance(kernel, plain.Centred):
        # The strong bonds are short: they join like soil, over a small part of the fall in H.
        bond = (k * dh + dk * fall * min(2 * kernel.horizon / depth, 1) / 2).max()
        # A pole makes ∫γ infinite. A grid feels it only down to the distance between its nodes.
        xi = np.geomspace(min(dz, kernel.horizon / 2), kernel.horizon, 257)
        middle = (xi[1:] + xi[:-1]) / 2
        total = 2 * (kernel(xi[0]) * xi[0] + kernel(middle) @ np.diff(xi))
        if has_head:  # which draws on the nearest node by w(0)/d
            total += 2 * (kernel(xi[0]) * xi[0] ** 2 + middle * kernel(middle) @ np.diff(xi)) / xi[0]
    else:
        bond, total = k.max() * dh.max() + dk.max() * fall / 2, float(oracle.kernel_integral(case))
    return float(1 / (total * bond))
