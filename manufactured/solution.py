"""A water content known exactly, and the case in which to solve for it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import oracle
from ..model import Case, Formula, parse_formula
from ..model.numbers import exact
from ..oracle.arithmetic.formulas import as_formula
from .interpolation import Array

mp: Any = import_module("mpmath").mp  # mpmath builds its names at run time, out of a type checker's sight

Function: TypeAlias = Callable[[Any, Any], Any]


@dataclass(frozen=True, init=False)
class Manufactured:
    """θ(z, t), as a formula or as a function written with mpmath. It must be smooth in time."""

    expression: Formula | Function
    name: str
    breaks: tuple[Fraction, ...]  # the depths of its kinks and jumps
    regularity: float | None  # the s of the Hˢ that it just belongs to; None if it is smooth

    def __init__(
        self,
        expression: str | Formula | Function,
        name: str = "manufactured solution",
        breaks: Iterable[float | Fraction] = (),
        regularity: float | None = None,
    ) -> None:
        is_function = callable(expression) and not isinstance(expression, Formula)
        object.__setattr__(
            self, "expression", expression if is_function else as_formula(parse_formula(expression))
        )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "breaks", tuple(sorted(map(exact, breaks))))
        object.__setattr__(self, "regularity", regularity)

    @property
    def is_steady(self) -> bool:
        return isinstance(self.expression, Formula) and not self.expression.uses("t")

    def theta(self, z: ArrayLike, t: ArrayLike) -> Array:
        """θ in floats, where z and t broadcast."""
        if isinstance(self.expression, Formula):
            return self.expression(z, t)
        function = self.expression
        with mp.workdps(20):
            return np.vectorize(lambda z, t: float(function(mp.mpf(z), mp.mpf(t))), otypes=[float])(
                np.asarray(z, dtype=float), np.asarray(t, dtype=float)
            )

    def initial(self, z: ArrayLike) -> Array:
        return self.theta(z, 0.0)

    def precisely(self, z: Fraction, t: Fraction, digits: int) -> Any:
        """θ as an mpmath number."""
        if isinstance(self.expression, Formula):
            return oracle.evaluate(self.expression, z, t, digits)
        with mp.workdps(digits):
            return mp.mpf(self.expression(mp.mpf(z), mp.mpf(t)))

    def state(self, t: Fraction) -> Formula | Callable[[Any], Any]:
        """θ as the oracle takes it. A formula is told the time separately."""
        function = self.expression
        return function if isinstance(function, Formula) else lambda z: function(z, mp.mpf(t))


def closed(case: Case) -> Case:
    """The case with closed ends and no source of its own, which is what a manufactured source assumes."""
    return case.with_settings({"top": None, "bottom": None, "source": None})
