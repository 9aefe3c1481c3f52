"""Figures that the gate holds level by level."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from zlib import crc32

from .claim import Figure, Row, column, error_figure

ROUND_OFF = 1e-14  # some fifty roundings of numbers of size 1
_ACCUMULATED = 1000  # times that: what a long run may gather
_LONGEST_NAME = 60


def level_figure(value: float, floor: float) -> Figure:
    """An error or a value. One so small that it may be all round-off is held to its order of magnitude."""
    return replace(error_figure(value, floor), noise=_ACCUMULATED * min(floor, ROUND_OFF))


def level_names(rows: Sequence[Row]) -> list[str]:
    """A name for each row's level, which is the same in every run and differs from the others."""
    seen: Counter[str] = Counter()
    names = []
    for name in map(_name, column(rows, "level")):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _name(level: object) -> str:
    if isinstance(level, float):
        return f"{level:.12g}"  # the last digits of a computed level may differ between machines
    text = " ".join(re.sub(r" at 0x[0-9a-fA-F]+", "", str(level)).split())
    if len(text) <= _LONGEST_NAME:
        return text
    return f"{text[:_LONGEST_NAME]}… {crc32(text.encode(errors='replace')):08x}"
