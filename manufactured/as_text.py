"""An arithmetic that writes down what it is asked to compute, so that the oracle's curves become formulas."""

from collections.abc import Callable
from dataclasses import dataclass

from ..oracle.arithmetic.systems import Arithmetic


def _joined_by(symbol: str) -> Callable[["Text", "Text"], "Text"]:
    return lambda left, right: Text(f"({left.text}){symbol}({right.text})")


@dataclass(frozen=True)
class Text:
    text: str

    __add__, __sub__, __mul__, __truediv__ = map(_joined_by, "+-*/")

    def __neg__(self) -> "Text":
        return Text(f"-({self.text})")


def _applying(form: str) -> Callable[[Text], Text]:
    return lambda argument: Text(form.format(argument.text))


AS_TEXT = Arithmetic(
    number=lambda value: Text(str(value)),
    exp=_applying("exp({})"),
    expm1=_applying("exp({}) - 1"),
    log=_applying("log({})"),
    log1p=_applying("log(1 + ({}))"),
)
