"""A project as the sections of a case, with the files that they read."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..numbers import exact, show
from ..tables.saved import Saved
from .lines import Lines
from .nodes import Node, density_formula, interfaces, read_nodes
from .selector import Selector, read_selector, read_stress
from .weather import Weather, read_weather

_TOLERANCE = Fraction(2, 1000)
_WEATHER, _PROFILE = "weather.csv", "profile.csv"
Section = dict[str, Any]


class Project(NamedTuple):
    sections: dict[str, Any]
    files: dict[str, str]  # their text, by name
    notes: list[str]
    origin: Fraction  # HYDRUS's time at our 0
    pace: int  # our units of time in one of its own


def read_project(folder: Path) -> Project:
    file = Lines(folder, "SELECTOR.IN")
    selector = read_selector(file)
    nodes, solutes = read_nodes(folder, len(selector.soils))
    flags = selector.flags
    notes = list(selector.notes)
    start, end, weather = selector.numbers["tInit"], selector.numbers["tMax"], None
    if flags["TopInf"] or flags["BotInf"] or flags["AtmInf"]:
        weather = read_weather(folder, start, end)
        if (last := weather.columns["tAtm"][-1]) < end:
            notes.append(
                f"ATMOSPH.IN ends at {show(last)}, before tMax. The run ends there, as it does in HYDRUS."
            )
            end = last
    if start:
        notes.append(f"Time 0 is HYDRUS's {show(start)}.")
    forcing = {"top": _top(selector, nodes[0], weather), "bottom": _bottom(selector, nodes[-1], weather)}
    if "storage" in forcing["top"] and not flags["lInitW"] and nodes[0].state > 0:
        raise InputError(
            "the project starts with a pond (WLayer, and a positive head at the top node), which "
            "peririchards lacks. Start from a head of 0 there, and give that water as a brief rain."
        )
    if flags["lSink"] and (rooted := {node.material for node in nodes[:-1] if node.roots > 0}):
        demand = weather.columns["rRoot"] if weather and flags["TopInf"] else [selector.numbers["rRoot"]]
        roots = {"transpiration": _Rates(map(abs, demand)), "density": density_formula(nodes)}
        forcing["roots"] = roots | read_stress(file, selector, solutes, rooted)
    files = {_PROFILE: _profile(selector, nodes)}
    row_times = weather.columns["tAtm"] if weather else ()
    times = [(time - start) * selector.pace for time in (start, *row_times)]
    forcing = _with_tables(forcing, selector, times, files)
    bottoms = [(depth, upper) for depth, upper, _ in interfaces(nodes)] + [(nodes[-1].depth, nodes[-1])]
    printed = [(time - start) * selector.pace for time in selector.print_times if start < time <= end]
    sections = {
        "format": 1,
        "title": selector.title,
        "units": {"length": selector.length, "time": selector.time},
        "column": {"depth": nodes[-1].depth},
        "layers": [{"bottom": depth, **selector.soils[node.material]} for depth, node in bottoms],
        "kernel": {"horizon": 0},
        "initial": {"file": Saved(_PROFILE, files[_PROFILE])},
        **forcing,
        "space": {"method": "cells", "tolerance": _TOLERANCE},
        "time": {"end": (end - start) * selector.pace, "method": "adaptive"},
        "output": {"times": [0, *printed]},
    }
    return Project(sections, files, notes, start, selector.pace)


class _Heads(tuple[Fraction, ...]):
    """One for each row of the weather, or a single one."""


class _Rates(_Heads):
    pass


def _dirichlet(selector: Selector, node: Node) -> Section:
    wettest = selector.soils[node.material]["theta_s"]
    return {"theta": min(node.state, wettest)} if selector.flags["lInitW"] else {"head": node.state}


def _top(selector: Selector, node: Node, weather: Weather | None) -> Section:
    flags = selector.flags
    if selector.top_code > 0:
        if weather and flags["TopInf"]:
            return {"head": _Heads(weather.columns["hT"])}
        return _dirichlet(selector, node)
    if not weather:
        return {"flux": _Rates([-selector.numbers["rTop"]])}
    top: Section = {"flux": _Rates(map(abs, weather.columns["Prec"]))}
    top["evaporation"] = _Rates(map(abs, weather.columns["rSoil"]))
    if flags["TopInf"] and flags["AtmInf"]:
        driest = (-abs(head) or Fraction(-1, 10**9) for head in weather.columns["hCritA"])
        top |= {"min_head": _Heads(driest), "max_head": 0}
        if flags["WLayer"] and weather.storage > 0:
            top["storage"] = weather.storage
    return top


def _bottom(selector: Selector, node: Node, weather: Weather | None) -> Section:
    flags, numbers = selector.flags, selector.numbers
    if flags["SeepF"]:
        return {"flux": 0, "max_head": numbers["hSeep"]}
    if flags["FreeD"]:
        return {"drainage": "free"}
    if flags["qGWLF"]:
        law = {"rate": -numbers["Aqh"] / selector.pace, "decay": -numbers["Bqh"], "level": numbers["GWL0L"]}
        return {"drainage": "exponential", **law}
    if weather and flags["BotInf"]:
        if selector.bottom_code > 0:
            return {"head": _Heads(weather.columns["hB"])}
        return {"flux": _Rates(weather.columns["rB"])}
    return _dirichlet(selector, node) if selector.bottom_code > 0 else {"flux": _Rates([numbers["rBot"]])}


def _with_tables(
    forcing: dict[str, Section], selector: Selector, times: list[Fraction], files: dict[str, str]
) -> dict[str, Section]:
    """What varies becomes a column of one file, and the rest a number."""
    result, columns, places = {name: dict(section) for name, section in forcing.items()}, {}, []
    for name, section in forcing.items():
        for key, values in section.items():
            if isinstance(values, _Heads):
                is_rate = isinstance(values, _Rates)
                values = [value / selector.pace if is_rate else value for value in values]
                result[name][key] = exact(float(values[0]))
                if len(set(values)) > 1:
                    heading = f"{name} {key}".replace("_", " ")
                    unit = f"{selector.length}/{selector.time}" if is_rate else selector.length
                    columns[f"{heading} ({unit})"] = [*values, values[-1]]
                    places.append((name, key, heading))
    if columns:
        rows = zip(times, *columns.values(), strict=True)
        files[_WEATHER] = _csv([f"from ({selector.time})", *columns], rows)
    for name, key, heading in places:
        result[name][key] = {"path": Saved(_WEATHER, files[_WEATHER]), "column": heading}
    return result


def _profile(selector: Selector, nodes: list[Node]) -> str:
    depth = f"depth ({selector.length})"
    if not selector.flags["lInitW"]:  # the sign tells a head that is not negative from a suction
        heads = ((node.depth, f"{float(node.state):+}") for node in nodes)
        return _csv([depth, f"head ({selector.length})"], heads)
    sides = [  # θ jumps at an interface
        node._replace(depth=z + (node.depth - z) / 10**6) for z, *pair in interfaces(nodes) for node in pair
    ]
    rows = ((node.depth, _dirichlet(selector, node)["theta"]) for node in sorted([*nodes, *sides]))
    return _csv([depth, "theta (m3/m3)"], rows)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[Fraction | str]]) -> str:
    cells = (
        (each if isinstance(each, str) else repr(float(each)).removesuffix(".0") for each in row)
        for row in rows
    )
    return "".join(",".join(row) + "\n" for row in (headings, *cells))
