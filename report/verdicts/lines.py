"""What a claim's plot shows: the curves in its table, and the key to them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from ...verify.claim import Plot, Row
from .outcome import setting
from .tables import is_number

INK = "#30343b"
# Okabe and Ito's colours, which stay apart for colour-blind readers, with a brown for their yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5230", "#000000")
_MARKERS = "os^Dv"

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str = ""  # a bound has none, and is dashed


@dataclass(frozen=True)
class Lines:
    measured: list[tuple[Style, Points]]
    bounds: list[tuple[Style, Points]]
    key: list[tuple[Style, str]]
    log_x: bool
    log_y: bool
    left_out: int  # measured points that a logarithmic axis cannot show


def curves(plot: Plot, rows: Sequence[Row]) -> Lines | None:
    """None if the rows hold nothing to draw."""
    columns = [y for y in plot.y if _points(rows, plot.x, y)]
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if any(_points([row], plot.x, y) for y in columns):
            groups.setdefault(_label(row, plot.by), []).append(row)
    if not groups:
        return None

    measured, bounds, key = [], [], []
    for (label, group), colour, marker in zip(groups.items(), cycle(_COLOURS), cycle(_MARKERS)):
        for y, y_colour, y_marker in zip(columns, cycle(_COLOURS), cycle(_MARKERS)):
            style = Style(colour if len(groups) > 1 else y_colour, y_marker if len(columns) > 1 else marker)
            measured.append((style, _points(group, plot.x, y)))
            if len(groups) == 1:
                key.append((style, f"{y}, {label}" if label else y))
        if len(groups) > 1:
            key.append((Style(colour, marker if len(columns) == 1 else "-"), label or "others"))
        if plot.bound and (limit := _points(group, plot.x, plot.bound)):
            bounds.append((Style(colour), limit))
    if len(groups) > 1 and len(columns) > 1:
        key += [(Style(INK, marker), y) for y, marker in zip(columns, cycle(_MARKERS))]
    if bounds:
        count, bounds = len(bounds), _merged(bounds)
        note = f", in the colour of its {'curve' if len(bounds) == count else 'first curve'}"
        key.append((Style(INK), f"{plot.bound}{note if len(bounds) > 1 else ''}"))
    return _on_axes(Lines(measured, bounds, key, False, False, 0), plot.scale)


def _points(rows: Sequence[Row], x: str, y: str) -> Points:
    usable = (row for row in rows if is_number(row.get(x)) and is_number(row.get(y)))
    return tuple(sorted((float(row[x]), float(row[y])) for row in usable))


def _label(row: Row, by: Sequence[str]) -> str:
    return ", ".join(
        f"{name} = {float(row[name]):.6g}" if is_number(row[name]) else setting(row[name])
        for name in by
        if name in row
    )


def _merged(bounds: list[tuple[Style, Points]]) -> list[tuple[Style, Points]]:
    """A bound that several curves share is drawn once, and one that lies along another not at all."""
    lines: dict[object, list[tuple[Style, Points]]] = {}
    for style, limit in bounds:
        levels = {y for _, y in limit}
        line = "diagonal" if all(x == y for x, y in limit) else levels.pop() if len(levels) == 1 else limit
        lines.setdefault(line, []).append((style, limit))
    merged = [
        (same[0][0], tuple(sorted({point for _, limit in same for point in limit})))
        for same in lines.values()
    ]
    if len(merged) == 1:
        return [(Style(INK), merged[0][1])]
    return [bound for bound in merged if not any(set(bound[1]) < set(other) for _, other in merged)]


def _on_axes(found: Lines, scale: str) -> Lines:
    """An axis is logarithmic if the plot asks for that, unless no point would be left on it."""
    every = [point for _, points in found.measured for point in points]
    log_x = scale in ("loglog", "semilogx") and any(x > 0 for x, _ in every)
    log_y = scale in ("loglog", "semilogy") and any(y > 0 and (x > 0 or not log_x) for x, y in every)

    def visible(lines: list[tuple[Style, Points]]) -> list[tuple[Style, Points]]:
        kept = [
            (style, tuple((x, y) for x, y in points if (x > 0 or not log_x) and (y > 0 or not log_y)))
            for style, points in lines
        ]
        return [(style, points) for style, points in kept if points]

    measured = visible(found.measured)
    left_out = len(every) - sum(len(points) for _, points in measured)
    return replace(
        found, measured=measured, bounds=visible(found.bounds), log_x=log_x, log_y=log_y, left_out=left_out
    )
