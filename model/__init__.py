"""What is to be solved: cases, their exact parameters and their formulas."""

from typing import TYPE_CHECKING

from ..lazy import lazy_attributes
from .errors import InputError

if TYPE_CHECKING:
    from .case import Case
    from .formula import Formula
    from .loading import example_names, example_text, load_case
    from .parsing import parse_formula

__all__ = ["Case", "Formula", "InputError", "example_names", "example_text", "load_case", "parse_formula"]

__getattr__ = lazy_attributes(
    __name__,
    {
        "case": ("Case",),
        "formula": ("Formula",),
        "loading": ("example_names", "example_text", "load_case"),
        "parsing": ("parse_formula",),
    },
)
__dir__ = __all__.copy
