"""HYDRUS's files are read by position: labels are skipped, and values are Fortran's list input."""

import re
from fractions import Fraction
from pathlib import Path

from .. import limits
from ..errors import InputError, excerpt, naming
from ..numbers import exact
from ..text import read_text


def find(folder: Path, name: str) -> Path | None:
    """In any letter case."""
    found = sorted(path for path in folder.iterdir() if path.name.upper() == name)
    if len(found) > 1:
        raise InputError(f"{found[0].name} and {found[1].name} could both be meant. Remove one.")
    return found[0] if found else None


class Lines:
    """A file, and the place that has been reached in it."""

    def __init__(self, folder: Path, name: str) -> None:
        if not (path := find(folder, name)):
            raise InputError(f"the folder has no {name}. Give a whole HYDRUS-1D project, or a case file.")
        self.name, self.number, self.version = path.name, 0, 0
        with naming(path.name):
            self.lines = read_text(path, limits.TABLE_BYTES).content.rstrip().split("\n")
        if stated := re.match(r"\s*Pcp_File_Version\s*=\s*(\d{1,3})", self.lines[0], re.IGNORECASE):
            self.number, self.version = 1, int(stated[1])

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.name}, line {self.number}: {problem}")

    def lacks(self, feature: str) -> InputError:
        return self.fault(
            f"the project uses {feature}, which peririchards lacks. Switch it off in HYDRUS, or solve it "
            f"there."
        )

    @property
    def at_end(self) -> bool:
        return self.number >= len(self.lines)

    def line(self, what: str = "more") -> str:
        if self.at_end:
            raise self.fault(
                f"the file ends where {what} should follow. It is cut off, so save the project again."
            )
        self.number += 1
        return self.lines[self.number - 1]

    def words(self, names: str, *, labelled: bool = True, count: int | None = None) -> list[str]:
        """At least one for each name, or `count`.

        A list may wrap, and the rest of its last line comes too.
        """
        if labelled:
            self.line(names)
        found: list[str] = []
        while len(found) < (len(names.split()) if count is None else count):
            if found and not self.at_end and re.match(r"\s*(\*|[^\W\d]{2})", self.lines[self.number]):
                raise self.fault(f"there are too few values for {names}. Mend the line.")
            found += self.line(names).replace(",", " ").split()
        return found

    def numbers(self, names: str, *, labelled: bool = True, count: int | None = None) -> list[Fraction]:
        words = self.words(names, labelled=labelled, count=count)
        return [self.real(word) for word in words[: len(names.split()) if count is None else count]]

    def real(self, word: str) -> Fraction:
        try:
            return exact(word.lower().replace("d", "e"))
        except InputError:
            raise self.fault(f"{excerpt(word)} is not a usable number. Mend the line.") from None

    def whole(self, value: Fraction | str, lowest: int, highest: int) -> int:
        value = self.real(value) if isinstance(value, str) else value
        if value.denominator != 1 or not lowest <= value <= highest:
            raise self.fault(
                f"{float(value):g} should be a whole number from {lowest} to {highest}. Mend the line."
            )
        return int(value)

    def flag(self, word: str) -> bool:
        letter = word.lstrip(".")[:1].lower()
        if letter not in ("t", "f"):
            raise self.fault(f"{excerpt(word)} should be t or f. Mend the line.")
        return letter == "t"

    def flags(self, names: str, required: int) -> dict[str, bool]:
        """Those that an older version does not write are false."""
        words = self.words(names, count=required)
        return {
            name: place < len(words) and self.flag(words[place]) for place, name in enumerate(names.split())
        }

    def refuse(self, flags: dict[str, bool], features: dict[str, str]) -> None:
        if used := [f"{feature} ({name})" for name, feature in features.items() if flags[name]]:
            raise self.lacks(" and ".join(used))
