"""The curves of unsaturated soil, in any arithmetic. docs/model.md has the formulas."""

from typing import Any

from ...model.errors import look_up
from ...model.physics.soils import BrooksCorey, Gardner, Haverkamp, Soil, VanGenuchten
from ..arithmetic.systems import Arithmetic


class _VanGenuchten:
    """Powers are taken through logarithms of x and 1 − x, so that nothing cancels in dry soil."""

    def __init__(self, soil: VanGenuchten, f: Arithmetic) -> None:
        self.f, m = f, 1 - 1 / soil.n
        self.alpha, self.n, self.m, self.lm = map(f.number, (soil.alpha, soil.n, m, soil.l * m))
        self.k_s, self.log_entry = f.number(soil.k_s), None
        if soil.air_entry:
            self.log_entry, log_rest = self._logarithms(f.number(soil.air_entry))
            self.k_s *= self.k_s / self._mualem(self.log_entry, log_rest)

    def at_saturation(self, se: Any) -> tuple[Any, Any]:
        f = self.f
        log_x = f.log(se) / self.m
        if self.log_entry is not None:
            log_x += self.log_entry
        log_rest = f.log1p(-f.exp(log_x))
        return self._mualem(log_x, log_rest), -f.exp((log_rest - log_x) / self.n) / self.alpha

    def conductivity(self, head: Any) -> Any:
        return self._mualem(*self._logarithms(head))

    def saturation(self, head: Any) -> Any:
        log_x = self._logarithms(head)[0]
        return self.f.exp(self.m * (log_x if self.log_entry is None else log_x - self.log_entry))

    def _logarithms(self, head: Any) -> tuple[Any, Any]:
        """Of x = 1/(1 + u) and of 1 − x, where u = (α|h|)ⁿ."""
        f = self.f
        log_u = self.n * f.log(-head * self.alpha)
        return -f.log1p(f.exp(log_u)), -f.log1p(f.exp(-log_u))

    def _mualem(self, log_x: Any, log_rest: Any) -> Any:
        pores = self.f.expm1(self.m * log_rest)
        return self.k_s * self.f.exp(self.lm * log_x) * pores * pores


class _Gardner:
    def __init__(self, soil: Gardner, f: Arithmetic) -> None:
        self.f, self.alpha, self.k_s = f, f.number(soil.alpha), f.number(soil.k_s)

    def at_saturation(self, se: Any) -> tuple[Any, Any]:
        return self.k_s * se, self.f.log(se) / self.alpha

    def conductivity(self, head: Any) -> Any:
        return self.k_s * self.saturation(head)

    def saturation(self, head: Any) -> Any:
        return self.f.exp(self.alpha * head)


class _Haverkamp:
    def __init__(self, soil: Haverkamp, f: Arithmetic) -> None:
        self.f, self.alpha, self.beta = f, f.number(soil.alpha), f.number(soil.beta)
        self.k_s, self.a, self.gamma = map(f.number, (soil.k_s, soil.a, soil.gamma))

    def at_saturation(self, se: Any) -> tuple[Any, Any]:
        f = self.f
        log_suction = (f.log(self.alpha) + f.log1p(-se) - f.log(se)) / self.beta
        return self._conductivity(log_suction), -f.exp(log_suction)

    def conductivity(self, head: Any) -> Any:
        return self._conductivity(self.f.log(-head))

    def saturation(self, head: Any) -> Any:
        return self.alpha / (self.alpha + self.f.exp(self.beta * self.f.log(-head)))

    def _conductivity(self, log_suction: Any) -> Any:
        return self.k_s * self.a / (self.a + self.f.exp(self.gamma * log_suction))


class _BrooksCorey:
    def __init__(self, soil: BrooksCorey, f: Arithmetic) -> None:
        self.f, self.alpha, self.n = f, f.number(soil.alpha), f.number(soil.n)
        self.k_s, self.k_power = f.number(soil.k_s), f.number(2 / soil.n + soil.l + 2)

    def at_saturation(self, se: Any) -> tuple[Any, Any]:
        log_se = self.f.log(se)
        return self.k_s * self.f.exp(self.k_power * log_se), -self.f.exp(-log_se / self.n) / self.alpha

    def conductivity(self, head: Any) -> Any:
        return self.k_s * self.f.exp(self.k_power * self._log_saturation(head))

    def saturation(self, head: Any) -> Any:
        return self.f.exp(self._log_saturation(head))

    def _log_saturation(self, head: Any) -> Any:
        return -self.n * self.f.log(-head * self.alpha)


SOIL_MODELS: dict[str, Any] = {
    "van-genuchten": _VanGenuchten,
    "gardner": _Gardner,
    "haverkamp": _Haverkamp,
    "brooks-corey": _BrooksCorey,
}


class Curves:
    def __init__(self, soil: Soil, arithmetic: Arithmetic) -> None:
        self._model = look_up(SOIL_MODELS, soil.model, "soil", "the oracle")(soil, arithmetic)
        self._theta_r, self._span = map(arithmetic.number, (soil.theta_r, soil.theta_s - soil.theta_r))

    def at_theta(self, theta: Any) -> tuple[Any, Any]:
        """K and h."""
        return self._model.at_saturation((theta - self._theta_r) / self._span)

    def at_head(self, head: Any) -> tuple[Any, Any]:
        """K and h."""
        return self._model.conductivity(head), head

    def water_content(self, head: Any) -> Any:
        return self._theta_r + self._span * self._model.saturation(head)
