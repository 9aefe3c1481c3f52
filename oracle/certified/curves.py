"""The curves of unsaturated soil in Arb, for real intervals, complex boxes and Taylor series."""

from typing import Any

from ...model.physics.soils import Gardner, Haverkamp, Soil, VanGenuchten
from .numbers import REAL, Functions, ball, finite


def of_saturation(soil: Soil, se: Any, f: Functions) -> tuple[Any, Any]:
    """K and h."""
    if isinstance(soil, Gardner):
        return se * ball(soil.k_s), f["log"](se) * ball(1 / soil.alpha)
    if isinstance(soil, Haverkamp):
        log_suction = (f["log"]((1 - se) * ball(soil.alpha)) - f["log"](se)) * ball(1 / soil.beta)
        return _haverkamp(soil, log_suction, f), -finite(f["exp"](log_suction))
    # With x = xₑ·Se^(1/m), the head is −((1 − x)/x)^(1/n)/α.
    log_x = f["log"](se) * ball(soil.n / (soil.n - 1))
    if soil.air_entry:
        log_x += _logarithms(soil, ball(soil.air_entry), REAL)[0]
    x = finite(f["exp"](log_x))
    # Next to saturation, 1 − x rounds to 0.
    log_rest = f["log"](-f["expm1"](log_x)) if f is REAL and x > 0.5 else finite(f["log1p"](-x))
    head = finite(f["exp"]((log_rest - log_x) * ball(1 / soil.n))) * ball(-1 / soil.alpha)
    return _mualem(soil, log_x, log_rest, f), head


def of_head(soil: Soil, head: Any, f: Functions) -> Any:
    """K."""
    if isinstance(soil, Gardner):
        return finite(f["exp"](head * ball(soil.alpha))) * ball(soil.k_s)
    if isinstance(soil, Haverkamp):
        return _haverkamp(soil, f["log"](-head), f)
    return _mualem(soil, *_logarithms(soil, head, f), f)


def _haverkamp(soil: Haverkamp, log_suction: Any, f: Functions) -> Any:
    return finite(ball(soil.k_s * soil.a) / (finite(f["exp"](log_suction * ball(soil.gamma))) + ball(soil.a)))


def _logarithms(soil: VanGenuchten, head: Any, f: Functions) -> tuple[Any, Any]:
    """With u = (α|h|)ⁿ, those of x = 1/(1 + u) and 1 − x = 1/(1 + 1/u)."""
    log_u = f["log"](head * ball(-soil.alpha)) * ball(soil.n)
    log_x, log_rest = (-finite(f["log1p"](finite(f["exp"](power)))) for power in (log_u, -log_u))
    return log_x, log_rest


def _mualem(soil: VanGenuchten, log_x: Any, log_rest: Any, f: Functions) -> Any:
    """K is proportional to x^(lm)·(1 − (1 − x)^m)², and is Ks at the air entry."""
    m = 1 - 1 / soil.n

    def relative(log_x: Any, log_rest: Any, f: Functions) -> Any:
        connected = f["expm1"](log_rest * ball(m))
        return f["exp"](log_x * ball(soil.l * m)) * connected * connected

    at_entry = relative(*_logarithms(soil, ball(soil.air_entry), REAL), REAL) if soil.air_entry else 1
    return finite(relative(log_x, log_rest, f) * (ball(soil.k_s) / at_entry))
