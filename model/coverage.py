"""Whether a table suits the rest of its case."""

from bisect import bisect_left
from collections.abc import Mapping
from fractions import Fraction

from .numbers import ROUNDING, show
from .physics.soils import Layer
from .schema import BadKey
from .tables.profile.profiles import Profile
from .tables.record.dates import SAY_FORMAT
from .tables.record.records import Record
from .tables.saved import name_rows


def check_record(key: str, record: Record, end: Fraction) -> None:
    name, unit = record.saved.name, record.units.time
    short = end > record.end * (1 + ROUNDING)
    if short and record.gap:
        raise BadKey(key, f"{name}: {record.gap}")
    (first, last), reading = record.read.rows, record.saved.reading
    if record.starts[0] > 0:
        raise BadKey(
            key,
            f"{name}: the record starts at {show(record.starts[0])} {unit} (row {first}), after the run "
            f"does. {_how_to_start(record)}",
        )
    if short:
        why = f"row {last}" + ("" if reading.rows_end_intervals else " holds for as long as the one before")
        raise BadKey(
            key,
            f"{name}: the record ends at {show(record.end)} {unit} ({why}), but time.end is {show(end)}. "
            f"Add rows, or set time.end to {show(record.end)} or less.",
        )


def _how_to_start(record: Record) -> str:
    if record.read.date:
        return "Set time.start to a date within the record."
    if record.starts[0] >= 1000:  # the least that a year with a day of it makes
        return f"Count the times from the start of the run. Or are they dates? {SAY_FORMAT}"
    if record.saved.reading.cumulative:
        return "Count the times from the first row."
    if record.saved.reading.stamp == "end":
        return (
            "Count the times from the start of the first interval. Only if the first value holds all the way "
            "from 0, head the times `from`."
        )
    return (
        'If a row\'s time is the end of its interval, say stamp = "end" beside its path. '
        "If it is the start, count the times from the first row."
    )


def check_dates_agree(records: Mapping[str, Record]) -> None:
    """Without time.start each record counts from its own first date.

    The keys `file` have always been free to.
    """
    dates = {key: record.read.date for key, record in records.items() if record.read.date}
    if len(set(dates.values())) > 1 and not all(key.endswith(".file") for key in dates):
        found = ", ".join(f"{key} on {date}" for key, date in dates.items())
        raise BadKey(
            "time.start",
            f"missing, and the tables start at different times: {found}. Give the date of time 0.",
        )


def check_profile(profile: Profile, strata: tuple[Layer, ...]) -> None:
    """A broken line has its extremes in a layer at the rows and at the layer's ends."""
    if profile.quantity != "theta":
        return
    for top, layer in zip((Fraction(0), *(layer.bottom for layer in strata)), strata, strict=False):
        soil = layer.soil
        for z in (*(z for z in profile.depths if top < z < layer.bottom), top, layer.bottom):
            theta, rows = _value_at(profile, z)
            if not soil.theta_r < theta <= soil.theta_s:
                mend = " θ jumps between layers, so a profile of heads may suit better." if strata[1:] else ""
                raise BadKey(
                    "initial.file",
                    f"{profile.saved.name}: {name_rows(rows)}: the water content is {show(theta)} at depth "
                    f"{show(z)}. Keep it above theta_r = {show(soil.theta_r)} and at most "
                    f"theta_s = {show(soil.theta_s)}.{mend}",
                )


def reach_warnings(profile: Profile, depth: Fraction) -> list[str]:
    """Depths in the wrong unit are off by a factor of ten or more."""
    first, last = profile.depths[0], profile.depths[-1]
    inside = sum(z <= depth for z in profile.depths)
    if first == last or not (20 * last <= depth or (inside <= 1 and last >= 5 * depth)):
        return []
    return [
        f"the rows reach from {show(first)} to {show(last)} {profile.units.length}, in a column of "
        f"{show(depth)}. If the depths are in another unit, give it in the heading: `depth (m)`."
    ]


def _value_at(profile: Profile, z: Fraction) -> tuple[Fraction, list[int]]:
    depths, values, rows = profile.depths, profile.values, profile.rows
    i = min(bisect_left(depths, z), len(depths) - 1)
    if i == 0 or depths[i] <= z:
        return values[i], [rows[i]]
    share = (z - depths[i - 1]) / (depths[i] - depths[i - 1])
    return values[i - 1] + share * (values[i] - values[i - 1]), [rows[i - 1], rows[i]]
