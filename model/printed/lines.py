"""A printed file as lines of cells, parted by commas, bars, spaces, LaTeX's or Tecplot's syntax."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from ..tables.sheet.splitting import SPACES, is_comment
from ..tables.sheet.values import is_number
from .notation import is_blank, plain_number, without_markup

_SEPARATORS = ("\t", ";", ",", "|", "&", SPACES)
_SAMPLE = 500  # lines that choose the separator
_BARS = str.maketrans("│┃║┆┊╎", "||||||")
_RULE = re.compile(r"[-=_~+|:*#%\s\u2500-\u257f]*")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_MARKUP = re.compile(r"[\\${`*<]|__")
# A rate or a unit in brackets stays with what it follows, as do the parts of 32 x 32 and of 1.6 × 10⁻².
_WORD = re.compile(r'"[^"]*"|(?:\d [x×] (?=\d)|\([^()]{0,40}\)|\S)+(?:\s+[(\[][^()\[\]]{0,40}[)\]])?')
_LATEX_RULE = re.compile(
    r"\\(?:(?:top|mid|bottom)rule|hline|addlinespace|endhead|endfirsthead)(?:\[[^\]]*\])?"
    r"|\\(?:cmidrule|cline|hhline|noalign)(?:\([^)]*\))?\{(?:[^{}]|\{[^{}]*\})*\}|^\s*\[[^\]]*(?:pt|ex|mm|em)\]"
)
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_TABULAR = re.compile(rf"\\begin\{{(?:tabular[*x]?|array|longtable|tblr)\}}(?:\[\w\])?(?:{_GROUP})*")


class Line(NamedTuple):
    number: int
    text: str
    cells: list[str]
    is_comment: bool = False
    starts_table: bool = False  # a zone of Tecplot, or a tabular of LaTeX


def split_lines(text: str) -> tuple[str, list[Line]]:
    """The separator, and the lines that are not rules. A blank line has no cells."""
    if _TABULAR.search(text) or re.search(r"&.*\\\\", text):
        return "&", list(_latex(text))
    lines = _COLOUR.sub("", text).translate(_BARS).split("\n")
    if re.search(r"^[ \t]*variables *=", text, re.IGNORECASE | re.MULTILINE):
        return SPACES, list(_tecplot(lines))
    with_digits = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    sample = with_digits[:: len(with_digits) // _SAMPLE + 1]
    scores = {each: sum(_score(_cells(line, each), each) for line in sample) for each in _SEPARATORS}
    # Spaces also part the words of titles and logs, so a separator that does nearly as well goes first.
    enough = 0.9 * max(scores.values())
    separator = next((each for each, score in scores.items() if score >= enough > 0), SPACES)
    return separator, list(_separated(lines, separator))


def holds_number(cell: str) -> bool:
    return plain_number(cell) is not None or is_number(cell)


def word_spans(text: str) -> list[tuple[int, int]]:
    return [word.span() for word in _WORD.finditer(text)]


def _score(cells: list[str], separator: str) -> float:
    """The right separator leaves the most numbers, and the fewest other cells."""
    numbers = sum(map(holds_number, cells))
    others = sum(not holds_number(cell) and not is_blank(cell) for cell in cells)
    least = 0 if separator == SPACES else 0.25
    return max(numbers - others / 2, least) if numbers and len(cells) > 1 else 0


def _separated(lines: list[str], separator: str) -> Iterator[Line]:
    for number, text in enumerate(lines, 1):
        if text.strip() and _RULE.fullmatch(text):
            continue
        commented = is_comment(text) or text.lstrip().startswith(("%", "!"))
        if commented:
            text = re.sub(r"^[\s#%!/]+", lambda marks: " " * len(marks[0]), text.replace("\t", "\t "))
        if separator == SPACES:
            text = _without_bars(text).expandtabs()
        cells = _cells(text, separator)
        yield Line(number, text, cells if any(cells) else [], commented)


def _without_bars(text: str) -> str:
    """Those of a norm, as in ||e||, stay."""
    return re.sub(r"(?<!\S)\|+(?!\S)|(?<=\d)\||\|(?= *[-\d])", lambda bars: " " * len(bars[0]), text)


def _cells(text: str, separator: str) -> list[str]:
    if separator == SPACES:
        cells = [word.strip('"') for word in _WORD.findall(_without_bars(text))]
    elif separator == "|":
        text = re.sub(r"\|\|([^|\s][^|]*)(?<!\s)\|\|", r"‖\1‖", text.replace("\\|", "‖"))
        cells = re.split(r"\|+", text.strip().strip("|"))
    elif '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError("a quotation mark is not closed, or a cell is very long. Mend it.") from None
    else:
        cells = text.split(separator)
    return [without_markup(cell) if _MARKUP.search(cell) else cell.strip() for cell in cells]


def _latex(text: str) -> Iterator[Line]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    number = 1
    is_inside = not _TABULAR.search(text)
    pieces = re.split(
        rf"({_TABULAR.pattern}|\\end\{{(?:tab|array|long|tblr)[^}}]*\}}|\\\\|\\tabularnewline)", text
    )
    for piece in pieces:
        if piece.startswith(("\\begin{", "\\end{")):
            is_inside = bool(_TABULAR.fullmatch(piece))
            yield Line(number, "", [], starts_table=True)
        elif is_inside and piece not in ("\\\\", "\\tabularnewline"):
            row = _LATEX_RULE.sub("", piece)
            cells = [each for cell in re.split(r"(?<!\\)&", row) for each in _spanned(cell)]
            if any(cells):
                yield Line(number + piece.rstrip().count("\n"), without_markup(row), cells)
        number += piece.count("\n")


def _spanned(cell: str) -> list[str]:
    """A cell over several columns stands in the first of them."""
    span = re.search(rf"\\multicolumn\s*\{{(\d{{1,2}})\}}\s*{_GROUP}", cell)
    text = re.sub(
        r"\\multirow\s*\{[^{}]*\}\s*(?:\{[^{}]*\}|\*)", "", cell.replace(span[0], "") if span else cell
    )
    return [without_markup(text), *[""] * (int(span[1]) - 1 if span else 0)]


def _tecplot(lines: list[str]) -> Iterator[Line]:
    names: list[str] = []
    in_variables = False
    for number, text in enumerate(lines, 1):
        if is_comment(text) or not text.strip():
            continue
        stated = re.match(r"\s*variables *=(.*)", text, re.IGNORECASE)
        in_variables = bool(stated) or (in_variables and text.lstrip(" \t,").startswith('"'))
        if in_variables:
            found = re.findall(r"\"([^\"]*)\"|'([^']*)'|([^\s,]+)", stated[1] if stated else text)
            names = [*([] if stated else names), *map("".join, found)]
            yield Line(number, "", [], starts_table=True)
            yield Line(number, "", names)
        elif re.search(r"\b(?:f|datapacking) *= *block", text, re.IGNORECASE):
            raise InputError(f"row {number}: the zone is packed in blocks. Write it with DATAPACKING=POINT.")
        elif re.match(r"\s*zone\b", text, re.IGNORECASE):
            title = re.search(r'\bt *= *(?:"([^"]*)"|([^\s,]+))', text, re.IGNORECASE)
            yield Line(number, "".join(title.groups("")) if title else "", [], starts_table=True)
            yield Line(number, "", names)
        elif "=" not in text:
            yield Line(number, text, text.replace(",", " ").split())
