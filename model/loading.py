"""Find a case by path or by name, and read it."""

import os
import re
import tomllib
from bisect import bisect_left
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from . import limits
from .case import Case
from .errors import InputError, excerpt, suggestion
from .hydrus.project import read_project
from .settings import apply_settings
from .tables.key import beside
from .text import read_text

_EXAMPLES = Path(__file__).parent.parent / "examples"
_PARSER_LIMITS = (ValueError, ArithmeticError, RecursionError)  # a long integer, an exponent, and nesting
_SUSPECT = re.compile(r"[\d_]{9}|[\[{]")  # no other line can raise them


@cache
def example_names() -> tuple[str, ...]:
    """The shipped cases."""
    return tuple(sorted(path.stem for path in _EXAMPLES.glob("*.toml")))


def example_files() -> tuple[str, ...]:
    """The shipped files that are not cases."""
    paths = (path for path in _EXAMPLES.glob("[a-z]*.*") if path.suffix != ".toml")
    return tuple(sorted(path.name for path in paths))


def example_text(name: str) -> str:
    """The case file of a shipped case, or another shipped file by its full name."""
    files = {each: f"{each}.toml" for each in example_names()} | {each: each for each in example_files()}
    if name not in files:
        raise InputError(f"no example is called {excerpt(name)}. {suggestion(name, files)}")
    return (_EXAMPLES / files[name]).read_text(encoding="utf-8")


def load_case(case: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Case:
    """Read a shipped case by its name, a TOML file or a HYDRUS-1D folder. `settings` act as `--set` does."""
    try:
        path = _locate(case)
        if path.is_dir():
            sections = apply_settings(read_project(path).sections, settings or {})
            return Case(**beside(sections, path, if_not_here=True))
        text = read_text(path, limits.CASE_BYTES)
        sections = _parse(text.content)
        if text.code_page_guessed and not str(sections).isascii():
            raise InputError("the file is not Unicode, so its accented text is ambiguous. Save it as UTF-8.")
        sections = beside(sections, path.parent)
        if settings:
            sections = beside(apply_settings(sections, settings), path.parent, if_not_here=True)
        return Case(**sections)
    except InputError as error:
        raise InputError("\n".join(f"{case}: {line}" for line in str(error).splitlines())) from None


def _locate(case: str | os.PathLike[str]) -> Path:
    # A name always means the shipped case, so that no stray file can change what `verify` tests.
    if isinstance(case, str) and case in example_names():
        return _EXAMPLES / f"{case}.toml"
    if not os.path.exists(case):
        raise InputError(f"no such file or shipped case. {suggestion(Path(case).stem, example_names())}")
    return Path(case)


def _parse(text: str) -> dict[str, Any]:
    try:
        return _toml(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        shown = " in " + excerpt(text.split("\n")[int(line[1]) - 1]) if line else ""
        raise InputError(
            f'not valid TOML: {error}{shown}. Write each key once, as key = 0.5 or key = "text", '
            "with a decimal point and straight quotes."
        ) from None
    except _PARSER_LIMITS as error:
        # These errors carry no position, but the parser reads in order: find the shortest start that fails.
        lines = text.split("\n")
        suspects = [k for k, line in enumerate(lines) if _SUSPECT.search(line)]
        found = bisect_left(suspects, True, key=lambda last: _exceeds_the_parser(lines[: last + 1]))
        index = [*suspects, len(lines) - 1][found]
        fault = "a list is too deeply nested" if isinstance(error, RecursionError) else "a number is too long"
        raise InputError(f"line {index + 1}: {fault} in {excerpt(lines[index])}. Simplify it.") from None


def _toml(text: str) -> dict[str, Any]:
    # A no-break space pasted from a page looks like a space, and TOML refuses it.
    return tomllib.loads(text.replace("\xa0", " "), parse_float=Decimal)


def _exceeds_the_parser(lines: list[str]) -> bool:
    try:
        _toml("\n".join(lines))
    except _PARSER_LIMITS as error:
        return not isinstance(error, tomllib.TOMLDecodeError)  # which only says that a value was cut short
    return False
