"""What a heading says: which quantity, in which unit."""

import re
import unicodedata
from typing import NamedTuple

from .measures import DURATIONS, is_unit, plain

_NAMES = {
    "depth": "depth, depths, tiefe, profondeur, profundidad",
    "elevation": "elevation, elev, height",
    "theta": "theta, θ, thetav, θv, theta v, vwc, swc, water content, moisture, moisture content, "
    "wassergehalt, bodenfeuchte, teneur en eau, humedad",
    "head": "head, pressure head, matric head, matric potential, water potential, ψ",
    "suction": "suction, tension, matric suction, suction head, water tension, saugspannung",
    "time": "time, elapsed, elapsed time, zeit, uhrzeit, temps, heure, hora, tiempo",
    "date": "date, dates, datetime, date time, date/time, date and time, timestamp, timestamps, "
    "time stamp, timestamp start, datum, fecha, yyyymmdd, yyyymmddhh, yyyymmddhhmm",
    "from": "from",
    "until": "to, until, end, end time, end date, duration",
    "year": "year, yyyy, yr",
    "month": "month, mo",
    "day": "day, days, dy",
    "doy": "doy, day of year, julian day, jday, yday",
    "hour": "hour, hours, hh",
    "minute": "minute, minutes",
    "flux": "flux, water flux, inflow",
    "rain": "rain, rainfall, precip, precipitation, prcp, irrigation, niederschlag, pluie, lluvia",
    "evaporation": "evaporation, evap, potential evaporation",
    "transpiration": "transpiration, potential transpiration",
    "value": "value",
}
# These also name other things (T is a temperature), so they may give way to another heading.
_SHORT = {"z": "depth", "wc": "theta", "sm": "theta", "h": "head", "psi": "head", "t": "time", "q": "flux"}
_SHORT |= dict.fromkeys(("p", "pr", "prec", "ppt", "rr"), "rain") | {"yy": "year", "mm": "month", "dd": "day"}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split(", ")} | _SHORT
_QUALIFIERS = re.compile(
    r"\b(soil|volumetric|(?<!/)vol(?![./ ]*(%|vol))|initial|measured|observed|sensor|sample|mean|avg|average"
    r"|tot|total|sum|amount|daily|hourly|rate|intensity|net|(utc|gmt)([+-][\d: ]*\d)?|local"
    r"|gau?ge|probe|tdr|hydraulic|piezometric|below (ground|surface))\b\.?"
)
_TOTAL = re.compile(r"(?<![a-z])(tot|total|hydraulic|piezometric)(?![a-z])")  # of a head: with gravity's part
_SERIALS = re.compile(r"\([^()]*\bs/n\b[^()]*\)")  # of a logger and its sensor
_DATE_PATTERN = re.compile(r"[dmyj]{1,4}([./ -]?[dmyj]{1,4}){2}\b")
_SPANS = DURATIONS.keys() - {"d", "day", "hour", "hr"}  # rain_hours is how long it rained, but not rain_day
_LONGEST = 200
SUMMED = re.compile(r"(?<![a-z])((ac)?cum(ul[a-z]*)?|acc|running)(?![a-z])|^cum", re.IGNORECASE)


class Heading(NamedTuple):
    text: str
    role: str | None = None
    unit: str = ""
    short: bool = False


def read_heading(text: str) -> Heading:
    """`Rain_mm_Tot` is rain in mm. With other words, as in `rain_flag`, it is some other column."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:_LONGEST]))
    if not any(map(str.isalpha, name)):  # most cells that are tried are numbers
        return Heading(text)
    name = name.casefold().strip("#%/ '\"" if name.startswith(("#", "%", "/")) else " '\"")
    total = _TOTAL.search(name)
    name, *brackets = re.split(r"[(\[{]", _SERIALS.sub("", name), maxsplit=1)
    first, _, others = name.partition(" ")
    if is_unit(plain(first)) and plain(first) not in DURATIONS:  # mm Precipitation, but not Min depth
        name = f"{others} {first}"
    bracketed = _QUALIFIERS.sub("", brackets[0]).strip(")]} :") if brackets else ""
    words = _QUALIFIERS.sub(" ", re.sub(r"[_.,:]|(?<=[a-z]{2})-(?=[a-z]{3})", " ", name).replace("%", " %"))
    words = re.sub(r"^\s*(\w+) ?/ ?(?!time)", r"\1 ", words).split()  # depth/cm
    for count in range(min(len(words), 3), 0, -1):
        known, rest = " ".join(words[:count]), " ".join(words[count:])
        if known in _ROLES:
            role = _ROLES[known]
            if (_ROLES.get(rest) == role and not is_unit(rest)) or (role, rest) == ("rain", "depth"):
                rest = ""  # Water content θ
            if role in ("rain", "flux", "evaporation", "transpiration") and {rest, bracketed} & _SPANS:
                break
            if rest in ("", "-") or (rest != "1" and is_unit(plain(rest))) or _DATE_PATTERN.match(rest):
                role = "total head" if total and role == "head" else role
                return Heading(text, role, f"{rest} {bracketed}".strip(), known in _SHORT)
    return Heading(text)


def called(headings: list[Heading], name: str) -> list[int]:
    """The places of that heading, or else of it without its unit in brackets, or in another letter case."""
    texts = (each.text.lstrip("#% ").casefold() for each in headings)
    forms = [(text, re.split(r"[(\[]", text)[0].strip()) for text in texts]
    exact = [place for place, each in enumerate(headings) if each.text == name]
    return exact or [place for place, each in enumerate(forms) if name.strip().casefold() in each]


def unit_in(heading: Heading) -> str:
    """Also of a heading that is not known: in brackets, or as its last words."""
    if heading.role:
        return heading.unit
    if bracketed := re.search(r"[(\[](.*)[)\]]", heading.text[:_LONGEST]):
        return bracketed[1]
    words = re.split("[_ ]", heading.text[:_LONGEST])
    endings = (" ".join(words[first:]) for first in range(1, len(words)))
    return next((each for each in endings if plain(each) != "1" and is_unit(plain(each))), "")
