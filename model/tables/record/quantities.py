"""What a record may hold, and its values in the case's units."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ...errors import InputError, excerpt
from ...units import CENTIMETRES, SECONDS, Units
from ..sheet.columns import Sheet
from ..sheet.headings import read_heading, unit_in
from ..sheet.layout import how_to_choose
from ..sheet.measures import AMOUNTS, CONTENTS, HEADS, factored, may_be_water, plain, rate
from ..sheet.values import Numbers, TableColumn, is_code, is_number, is_sure_code, resembles_code
from .times import ROLES

FLOWS = ("flux", "evaporation", "transpiration")  # these have a total
# The roles of the headings under which each quantity is found.
QUANTITIES = {name: (name, "value") for name in (*FLOWS, "head", "theta")}
QUANTITIES |= {"flux": ("flux", "rain", "value"), "rate": ("value",)}
_NEVER_NEGATIVE = ("rain", "evaporation", "transpiration")
_TRACES = ({-1}, {Fraction(-1, 10)})  # as a column's only negative value, these may be a station's code
_PART_OF_THE_SUPPLY = re.compile("irrigation|inflow", re.IGNORECASE)


def chosen_column(sheet: Sheet) -> TableColumn:
    """The column of values, unless another could be meant."""
    known = [role for role in sheet.layout.values if role != "value"]
    readings = (sheet.column(*known) if known else None) or sheet.column("value")
    assert readings
    vague = readings.role == "value" or re.match(r"q(?![a-z])", readings.heading, re.IGNORECASE)
    for place, other in enumerate(() if sheet.layout.reading.column else sheet.headings):
        if other.text == readings.heading or other.role in (*ROLES, "year", "month"):
            continue
        # Irrigation must not be taken for all the water because the rain's heading is not known.
        if "irrigation" in readings.heading.lower() and re.search(r"(?<!d)rain|precip", other.text, re.I):
            raise sheet.undecided(other.text, readings.heading)
        unit = re.search(r"[(\[](.*)[)\]]|$", other.text)
        could_be_meant = vague and may_be_water(plain((unit and unit[1]) or ""))
        if could_be_meant and any(is_number(cells[place]) for _, cells in sheet.rows):
            problem = f"{excerpt(readings.heading)} may mean many things, and other columns hold numbers."
            raise InputError(f"{problem} {how_to_choose(sheet.headings, 'column')}")
    zero, cells = sheet.layout.reading.zero, set(readings.cells)
    zeros = {cell for cell in cells if zero is not None and _spelling(cell) == _spelling(str(zero))}
    if readings.role in ("rain", "flux") and not sheet.layout.reading.cumulative:  # in which 0 is a reset
        zeros |= {"T", "t"}
    return readings._replace(cells=["0" if cell in zeros else cell for cell in readings.cells])


def _spelling(cell: str) -> str:
    """-1, −1.0 and -1,00 are one code."""
    return re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", cell.casefold().replace("−", "-").replace(",", "."))


def size_of(column: TableColumn, quantity: str, units: Units) -> tuple[Fraction, bool]:
    """The column's unit in the case's units, and whether it is that of an amount per interval."""
    (factor, unit), length = factored(plain(column.unit)), CENTIMETRES[units.length]
    if quantity == "head":
        return column.size(HEADS, length, "a length, or a pressure such as kPa"), False
    if quantity == "theta":
        return column.size(CONTENTS, Fraction(1), "% or m3/m3"), False
    if quantity == "rate":
        return column.size({}, Fraction(1), "no unit, with values in the case's own"), False
    if speed := rate(unit):
        return factor * speed / length * SECONDS[units.time], False
    if unit in AMOUNTS and re.search("rate|intensity", column.heading, re.IGNORECASE):
        mend = "Head it `rain (mm/h)` or `rain (mm)`, with its true unit."
        raise InputError(f"{excerpt(column.heading)} is called a rate, but is in {unit}. {mend}")
    own = length / SECONDS[units.time]
    column.check_notes(lambda stated: factored(stated)[1] in AMOUNTS or rate(stated) not in (None, own))
    return column.size(AMOUNTS, length, "a rate such as mm/d or cm/h, or an amount such as mm"), bool(unit)


def _is_unknown(column: TableColumn) -> bool:
    """The user has named it, and it may be rain or a flux of either sign."""
    return column.role == "flux" and not read_heading(column.heading).role


def value_warnings(numbers: Numbers, sheet: Sheet, units: Units) -> Iterator[str]:
    column = numbers.column
    distinct = dict(zip(column.cells, numbers.values, strict=True))
    if _is_unknown(column) and any(value and value < 0 and not is_code(value) for value in distinct.values()):
        yield f"read the negative values of {excerpt(column.heading)} as outflow. For a code, give `zero`."
    if _PART_OF_THE_SUPPLY.search(column.heading) and not sheet.layout.reading.column:
        for other in sheet.headings:
            unit = factored(plain(unit_in(other)))[1]
            if not other.role and (unit in AMOUNTS or rate(unit)):
                mend = "add the two up in a new column. Name the column to read with the key `column`."
                yield f"read {excerpt(column.heading)} alone. If {excerpt(other.text)} is rain, {mend}"
    if (column.role in _NEVER_NEGATIVE or _is_unknown(column)) and not plain(column.unit):
        mend = "Look up its true unit, and give it with the key `unit` or in the heading."
        yield f"{excerpt(column.heading)} has no unit, so it was read in {units.length}/{units.time}. {mend}"
    for stated, row in () if sheet.layout.reading.unit else column.stated.items():
        if factored(stated)[1] == plain(column.unit) != stated:
            yield f"row {row} states the unit {stated}, but {excerpt(column.heading)} was read as headed."
    sizes = {cell: abs(value) for cell, value in distinct.items() if value and not is_code(value)}
    odd = [cell for cell, size in sizes.items() if resembles_code(size)]
    largest = max((size for cell, size in sizes.items() if cell not in odd), default=0) if odd else 0
    for cell in odd:
        if sizes[cell] > 2 * largest:
            problem = "was read as measured, but looks like a code for a missing value. Check it."
            yield str(column.fault(cell, problem))


def readings_of(numbers: Numbers, quantity: str) -> tuple[list[Fraction], dict[int, str]]:
    """The values, and the cell in each row where one is missing. The 0 that stands for it is never used."""
    column, is_absent = numbers.column, is_sure_code if quantity == "head" else is_code
    distinct = dict(zip(column.cells, numbers.values, strict=True))
    given = {cell: value for cell, value in distinct.items() if value is not None and not is_absent(value)}
    negative = {value: cell for cell, value in given.items() if value < 0}
    has_code = _is_unknown(column) and {*negative} in _TRACES
    if has_code or (negative and {column.role, quantity} & {*_NEVER_NEGATIVE}):
        (value, cell), *_ = negative.items()
        mend = f"If it is a code for a trace, say zero = {float(value):g}. If it is missing, fill it in."
        if quantity == "flux":
            raise column.fault(cell, f"is negative rain. {mend} If it is an outflow, head the column `flux`.")
        raise column.fault(cell, f"is negative {quantity}. {mend} Give demands as positive.")
    absent = {row: cell for row, cell in zip(column.rows, column.cells, strict=True) if cell not in given}
    zero = Fraction(0)
    return [given.get(cell, zero) for cell in column.cells], absent
