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
from .selector import BOTTOM_LAWS, Selector, read_selector
from .stress import read_stress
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
    print_times: list[Fraction]  # HYDRUS's, from its start to its end


def read_project(folder: Path) -> Project:
    file = Lines(folder, "SELECTOR.IN")
    selector = read_selector(file)
    nodes, solutes = read_nodes(folder, selector)
    flags = selector.flags
    notes = list(selector.notes)
    if selector.solutes not in (None, solutes):
        notes.append(f"Block F's count of solutes, {selector.solutes}, replaces PROFILE.DAT's, as in HYDRUS.")
    solutes = solutes if selector.solutes is None else selector.solutes
    if flags["lInitW"] and any(node.state > selector.soils[node.material]["theta_s"] for node in nodes):
        notes.append("Initial water contents above saturation are lowered to it, as in HYDRUS.")
    start, end, weather = selector.numbers["tInit"], selector.numbers["tMax"], None
    if flags["TopInf"] or flags["BotInf"] or flags["AtmInf"]:
        unused = 3 * (flags["lTemp"] or flags["lChem"]) + 2 * solutes * flags["lChem"]
        weather = read_weather(folder, start, end, unused)
        if (last := weather.columns["tAtm"][-1]) < end:
            notes.append(
                f"ATMOSPH.IN ends at {show(last)}, before tMax. The run ends there, as it does in HYDRUS."
            )
            end = last
    if start:
        notes.append(f"Time 0 is HYDRUS's {show(start)}.")
    forcing = {
        "top": _top(selector, nodes[0], weather, notes),
        "bottom": _bottom(selector, nodes[-1], weather, notes),
    }
    if flags["lSink"] and (rooted := {node.material for node in nodes[:-1] if node.roots > 0}):
        roots = {"transpiration": _transpiration(selector, weather, notes), "density": density_formula(nodes)}
        forcing["roots"] = roots | read_stress(file, selector, solutes, rooted, notes)
    files = {_PROFILE: _profile(selector, nodes)}
    row_times = weather.columns["tAtm"] if weather else ()
    times = [(time - start) * selector.pace for time in (start, *row_times)]
    forcing = _with_tables(forcing, selector, times, files)
    bottoms = [(depth, upper) for depth, upper, _ in interfaces(nodes)] + [(nodes[-1].depth, nodes[-1])]
    print_times = [time for time in selector.print_times if start < time <= end]
    printed = [(time - start) * selector.pace for time in print_times]
    sections = {
        "format": 1,
        "title": selector.title,
        "units": {"length": selector.length, "time": selector.time},
        "column": {"depth": nodes[-1].depth},
        "layers": [{"bottom": depth, **selector.soils[node.material]} for depth, node in bottoms],
        "kernel": {"horizon": 0},
        "initial": {"file": Saved(_PROFILE, files[_PROFILE])},
        **forcing,
        "space": {"method": "cells", "tolerance": _TOLERANCE, "totals_only": True},
        "time": {"end": (end - start) * selector.pace, "method": "adaptive"},
        "output": {"times": [0, *printed]},
    }
    return Project(sections, files, notes, start, selector.pace, sorted({start, *print_times, end}))


class _Heads(tuple[Fraction, ...]):
    """One for each row of the weather, or a single one."""


class _Rates(_Heads):
    pass


def _dirichlet(selector: Selector, node: Node) -> Section:
    wettest = selector.soils[node.material]["theta_s"]
    return {"theta": min(node.state, wettest)} if selector.flags["lInitW"] else {"head": node.state}


def _unsigned(weather: Weather, name: str, notes: list[str]) -> _Rates:
    if min(weather.columns[name]) < 0:
        notes.append(f"The sign of {name} is ignored, as in HYDRUS.")
    return _Rates(map(abs, weather.columns[name]))


def _transpiration(selector: Selector, weather: Weather | None, notes: list[str]) -> _Rates:
    if weather and selector.flags["TopInf"]:
        return _unsigned(weather, "rRoot", notes)
    constant = abs(selector.numbers["rRoot"])
    if weather and any(weather.columns["rRoot"]):
        notes.append(f"Without TopInf, HYDRUS ignores rRoot in ATMOSPH.IN. The demand is {show(constant)}.")
    return _Rates([constant])


def _top(selector: Selector, node: Node, weather: Weather | None, notes: list[str]) -> Section:
    flags = selector.flags
    if selector.top_code > 0 and not flags["WLayer"]:
        if weather and flags["TopInf"]:
            return {"head": _Heads(weather.columns["hT"])}
        return _dirichlet(selector, node)
    if selector.top_code > 0:
        notes.append("WLayer turns the head at the top into a flux with no lowest head, as in HYDRUS.")
    top = _supply(selector, weather, notes)
    if weather and flags["TopInf"] and flags["AtmInf"] and selector.top_code < 0:
        driest = (-abs(head) or Fraction(-1, 10**9) for head in weather.columns["hCritA"])
        top |= {"min_head": _Heads(driest), "max_head": 0}
    if flags["WLayer"]:
        top |= _pond(Fraction(0) if flags["lInitW"] else node.state, weather, notes)
    return top


def _supply(selector: Selector, weather: Weather | None, notes: list[str]) -> Section:
    constant = -selector.numbers["rTop"]
    if not weather:
        return {"flux": _Rates([constant])}
    rain = _unsigned(weather, "Prec", notes)
    demand = _unsigned(weather, "rSoil", notes)
    if selector.flags["TopInf"]:
        return {"flux": rain, "evaporation": demand}
    is_at_once = selector.flags["AtmInf"] and selector.top_code < 0
    if not is_at_once:
        rain = _Rates([constant, *rain[1:]])
        demand = _Rates([Fraction(0), *demand[1:]])
    if any(falls - evaporates != constant for falls, evaporates in zip(rain, demand, strict=True)):
        when = "" if is_at_once else " from its second row on"
        notes.append(f"As in HYDRUS, Prec and rSoil of ATMOSPH.IN replace rTop{when}.")
    return {"flux": rain, "evaporation": demand}


def _pond(initial_depth: Fraction, weather: Weather | None, notes: list[str]) -> Section:
    """The solver takes the pond's first depth from the initial head, as HYDRUS does."""
    if not weather and initial_depth > 0:
        raise InputError(
            "the project starts with a pond, but reads no ATMOSPH.IN, which has the depth that a pond may "
            "reach (hCritS). Give the top an atmospheric condition."
        )
    storage = max(weather.storage, 0) if weather else 0
    if not weather:
        notes.append("Without ATMOSPH.IN, WLayer has no depth (hCritS). What cannot enter runs off.")
    if initial_depth > storage:
        notes.append(f"The pond at the start is lowered to hCritS = {show(storage)}, as in HYDRUS.")
    return {"max_head": 0, "storage": storage} if storage else {"max_head": 0}


def _bottom(selector: Selector, node: Node, weather: Weather | None, notes: list[str]) -> Section:
    flags, numbers = selector.flags, selector.numbers
    laws = [name for name in BOTTOM_LAWS if flags[name]]
    if laws and (flags["BotInf"] or selector.bottom_code > 0):
        notes.append(f"At the bottom, {laws[0]} overrides KodBot and BotInf, as in HYDRUS.")
    if not laws and selector.bottom_code == 0:
        notes.append("KodBot = 0 holds a head at the bottom, as in HYDRUS.")
    if flags["SeepF"]:
        return {"flux": 0, "max_head": numbers["hSeep"]}
    if flags["FreeD"]:
        return {"drainage": "free"}
    if flags["qGWLF"]:
        law = {"rate": -numbers["Aqh"] / selector.pace, "decay": -numbers["Bqh"], "level": numbers["GWL0L"]}
        return {"drainage": "exponential", **law}
    if weather and flags["BotInf"]:
        if selector.bottom_code >= 0:
            return {"head": _Heads(weather.columns["hB"])}
        return {"flux": _Rates(weather.columns["rB"])}
    return _dirichlet(selector, node) if selector.bottom_code >= 0 else {"flux": _Rates([numbers["rBot"]])}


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
