"""HYDRUS's files are read by position: labels are skipped, and values are Fortran's list input."""

import re
from fractions import Fraction
from itertools import takewhile
from pathlib import Path

from .. import limits
from ..errors import InputError, excerpt, naming
from ..numbers import exact
from ..text import read_text

_REPEATED = re.compile(r"(\d{1,9})\*(.*)")
_MOST_REPEATS = 1000  # HYDRUS has no longer list
_FLAG = re.compile(r"\.?(t|f|true|false)\.?", re.IGNORECASE)


def _listed(line: str) -> list[str]:
    """3*0 is three zeros, and a slash ends the list. A value that is left out, as in `1,,2`, is empty."""
    listed = line.partition("/")[0].strip().removesuffix(",").strip()
    values = []
    for word in re.split(r"\s*,\s*|\s+", listed) if listed else ():
        repeated = _REPEATED.fullmatch(word)
        values += [repeated[2]] * min(int(repeated[1]), _MOST_REPEATS) if repeated else [word]
    return values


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
        needed = len(names.split()) if count is None else count
        found: list[str] = []
        while len(found) < needed:
            if found and not self._goes_on():
                raise self.fault(f"there are too few values for {names}. Mend the line.")
            listed = _listed(self.line(names))
            if not listed and "/" in self.lines[self.number - 1]:
                raise self.fault(f"a slash stands before the values for {names}. Mend the line.")
            found += listed
        if "" in found[:needed]:
            raise self.fault(f"one of the values for {names} is left out. Write each of them.")
        return found

    def _goes_on(self) -> bool:
        """Whether the list may wrap: no slash has closed it, and no label follows."""
        if "/" in self.lines[self.number - 1]:
            return False
        return self.at_end or not re.match(r"\s*(\*|(?!true|false)[^\W\d]{2})", self.lines[self.number])

    def row(self, name: str, used: int, length: int) -> list[Fraction]:
        """The first `used` of a row's `length` values. It may wrap, but not into another row."""
        words = self.words(name, labelled=False, count=1)
        first_line = self.number
        while len(words) < length and not self.at_end and self._goes_on():
            more = _listed(self.lines[self.number])
            if not more or (len(more) >= used and len(words) + len(more) > length):
                break
            words += more
            self.number += 1
        if len(words) < (used if self.number == first_line else length) or "" in words[:used]:
            raise self.fault(f"{name} has too few values. The line is damaged or cut off, so mend it.")
        return [self.real(word) for word in words[:used]]

    def numbers(self, names: str, *, labelled: bool = True, count: int | None = None) -> list[Fraction]:
        words = self.words(names, labelled=labelled, count=count)
        return [self.real(word) for word in words[: len(names.split()) if count is None else count]]

    def real(self, word: str) -> Fraction:
        try:
            return exact(re.sub(r"[dq]|(?<=[\d.])(?=[-+]\d+$)", "e", word.lower()))  # 1d-2 and 1-2 are 1e-2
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
        """Those that an older version does not write are false. A comment may stand in their place."""
        words = self.words(names, count=required)
        values = [
            self.flag(word) for word in (*words[:required], *takewhile(_FLAG.fullmatch, words[required:]))
        ]
        return {name: place < len(values) and values[place] for place, name in enumerate(names.split())}

    def refuse(self, flags: dict[str, bool], features: dict[str, str]) -> None:
        if used := [f"{feature} ({name})" for name, feature in features.items() if flags[name]]:
            raise self.lacks(" and ".join(used))
