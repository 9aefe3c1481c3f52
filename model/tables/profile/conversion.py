"""A profile's water contents or heads in the case's units, with None where one is missing."""

import re
from fractions import Fraction

from ...errors import excerpt
from ...units import CENTIMETRES, Units
from ..sheet.measures import CONTENTS, HEADS, PERCENT, plain
from ..sheet.values import Numbers, is_code, is_sure_code


def water_contents(numbers: Numbers, warnings: list[str]) -> list[Fraction | None]:
    column = numbers.column
    values = [None if value is None or is_code(value) else value for value in numbers.values]
    size = column.size(CONTENTS, Fraction(1), "m3/m3 or %, by volume")
    given = [value for value in values if value is not None]
    if given and not plain(column.unit) and min(given) > 1 and max(given) <= 100:
        size = PERCENT
        warnings.append(f"read {excerpt(column.heading)} as percentages, since every value is above 1.")
    elif given and size == PERCENT and max(given) < 1:
        warnings.append(f"every value of {excerpt(column.heading)} is under 1%. For fractions, remove the %.")
    for value, cell in zip(values, column.cells, strict=True):
        if value is not None and not 0 <= value * size <= 1:
            mend = "Give fractions from 0 to 1, or percentages under `theta (%)`, and NA for a missing value."
            raise column.fault(cell, f"is not a water content. {mend}")
    return [None if value is None else value * size for value in values]


def heads(
    numbers: Numbers, depths: list[Fraction | None], units: Units, warnings: list[str]
) -> list[Fraction | None]:
    column = numbers.column
    if re.match(r"H(?![A-Za-z])", column.heading):
        warnings.append(f"read {excerpt(column.heading)} as a pressure head, not a total head. Head it `h`.")
    size = column.size(HEADS, CENTIMETRES[units.length], "mm, cm, m, hPa, kPa, MPa or bar")
    values = [None if value is None or is_sure_code(value) else value for value in numbers.values]
    rows = zip(depths, values, column.cells, strict=True)
    given = sorted((z, value, cell) for z, value, cell in rows if z is not None and value is not None)
    for i, (_, value, cell) in enumerate(given):
        beside = [each for _, each, _ in given[max(i - 1, 0) : i + 2] if each != value]
        if is_code(value) and beside and not _fits(value, beside):
            mend = f"Write NA if it is missing, or {float(value) - 0.001:.4f} if it was measured."
            raise column.fault(cell, f"could be a reading or a code for a missing value. {mend}")
    positive = [cell for _, value, cell in given if value > 0]
    if column.role == "suction":
        if negative := [cell for _, value, cell in given if value < 0]:
            mend = "a suction is positive in unsaturated soil. For heads, change the heading to `head`."
            raise column.fault(negative[0], f"has a doubtful sign: {mend}")
        size = -size
    elif positive and all(value >= 0 and not cell.startswith("+") for _, value, cell in given):
        raise column.fault(
            positive[0],
            "has a doubtful sign: no head is negative, so the whole column would be saturated. If these are "
            "suctions, change the heading to `suction`. If it is saturated, write + before a head.",
        )
    return [None if value is None else value * size for value in values]


def _fits(value: Fraction, beside: list[Fraction]) -> bool:
    """Between its neighbours, or within a factor of two of one."""
    return min(beside) < value < max(beside) or any(0.5 <= each / value <= 2 for each in beside)
