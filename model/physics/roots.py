"""Uptake by roots: a(h)·b(z)·T/max(∫ab dz, ω), with the stress a, the density b and the demand T."""

from fractions import Fraction
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from ..schema import BadKey, FormulaKey, Numbers, Positive, Section, number, one_of
from ..tables.key import reads_tables
from .conditions import InTime, with_defaults

STRESS_KEYS = {"feddes": ("heads", "rates"), "s-shaped": ("h50", "p", "h4")}
Compensation = Annotated[Fraction, number(lambda x: 0 < x <= 1, "Use a value above 0, up to 1 for none.")]
HalvingHead = Annotated[Fraction, number(lambda x: x < 0, "Use the negative head at which uptake is halved.")]
LastHead = Annotated[Fraction, number(lambda x: x < 0, "Use the negative head at which uptake ends.")]


class Roots(Section):
    transpiration: InTime
    density: FormulaKey
    compensation: Compensation = Fraction(1)
    stress: Annotated[str, one_of(*STRESS_KEYS)]
    heads: Numbers = ()
    rates: Numbers = ()
    h50: HalvingHead | None = None
    p: Positive | None = None
    h4: LastHead | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for stress, keys in STRESS_KEYS.items():
            needed = [key for key in keys if key != "h4"]
            for key in keys:
                if stress == self.stress and key in needed and not getattr(self, key):
                    raise BadKey(key, f"missing. The stress {stress} needs {' and '.join(needed)}.")
                if stress != self.stress and getattr(self, key):
                    raise BadKey(key, f'it belongs to stress = "{stress}". Remove it, or ask for that.')
        if self.density.uses("t"):
            raise BadKey("density", "roots do not grow here. Give a formula without t.")
        if self.stress == "feddes":
            self._check_feddes()
        return self

    def _check_feddes(self) -> None:
        if len(self.heads) != 5:
            raise BadKey(
                "heads", "give five: [h1, h2, h3_high, h3_low, h4], such as [-10, -25, -200, -800, -8000]."
            )
        h1, h2, *h3, h4 = self.heads
        if not ((h1 > h2 or h1 == h2 == 0) and h2 >= max(h3) and min(h3) > h4):
            raise BadKey(
                "heads", "they are out of order. List them from wet to dry: h1 > h2 ≥ h3_high, h3_low > h4."
            )
        if len(self.rates) != 2 or not self.rates[0] >= self.rates[1] >= 0:
            raise BadKey("rates", "give two demands, [high, low], at which h3_high and h3_low apply.")


RootsOrNone = Annotated[
    Roots | None, BeforeValidator(with_defaults), reads_tables(transpiration="transpiration")
]
