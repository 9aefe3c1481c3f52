"""The two manufactured solutions for a solver with a kernel, fitted to a case's column, soil and kernel."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev

from ....manufactured import Manufactured
from ....manufactured.resting import (
    drying_resting_ends,
    nearly_linear,
    prefers_resting_ends,
    resting_ends,
    working_range,
)
from ....model import Case, InputError
from ....model.physics.kernels import Centred
from ...references.soils import plain_soil
from ..protocol.problem import Array, End
from .quick_source import quick_table
from .setting import setting_of, stable_step, theta_range, with_duration
from .state_trial import CannotBeTried, StateTrial
from .trial import FLOOR, LIMIT_FLOOR, Conditions, Trial, Trials, least_distance, problem_in

_RESOLUTIONS = (40, 80, 160, 320, 640)
_LONG_RUN = 8  # stable steps of the coarsest even grid
_DRY_RUN = 4  # such steps, which is the fewest that a run takes


def kernel_trials(case: Case, conditions: Conditions) -> Trials:
    """Cases that share their column, soil and kernel share the tables."""
    if not conditions.source:
        raise InputError(
            "with a kernel, no exact solution is without a source. Drop --no-source, or use horizon 0."
        )
    if conditions != Conditions() and not (isinstance(case.kernel, Centred) and case.kernel.power in (0, 1)):
        raise InputError(
            "check takes an open end at horizon 0, or with a kernel of power 0 or 1. Use one of those."
        )
    return _build(setting_of(case), conditions)  # pyright: ignore[reportArgumentType]  # a frozen model is hashable


@lru_cache(maxsize=8)
def _build(case: Case, conditions: Conditions) -> Trials:
    depth, thetas, has_head = float(case.column.depth), theta_range(case), "head" in conditions
    # Above power 1 the finest grid is so stiff that L does nothing in its one stable step, and would hide a
    # fault.
    long = case.kernel.pole > 1
    long_run = _LONG_RUN * stable_step(case, thetas, depth / _RESOLUTIONS[0])
    longer = with_duration(case, long_run) if long else case
    # A source changes θ by under 0.05, or 0.01 in a centred kernel's linear trial. So each table errs by
    # under a twentieth of what is asked of its trial.
    tolerance = 5 * FLOOR if isinstance(case.kernel, Centred) else FLOOR
    linear = _trial(case, _solutions(case)[0], conditions, tolerance)
    curved = _trial(longer, _solutions(longer)[1], conditions, LIMIT_FLOOR, inflow=-1)

    def step_on(z: Array) -> float:
        return stable_step(case, thetas, least_distance(np.r_[0, z, depth]), has_head)

    linear = replace(linear, stable_step=step_on if has_head else None)
    curved = replace(curved, stable_step=step_on if has_head or long else None)
    problem, z = linear.problem, np.linspace(0, depth, 65)
    change = linear.exact(z, problem.end) - linear.exact(z, 0)
    change_by_flow = linear.size(z, change - problem.end * problem.source(z, problem.end / 2))
    resolutions = tuple(_aligned(each, problem.kernel_breaks / depth) for each in _RESOLUTIONS)
    return Trials(linear, curved, resolutions, change_by_flow)


def dry_band(case: Case, conditions: Conditions, lowest: float, highest: float) -> StateTrial:
    """θ − θr falls geometrically between two heads, and is linear in time. The error is that of the head."""
    if prefers_resting_ends(case):
        raise CannotBeTried("with a kernel, its problems need power 0 or 1")
    case, soil = setting_of(case), plain_soil(case.soil)
    depth, residual = float(case.column.depth), soil.theta_r
    dry, wet = (float(soil.water_content(head)) - residual for head in (lowest, highest))
    thetas = (residual + 0.8 * dry, residual + min(1.2 * wet, (wet + soil.theta_s - residual) / 2))

    def step_on(z: Array) -> float:
        return stable_step(case, thetas, least_distance(np.r_[0, z, depth]), "head" in conditions)

    case = with_duration(case, _DRY_RUN * stable_step(case, thetas, depth / _RESOLUTIONS[0]))
    x, tau = f"(z/({case.column.depth}))", f"(t/({case.time.end}))"
    profile = f"{wet:.6e}*exp({np.log(dry / wet):.6f}*(0.5 - 0.53*cos(0.2 + 2.7*{x})))"
    exact = Manufactured(f"{residual!r} + {profile}*(1 + 0.03*{tau}*sin(4*{x} + 1))", "dry")
    problem = _trial(case, exact, conditions, LIMIT_FLOOR).problem

    def final_head(z: Array) -> Array:
        return soil.head(exact.theta(z, problem.end))

    heads = final_head(np.linspace(0, depth, 65))
    return StateTrial(
        problem,
        exact.theta,
        stable_step=step_on,
        uncertainty=0.03 * wet * LIMIT_FLOOR,
        per_theta=lambda z: 1 / (soil.capacity(final_head(z)) * (highest - lowest)),
        heads=(float(heads.min()), float(heads.max())),
        resolutions=tuple(_aligned(each, problem.kernel_breaks / depth) for each in _RESOLUTIONS),
    )


def _aligned(target: int, shares: Array) -> int:
    """The even count within 15% of the target whose cells best fit the kernel's breaks.

    A break then falls at one place in a cell on every grid, also with a cell more or less, and the
    error's constant does not wobble.
    """

    def misfit(count: int) -> tuple[float, int]:
        return round(np.abs(count * shares - np.round(count * shares)).max(), 9), abs(count - target)

    return min(range(target * 17 // 20, target * 23 // 20 + 1, 2), key=misfit)


def _solutions(case: Case) -> tuple[Manufactured, Manufactured]:
    """Linear and curved in time. In a stable run a centred kernel moves little water, so θ changes less."""
    if prefers_resting_ends(case):
        return resting_ends(case), drying_resting_ends(case)
    tau = f"(t/({case.time.end}))"
    linear, curved = f"0.15*{tau}", f"0.15*(1 - exp(-2*{tau}))"
    if isinstance(case.kernel, Centred):
        linear, curved = f"0.03*{tau}", f"0.1*{nearly_linear(case)}"
    return _profile(case, "linear in time", linear), _profile(case, "curved in time", curved)


def _profile(case: Case, name: str, growth: str) -> Manufactured:
    """Wetter near the top. Poles at x = 0.2 ± 0.71i keep a fixed order from looking spectral."""
    (dry, wet), x = working_range(case.soil), f"(z/({case.column.depth}))"
    share = f"-0.2 + 1.05/(1 + 2*({x} - 0.2)**2) + {growth}*sin(4*{x} + 1)"  # from 0.1 to 1
    return Manufactured(f"{dry:.8f} + {wet - dry:.8f}*({share})", name)


def _trial(
    case: Case, exact: Manufactured, conditions: Conditions, tolerance: float, inflow: int = 1
) -> Trial:
    """`inflow` is the sign of a given flux."""
    ends = {name: _end(case, exact, name, getattr(conditions, name), inflow) for name in ("top", "bottom")}
    with_ends = case.with_settings({name: table for name, (table, _) in ends.items()})
    forcing = quick_table(with_ends, exact, tolerance)
    problem = problem_in(case, exact.initial, forcing, **{name: end for name, (_, end) in ends.items()})
    return Trial(problem, exact.theta, "mean" if isinstance(case.kernel, Centred) else "largest")


def _end(
    case: Case, exact: Manufactured, name: str, kind: str, inflow: int
) -> tuple[dict[str, object] | None, End]:
    """The condition as a case has it, and as the solver gets it."""
    soil = plain_soil(case.soil)
    end = float(case.time.end)
    z = 0 if name == "top" else float(case.column.depth)
    if kind == "head":
        series = Chebyshev.interpolate(lambda t: soil.head(exact.theta(z, t)), 20, [0, end])
        return {"theta": exact.expression}, End(kind, series)
    if kind == "flux":
        mean = inflow * float(f"{soil.conductivity(exact.initial(z)):.2e}")
        series = Chebyshev([1.5 * mean, mean / 2], [0, end])
        return {"flux": f"{mean}*(1 + t/({case.time.end}))"}, End(kind, series)
    return {"drainage": "free"} if kind == "free" else None, End(kind)
