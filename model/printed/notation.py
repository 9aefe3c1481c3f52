"""Cells in LaTeX, Markdown, Fortran or print, as plain text."""

import re
from math import prod

from ..tables.sheet.values import is_missing

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans("−–‑×·⋅✕\xa0\u202f\u2009", "---xxxx   ")
_SYMBOLS = {"times": "×", "cdot": "·", "Delta": "Δ", "delta": "δ", "infty": "∞", "tau": "τ", "theta": "θ"}
_SYMBOLS |= dict.fromkeys(("Vert", "lVert", "rVert", "norm"), "‖")
_STYLE = re.compile(
    r"text[a-z]*|math[a-z]+|bf|it|rm|em|emph|bm|boldsymbol|num|si|mbox|hbox|underline|left|right|[bB]igg?[lr]?"
    r"|q?quad|displaystyle|small|footnotesize|bfseries|ensuremath|operatorname|makecell|thead|tablenum"
)
_DECIMAL = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_EXPONENTS = re.compile(
    rf"({_DECIMAL})(?:"
    r" ?[eEdDqQ] ?([-+]? ?\d+)"  # 1.6D-02
    r"| ?[x*] ?10 ?(?:\^|\*\*)\(?([-+]?\d+)\)?"  # 1.6×10^-2
    r"| ?\(([-+]\d+|0+)\)"  # 1.6(-2)
    r")"
)
_WITHOUT_E = re.compile(r"([-+]?\d?\.\d+)([-+]\d{1,3})")  # Fortran drops the E of 1.6E-102
_POWER = re.compile(r"(\d+(?:\.\d+)?) ?(?:\^|\*\*)\(?([-+]?\d{1,3})\)?")
_PRODUCT = re.compile(r"\d{1,9}(?: ?[xX] ?\d{1,9}){1,2}")
_BRACKETED_RATE = re.compile(r"(?<=[\d)]) ?[(\[] ?(?:[-+]?\d+[.,]\d+|[-—*]*|nan|n/a) ?[)\]]$", re.IGNORECASE)


def without_markup(text: str) -> str:
    """`$\\mathbf{1.6\\times10^{-2}}$` is 1.6×10^-2."""
    if "\\" in text:
        text = re.sub(r"\\(?:[hv]?phantom|(?:cell|row|text)?color|hspace|footnote|tnote)\{[^{}]*\}", "", text)
        text = re.sub(r"\\(?:[dt]|nice|s)?frac\s*(?:\{([^{}]*)\}|(\d))\s*", r"\1\2/", text)
        text = re.sub(r"\\[,;:!()]", "", text).replace("\\|", "‖").replace("~", " ")
        text = re.sub(r"\\([A-Za-z]+)", lambda command: _spelled(command[1]), text).replace("\\", "")
    text = re.sub(r"<sup>(.*?)</sup>", r"^\1", text)
    text = re.sub(r"[${}`]|</?(?:sub|b|i)>", "", text).strip()
    return " ".join(re.sub(r"^(\*\*?|__)([^*]+)\1$", r"\2", text).split())


def _spelled(command: str) -> str:
    return "" if _STYLE.fullmatch(command) else _SYMBOLS.get(command, command)


def plain_number(cell: str) -> str | None:
    """The number in a cell, as in 1.6e-2, with its digits and its decimal mark as they were printed."""
    if _PLAIN.fullmatch(cell):
        return cell
    if len(cell) > 100 or not any(map(str.isdigit, cell)):
        return None
    cell = _BRACKETED_RATE.sub("", _in_ascii(cell))
    cell = re.sub(r"([eE][-+]\d+) ?\(\d+\)$", r"\1", cell)  # after an exponent, a whole number is a rate too
    if _PLAIN.fullmatch(cell):
        return cell
    if match := _EXPONENTS.fullmatch(cell) or _WITHOUT_E.fullmatch(cell):
        return f"{match[1]}e{match[match.lastindex or 0].replace(' ', '')}"
    if sides := grid_sides(cell):
        return str(prod(sides))
    numerator, bar, denominator = (part.strip() for part in cell.partition("/"))
    try:
        return f"{_power(numerator) / (_power(denominator) if bar else 1):.16e}"
    except (ValueError, ArithmeticError):
        return None


def grid_sides(cell: str) -> tuple[int, ...]:
    """The cells along each side of a grid that is written as 32x32 or 32²."""
    cell = _in_ascii(cell)
    if _PRODUCT.fullmatch(cell):
        return tuple(map(int, re.findall(r"\d+", cell)))
    power = re.fullmatch(r"(\d{1,9})\^([23])", cell)
    return (int(power[1]),) * int(power[2]) if power else ()


def is_blank(cell: str) -> bool:
    """Whether it stands where there is no number, as a dash, NaN or Fortran's stars do."""
    return is_missing(cell.strip("()[]")) or cell.lower().lstrip("+-") in ("infinity", "∞")


def _in_ascii(cell: str) -> str:
    raised = re.sub(r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), cell)
    return raised.translate(_SIGNS).replace("--", "-")


def _power(text: str) -> float:
    if match := _POWER.fullmatch(text):
        return float(match[1]) ** int(match[2])
    if not _PLAIN.fullmatch(text):
        raise ValueError(text)
    return float(text)
