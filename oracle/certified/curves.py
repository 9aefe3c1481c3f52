"""The curves of unsaturated soil in Arb, for real intervals, complex boxes and Taylor series."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...model.errors import look_up
from ...model.physics.soils import BrooksCorey, Gardner, Haverkamp, Soil, VanGenuchten
from .numbers import REAL, Functions, ball, finite


def _gardner_of_saturation(soil: Gardner, se: Any, f: Functions) -> tuple[Any, Any]:
    return se * ball(soil.k_s), f["log"](se) * ball(1 / soil.alpha)


def _gardner_of_head(soil: Gardner, head: Any, f: Functions) -> Any:
    return finite(f["exp"](head * ball(soil.alpha))) * ball(soil.k_s)


def _haverkamp_of_saturation(soil: Haverkamp, se: Any, f: Functions) -> tuple[Any, Any]:
    log_suction = (f["log"]((1 - se) * ball(soil.alpha)) - f["log"](se)) * ball(1 / soil.beta)
    return _haverkamp(soil, log_suction, f), -finite(f["exp"](log_suction))


def _haverkamp_of_head(soil: Haverkamp, head: Any, f: Functions) -> Any:
    return _haverkamp(soil, f["log"](-head), f)


def _haverkamp(soil: Haverkamp, log_suction: Any, f: Functions) -> Any:
    return finite(ball(soil.k_s * soil.a) / (finite(f["exp"](log_suction * ball(soil.gamma))) + ball(soil.a)))


def _van_genuchten_of_saturation(soil: VanGenuchten, se: Any, f: Functions) -> tuple[Any, Any]:
    # With x = xₑ·Se^(1/m), the head is −((1 − x)/x)^(1/n)/α.
    log_x = f["log"](se) * ball(soil.n / (soil.n - 1))
    if soil.air_entry:
        log_x += _logarithms(soil, ball(soil.air_entry), REAL)[0]
    x = finite(f["exp"](log_x))
    # Next to saturation, 1 − x rounds to 0.
    log_rest = f["log"](-f["expm1"](log_x)) if f is REAL and x > 0.5 else finite(f["log1p"](-x))
    head = finite(f["exp"]((log_rest - log_x) * ball(1 / soil.n))) * ball(-1 / soil.alpha)
    return _mualem(soil, log_x, log_rest, f), head


def _van_genuchten_of_head(soil: VanGenuchten, head: Any, f: Functions) -> Any:
    return _mualem(soil, *_logarithms(soil, head, f), f)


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


def _brooks_corey_of_saturation(soil: BrooksCorey, se: Any, f: Functions) -> tuple[Any, Any]:
    log_suction = f["log"](se) * ball(-1 / soil.n)  # in units of 1/α
    return _brooks_corey(soil, log_suction, f), finite(f["exp"](log_suction)) * ball(-1 / soil.alpha)


def _brooks_corey_of_head(soil: BrooksCorey, head: Any, f: Functions) -> Any:
    return _brooks_corey(soil, f["log"](head * ball(-soil.alpha)), f)


def _brooks_corey(soil: BrooksCorey, log_suction: Any, f: Functions) -> Any:
    return finite(f["exp"](log_suction * ball(-2 - soil.n * (soil.l + 2)))) * ball(soil.k_s)


class SoilModel(NamedTuple):
    of_saturation: Callable[[Any, Any, Functions], tuple[Any, Any]]
    of_head: Callable[[Any, Any, Functions], Any]


SOIL_MODELS = {
    "van-genuchten": SoilModel(_van_genuchten_of_saturation, _van_genuchten_of_head),
    "gardner": SoilModel(_gardner_of_saturation, _gardner_of_head),
    "haverkamp": SoilModel(_haverkamp_of_saturation, _haverkamp_of_head),
    "brooks-corey": SoilModel(_brooks_corey_of_saturation, _brooks_corey_of_head),
}


def of_saturation(soil: Soil, se: Any, f: Functions) -> tuple[Any, Any]:
    """K and h."""
    return look_up(SOIL_MODELS, soil.model, "soil", "certify").of_saturation(soil, se, f)


def of_head(soil: Soil, head: Any, f: Functions) -> Any:
    """K."""
    return look_up(SOIL_MODELS, soil.model, "soil", "certify").of_head(soil, head, f)
