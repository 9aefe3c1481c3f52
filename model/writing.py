"""A case as the text of a case file."""

from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from .case import Case
from .formula import Formula
from .sections import FORMAT
from .tables.key import Loaded
from .tables.saved import Saved

_DIGITS = Context(prec=40)  # a fraction that is no decimal is rounded far below what a float holds


def case_text(case: Case) -> str:
    """A table that was read from a file is written as its path."""
    return toml_text({"format": FORMAT, **case.as_given()})


def toml_text(sections: Mapping[str, Any]) -> str:
    import tomli_w  # seldom needed

    return tomli_w.dumps(_plain(sections))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, Formula):
        return _plain(value.tree) if isinstance(value.tree, Fraction) else value.text
    if isinstance(value, Fraction):
        whole = value.denominator == 1 and abs(value) < 2**63
        return int(value) if whole else _DIGITS.divide(Decimal(value.numerator), value.denominator)
    if isinstance(value, Loaded):
        return {"path": value.saved.name, **value.saved.reading.as_given()}
    return value.name if isinstance(value, Saved) else value
