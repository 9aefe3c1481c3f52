"""Solutions whose water is at rest at both ends, as a kernel of power 2 needs.

With that power L holds the term K·∂H/∂z·log(distance) beside a closed end. Here ∂H/∂z vanishes as the cube
of the distance, so the term is bounded and has two derivatives.
"""

import numpy as np

from .. import oracle
from ..model import Case, InputError
from ..model.physics.soils import Soil, VanGenuchten
from ..oracle.physics.curves import Curves
from .as_text import AS_TEXT, Text
from .solution import Manufactured

_STEP = "(0.5 - 0.5625*cos({x}) + 0.0625*cos(3*{x}))"  # from 0 to 1, with the slope ¾·sin³x


def needs_resting_ends(case: Case) -> bool:
    """Whether L is unbounded at a closed end towards which water flows."""
    return case.kernel.pole >= 2


def prefers_resting_ends(case: Case) -> bool:
    """With a fractional power, L has a fractional power of the distance there, which no table can follow."""
    return needs_resting_ends(case) or case.kernel.pole.denominator > 1


def single_soil(case: Case) -> Soil:
    if len(case.strata) > 1:
        raise InputError("layers: the ready-made solutions fit one soil. Give [soil], or write your own θ.")
    return case.soil


def working_range(soil: Soil) -> tuple[float, float]:
    """Water contents on the bend of the retention curve, far from its singular ends whatever n is."""
    m = float(1 - 1 / soil.n) if isinstance(soil, VanGenuchten) else 1
    dry, wet = float(soil.theta_r) + float(soil.theta_s - soil.theta_r) * np.array([0.25, 0.7]) ** m
    return float(dry), float(wet)


def working_heads(case: Case) -> tuple[float, float]:
    dry, wet = (float(oracle.head(case, theta)) for theta in working_range(single_soil(case)))
    return dry, wet


def resting_profile(case: Case) -> str:
    """θ(z) as a formula: wet above, dry below, and at rest at both ends."""
    return _water_content(case.soil, _head(case)[0])


def resting_ends(case: Case) -> Manufactured:
    """Analytic in depth and linear in time. θ at the ends themselves does not change."""
    start, x = resting_profile(case), f"(z/({case.column.depth}))"
    theta = Manufactured(start).initial(np.linspace(0, float(case.column.depth), 257))
    room = min(theta.min() - float(case.soil.theta_r), float(case.soil.theta_s) - theta.max())
    change = f"{min(0.03 * np.ptp(theta), room / 2):.3e}*sin(pi*{x})**4*sin(4*{x} + 1)"
    return Manufactured(f"{start} + t/({case.time.end})*{change}", "resting ends")


def drying_resting_ends(case: Case) -> Manufactured:
    """From the same start, slightly curved in time. The ends dry too."""
    head, step, span = _head(case)
    fall = f"{0.05 * span:.3e}*{nearly_linear(case)}*(1 + {step})"
    return Manufactured(_water_content(case.soil, f"{head} - {fall}"), "drying, with resting ends")


def nearly_linear(case: Case) -> str:
    """From 0 to about 1. The source's curvature in time would drown a stepper's error in a small L."""
    tau = f"(t/({case.time.end}))"
    return f"({tau} + 0.02*(1 - exp(-2*{tau})))"


def _head(case: Case) -> tuple[str, str, float]:
    """h = H + z, where H steps down from a wet top to a dry bottom. Also that step, and the range of h."""
    (dry, wet), depth = working_heads(case), float(case.column.depth)
    step = _STEP.format(x=f"pi*z/({case.column.depth})")
    shape = f"z - {(wet - dry) / 2 + depth:.6e}*{step}"
    highest = Manufactured(shape).initial(np.linspace(0, depth, 257)).max()
    return f"{wet - (wet - dry) / 4 - highest:.6e} + {shape}", step, wet - dry


def _water_content(soil: Soil, head: str) -> str:
    """The retention curve as a formula. Its numbers are exact, or the ends would not be quite at rest."""
    return Curves(soil, AS_TEXT).water_content(Text(head)).text
