"""The one exception for bad input, and the wording that its messages share."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import TypeVar

Entry = TypeVar("Entry")


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the mend."""


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put the name of a file, a case or a column before what is found wrong with it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them all."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean {by_lower_case[nearest[0]]}?"
    return f"Choose from: {', '.join(by_lower_case.values())}."


def excerpt(value: object, length: int = 60) -> str:
    """Users' text, quoted and short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= length else text[:length] + "…")


def look_up(entries: Mapping[str, Entry], name: str, kind: str, part: str) -> Entry:
    """A kernel, soil or method by its name. No part of the product guesses at one it lacks."""
    if name not in entries:
        raise InputError(f"{part} does not know the {kind} {excerpt(name)}. It takes: {', '.join(entries)}.")
    return entries[name]
