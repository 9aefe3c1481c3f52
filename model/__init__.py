"""What is to be solved: cases, their exact parameters and their formulas."""

from .case import Case
from .errors import InputError
from .formula import Formula
from .loading import example_names, example_text, load_case
from .parsing import parse_formula

__all__ = ["Case", "Formula", "InputError", "example_names", "example_text", "load_case", "parse_formula"]
