"""Units as headings spell them, and their exact sizes."""

import re
import unicodedata
from fractions import Fraction

from ...units import CENTIMETRES, SECONDS


def _spellings(*sizes: tuple[str, Fraction]) -> dict[str, Fraction]:
    return {name: size for names, size in sizes for name in names.split()}


LENGTHS = _spellings(  # in cm
    ("mm millimetre millimetres millimeter millimeters", CENTIMETRES["mm"]),
    ("cm centimetre centimetres centimeter centimeters", CENTIMETRES["cm"]),
    ("dm", Fraction(10)),
    ("m metre metres meter meters", CENTIMETRES["m"]),
    ("in inch inches", Fraction("2.54")),
    ("ft foot feet", Fraction("30.48")),
)
DURATIONS = _spellings(  # in s
    ("s sec secs second seconds", SECONDS["s"]),
    ("min mins minute minutes", SECONDS["min"]),
    ("h hr hrs hour hours", SECONDS["h"]),
    ("d day days", SECONDS["d"]),
)
_PASCAL = 1 / Fraction("98.0665")  # the conventional centimetre of water: 1000 kg/m³ at standard gravity
HEADS = LENGTHS | _spellings(
    ("pa", _PASCAL),
    ("hpa mbar", 100 * _PASCAL),
    ("kpa cbar", 1000 * _PASCAL),
    ("bar", 10**5 * _PASCAL),
    ("mpa", 10**6 * _PASCAL),
)
PERCENT = Fraction(1, 100)
CONTENTS = _spellings(
    ("1 fraction frac v/v vol/vol m3/m3 cm3/cm3 mm3/mm3 m3m3 cm3cm3 m/m cm/cm mm/mm l/l", Fraction(1)),
    ("% percent pct perc vol% %vol %v/v %vwc", PERCENT),
)
AMOUNTS = LENGTHS | _spellings(("l/m2 kg/m2", CENTIMETRES["mm"]))  # of water
_FACTOR = r"0[.,]\d{0,8}[1-9]|1/10{1,8}|10{1,8}|(?:tenth|hundredth)s?(?:ofan?|of)?"


def plain(unit: str) -> str:
    """One spelling: `mm d⁻¹` and `MM per d` are mm/d. A dash or nothing is no unit."""
    unit = unicodedata.normalize("NFKC", unit).casefold().replace("−", "-").replace("_", " ")
    unit = re.sub(r"[\^*()\[\]{}]|\b(of )?water\b|h2o|\bbgl\b|\bbgs\b", "", unit)
    unit = re.sub(r"[ .·⋅]([a-z]+) ?-([123])", lambda m: f"/{m[1]}{m[2].strip('1')}", unit)
    unit = re.sub(r"\bper\b(?! ?cent)", "/", unit.strip().removeprefix("in "))
    unit = re.sub(r"^(mm|cm|m|in) (?=[a-z]+$)", r"\1/", unit.strip())
    return re.sub(r"/ ?(interval|(time ?)?step)$|[\s\-–—]|\.(?!\d)", "", unit)


def factored(unit: str) -> tuple[Fraction, str]:
    """0.1mm is a tenth, and mm."""
    match = re.fullmatch(rf"({_FACTOR})([a-z].*)", unit)
    if not match:
        return Fraction(1), unit
    size = {"t": "0.1", "h": "0.01"}.get(match[1][0], match[1].replace(",", "."))
    return Fraction(size), match[2]


def rate(unit: str) -> Fraction | None:
    """In cm/s, for units such as mm/d and mm/10min."""
    amount, _, per = unit.rpartition("/")
    match = re.fullmatch(r"([1-9]\d{0,3})?([a-z]+)", per)
    if amount in AMOUNTS and match and match[2] in DURATIONS:
        return AMOUNTS[amount] / DURATIONS[match[2]] / int(match[1] or 1)
    return None


def may_be_water(unit: str) -> bool:
    """No unit, or one with a depth of water in it, even if it is not known, as mm/month is not."""
    return not unit or any(part in AMOUNTS for part in re.findall(r"[a-z]+(?:/m2|\d)?", unit))


def is_unit(unit: str) -> bool:
    return any(unit in sizes for sizes in (HEADS, DURATIONS, CONTENTS, AMOUNTS)) or rate(unit) is not None
